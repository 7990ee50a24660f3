import { answersFor, elementAt } from "../../../../engine/api/answers.ts";
import { SHOP } from "../../../cases/case-file.ts";
import { fixture, ROOT } from "../../../support/fixture.ts";

/** The elements to ask about, by id, each with its place as a case names it. */
export function markedIn(files) {
  const marked = Object.entries(files).flatMap(([file, text]) =>
    [...text.matchAll(/(<\w+) id="(m\d+)"/g)].map(({ 1: tag, 2: id, index }) => {
      const count = text.slice(0, index).split(tag).length;
      return { id, file, offset: index + 1, target: `${file} ${tag}${count > 1 ? `#${count}` : ""}` };
    }),
  );
  return marked.sort((a, b) => a.id.localeCompare(b.id));
}

/** What a new project answers for each element and role, when it is asked in this order. */
export function answersOf(files, marked = markedIn(files)) {
  const { project } = fixture({ ...SHOP, ...files });
  return marked.flatMap(({ id, target, file, offset }) =>
    answersFor(elementAt(project, `${ROOT}/${file}`, offset)).map(({ role, access, disabled }) => ({
      id,
      target,
      role,
      answer: disabled ? "disabled" : access,
    })),
  );
}

/** An app as a `.case` file, which claims that each of these roles gets one of the `allowed` answers. */
export const asCase = (files, claims) =>
  [
    ...claims.flatMap(({ target, role, answer, allowed }) => [`# ${role} got ${answer}.`, `who ${target} ${role}=${allowed.join("|")}`]),
    ...Object.entries(files).map(([name, text]) => `-- ${name} --\n${text}`),
    "",
  ].join("\n");
