import type { Draft, RoleChange } from "../engine/api/dashboard-page.ts";
import { count, fill, h, longList } from "./element.ts";
import { notify } from "./notice.ts";

const TOKENS_NAMED = 4;

function effectOf(verb: string, tokens: string[]): HTMLElement | false {
  if (tokens.length <= TOKENS_NAMED) return tokens.length > 0 && h("p", { className: "muted" }, `${verb} ${tokens.join(", ")}`);
  const fold = h("details", { className: "muted" }, h("summary", {}, `${verb} ${count(tokens.length, "token")}`));
  fold.addEventListener("toggle", () => fold.append(longList("", tokens, (token) => h("li", {}, token))), { once: true });
  return fold;
}

function changeOf({ role, added, removed, gained, lost }: RoleChange): HTMLLIElement {
  const lines = [...removed.map((grant) => `- ${grant}`), ...added.map((grant) => `+ ${grant}`)];
  return h(
    "li",
    {},
    h("strong", {}, role),
    !lines.length && h("span", { className: "muted" }, " inherits this"),
    longList("diff", lines, (line) => h("li", { className: line[0] === "+" ? "added" : "removed" }, line)),
    effectOf("Gains", gained),
    effectOf("Loses", lost),
  );
}

/** The draft as a diff, and the buttons that end it. `changed` is called after an undo or a discard. */
export function pendingPanel(draft: Draft, changed: () => void): { element: HTMLElement; update(): void; isUnsaved(): boolean } {
  let downloaded = "";
  const download = (): void => {
    const { name, text } = draft.rolesFile();
    const href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
    h("a", { href, download: name }).click();
    downloaded = text;
    notify(
      name === draft.set.rolesFile?.name
        ? `Downloaded ${name}. It replaces the project's file of that name.`
        : `Downloaded ${name}. The project keeps its roles in another form, so a developer must carry the change over.`,
    );
  };
  const button = (label: string, action: () => void): HTMLButtonElement => {
    const onclick = (): void => {
      action();
      changed();
      if (!draft.isEdited) save.focus();
    };
    return h("button", { onclick }, label);
  };
  const save = h("button", { className: "primary", onclick: download }, "Download roles");
  const endings = [button("Undo", () => draft.undo()), button("Discard", () => draft.discard())];
  const content = h("div", { className: "scrolls" });
  const update = (): void => {
    fill(content, draft.isEdited ? longList("changes", draft.changes(), changeOf) : h("p", { className: "muted" }, "None yet."));
    for (const ending of endings) ending.disabled = !draft.isEdited;
  };
  update();
  const title = "Pending change";
  return {
    element: h("section", { className: "pending", ariaLabel: title }, h("h2", {}, title), content, h("footer", {}, save, endings)),
    update,
    isUnsaved: () => draft.isEdited && draft.rolesFile().text !== downloaded,
  };
}
