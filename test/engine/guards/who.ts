import { answersFor } from "../../../engine/analysis/guards/answer.ts";
import { elementAt } from "../../../engine/analysis/guards/elements.ts";
import { fixture } from "../../support/fixture.ts";

export const DEFINITIONS = {
  catalog: ["ui:view", "ui:edit", "ui:remove", "ui:audit"],
  roles: { admin: ["ui:view", "ui:edit", "ui:remove"], editor: ["ui:view", "ui:edit"], viewer: ["ui:view"] },
};

export function elementOf(files, options) {
  const { project, cursor } = fixture({ ...DEFINITIONS, ...files });
  return elementAt(project, cursor.file, cursor.offset, options);
}

/** What admin, editor and viewer get of the element at `$0`. */
export const who = (files, options) =>
  answersFor(elementOf(files, options))
    .map(({ access, disabled }) => (disabled ? "disabled" : access))
    .join(" ");

export const component = (body) => `export function Page(props) {\n  const canEdit = hasAccess("ui:edit");\n${body}\n}`;
