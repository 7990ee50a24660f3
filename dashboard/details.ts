import type { AppData, Draft, RoleData } from "../engine/api/dashboard-page.ts";
import { code, count, h, longList, pathText } from "./element.ts";
import { labelOf, titleOf } from "./marks.ts";
import { notify } from "./notice.ts";
import type { Row } from "./rows.ts";

export function introduction({ set }: Draft): HTMLElement {
  const key = (name: string): HTMLElement => h("kbd", {}, name);
  return h(
    "div",
    {},
    h("h2", {}, "How to read this"),
    h("p", {}, "Each row is a token: one thing in the product that can be allowed. Select one to see where it is used."),
    set.roles.length
      ? h("p", {}, "A tick means that the role holds it. Tick boxes to draft a change; nothing is saved until you download it.")
      : h("p", {}, "This project lists no roles, so there is nothing to tick."),
    set.roles.length > 0 && h("p", {}, "Select a role's name to see its grants, or to copy them."),
    h("p", { className: "muted" }, "Arrow keys move, ", key("Space"), " ticks, ", key("Enter"), " folds and ", key("/"), " searches."),
  );
}

function reasonOf(draft: Draft, role: string, token: string): HTMLLIElement {
  const { allowed, grant } = draft.current(role).explain(token);
  const owner = grant ? draft.ownerOf(role, grant) : role;
  const reason = grant ? [allowed ? "by " : "denied by ", code(grant), owner !== role && ` from ${owner}`] : "has no grant";
  const mark = h("b", { role: "img", ariaLabel: allowed ? "Yes" : "No" }, allowed ? "✓" : "✗");
  return h("li", { className: allowed ? "yes" : "no" }, mark, h("strong", {}, role), " ", h("span", { className: "muted" }, reason));
}

/** The pages and controls whose guards ask for a token. */
function decidedBy(token: string, set: string, { screens, guards }: AppData): HTMLElement[] {
  const asks = (guard = -1): boolean => !!guards[guard]?.sets.some((own) => own.set === set && own.questions.flat().includes(token));
  const lines = screens.flatMap((screen) => {
    const names = asks(screen.guard) ? ["the page"] : screen.controls.filter(({ guard }) => asks(guard)).map((one) => `“${labelOf(one)}”`);
    return names.length ? { place: titleOf(screen), names } : [];
  });
  const draw = ({ place, names }: (typeof lines)[number]): HTMLLIElement =>
    h("li", {}, h("span", { className: "muted" }, `${place}: `), names.join(", "));
  return lines.length ? [h("h3", {}, "It has a say in"), longList("", lines, draw)] : [];
}

export function tokenDetails(draft: Draft, { path, entry, branch }: Row, app: AppData | undefined): HTMLElement {
  const title = h("h2", {}, code(path));
  if (!entry) return h("div", {}, title, h("p", {}, `A group of ${count(branch.length, "token")}. Its boxes change all of them.`));
  const { description, deprecated, aliases = [], uses } = entry;
  const { roles } = draft.set;
  return h(
    "div",
    {},
    title,
    description && h("p", { className: "prose" }, description),
    deprecated !== undefined && h("p", { className: "prose" }, h("span", { className: "tag" }, "deprecated"), " ", deprecated),
    aliases.length > 0 &&
      h(
        "p",
        { className: "muted" },
        "Also known as",
        aliases.map((alias) => [" ", code(alias)]),
      ),
    app && decidedBy(path, draft.set.name, app),
    roles.length > 0 && [h("h3", {}, "Who holds it"), longList("reasons", roles, ({ name }) => reasonOf(draft, name, path))],
    h("h3", {}, uses.length ? `Used in ${count(uses.length, "place")}` : "No check names it"),
    longList("uses", uses, (use) => h("li", {}, pathText(`${use.file}:${use.line}`), h("code", { title: use.code }, use.code))),
  );
}

async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // A page that is served over plain HTTP has no clipboard object.
    const focused = document.activeElement as HTMLElement | null;
    const area = document.body.appendChild(h("textarea", { value: text }));
    area.select();
    const copied = document.execCommand("copy");
    area.remove();
    focused?.focus();
    return copied;
  }
}

export function roleDetails(draft: Draft, { name, description, extends: parents }: RoleData): HTMLElement {
  const role = draft.current(name);
  const { tokens } = draft.set;
  const copyGrants = async (): Promise<void> =>
    notify((await copy(JSON.stringify(role.grants, null, 2))) ? `Copied the grants of ${name}.` : "The browser refused to copy.");
  const grantOf = (grant: string): HTMLLIElement => {
    const owner = draft.ownerOf(name, grant);
    return h("li", {}, code(grant), owner !== name && h("span", { className: "muted" }, ` from ${owner}`));
  };
  const held = tokens.filter((_, index) => role.holds(index)).length.toLocaleString("en-US");
  return h(
    "div",
    {},
    h("h2", {}, name),
    description && h("p", { className: "prose" }, description),
    h(
      "p",
      { className: "muted" },
      `Holds ${held} of ${count(tokens.length, "token")}.`,
      parents.length > 0 && ` Extends ${parents.join(", ")}.`,
    ),
    h("button", { onclick: copyGrants }, "Copy resolved grants"),
    h("h3", {}, count(role.grants.length, "resolved grant")),
    longList("grants", role.grants, grantOf),
  );
}
