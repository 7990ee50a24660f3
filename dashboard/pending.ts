import { type AppData, type Draft, effectsOf, type RoleChange, type SetData } from "../engine/api/dashboard-page.ts";
import { download } from "./download.ts";
import { effectLists } from "./effects.ts";
import { code, count, fill, h, longList } from "./element.ts";
import { notify } from "./notice.ts";

const TOKENS_NAMED = 4;

function tokenList(verb: string, tokens: string[]): HTMLElement | false {
  if (tokens.length <= TOKENS_NAMED) return tokens.length > 0 && h("p", { className: "muted" }, `${verb} ${tokens.join(", ")}`);
  const fold = h("details", { className: "muted" }, h("summary", {}, `${verb} ${count(tokens.length, "token")}`));
  fold.addEventListener("toggle", () => fold.append(longList("", tokens, (token) => h("li", {}, token))), { once: true });
  return fold;
}

function changeOf({ role, added, removed, gained, lost }: RoleChange, draft: Draft, app: AppData | undefined): HTMLLIElement {
  const lines = [...removed.map((grant) => `- ${grant}`), ...added.map((grant) => `+ ${grant}`)];
  return h(
    "li",
    {},
    h("strong", {}, role),
    !lines.length && h("span", { className: "muted" }, " inherits this"),
    app && effectLists(effectsOf(app, draft, role)),
    longList("diff", lines, (line) => h("li", { className: line[0] === "+" ? "added" : "removed" }, line)),
    tokenList("Now holds", gained),
    tokenList("No longer holds", lost),
  );
}

/** How a change reaches the app. */
function nextSteps({ roleSources, rolesFile }: SetData): HTMLElement {
  const files = roleSources.map((file, index) => [index > 0 && ", ", code(file)]);
  const step = rolesFile
    ? ["A developer puts the download in place of ", files]
    : ["A developer carries the download over by hand", files.length > 0 && [" into ", files]];
  const rest = " and releases the app. Roles that the app keeps in a database or a session must be changed there too.";
  return h("p", { className: "next-steps" }, h("strong", {}, "This page does not change the app. "), step, rest);
}

/** The draft as a diff, and the buttons that end it. `changed` is called after an undo or a discard. */
export function pendingPanel(
  draft: Draft,
  app: AppData | undefined,
  changed: () => void,
): { element: HTMLElement; update(): void; isUnsaved(): boolean } {
  let downloaded = "";
  const saveRoles = (): void => {
    const { name, text } = draft.rolesFile();
    download(name, "application/json", text);
    downloaded = text;
    notify(`Downloaded ${name}.`);
  };
  const button = (label: string, action: () => void): HTMLButtonElement => {
    const onclick = (): void => {
      action();
      changed();
      if (!draft.isEdited) save.focus();
    };
    return h("button", { onclick }, label);
  };
  const save = h("button", { className: "primary", onclick: saveRoles }, "Download roles");
  const endings = [button("Undo", () => draft.undo()), button("Discard", () => draft.discard())];
  const content = h("div", { className: "scrolls" });
  const update = (): void => {
    fill(
      content,
      draft.isEdited
        ? longList("changes", draft.changes(), (change) => changeOf(change, draft, app))
        : h("p", { className: "muted" }, "None yet."),
    );
    for (const ending of endings) ending.disabled = !draft.isEdited;
  };
  update();
  const title = "Pending change";
  return {
    element: h(
      "section",
      { className: "pending", ariaLabel: title },
      h("h2", {}, title),
      content,
      nextSteps(draft.set),
      h("footer", {}, save, endings),
    ),
    update,
    isUnsaved: () => draft.isEdited && draft.rolesFile().text !== downloaded,
  };
}
