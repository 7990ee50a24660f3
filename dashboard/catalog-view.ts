import type { AppData, SetData } from "../engine/api/dashboard-page.ts";
import { introduction, roleDetails, tokenDetails } from "./details.ts";
import { csvButton } from "./download.ts";
import { count, fill, h } from "./element.ts";
import { Grid } from "./grid.ts";
import { draftOf } from "./holdings.ts";
import { notify } from "./notice.ts";
import { pendingPanel } from "./pending.ts";
import { collapseAll, type Row, shownRows, treeOf } from "./rows.ts";

/** One set's catalog as a tree, with a column of boxes for each role. */
export function catalogView(set: SetData, app: AppData | undefined): HTMLElement {
  const draft = draftOf(set);
  const roots = treeOf(set);
  const { roles } = set;
  const search = h("input", { type: "search", placeholder: "Search tokens and descriptions", ariaLabel: "Search" });
  const wholeBranch = h("input", { type: "checkbox" });
  const tally = h("span", { className: "muted tally", role: "status" });
  const details = h("section", { className: "details scrolls", ariaLabel: "Details" }, introduction(draft));
  let selected: { row?: Row; column: number } = { column: 0 };

  const showDetails = (): void => {
    const role = roles[selected.column - 1];
    fill(details, selected.row ? tokenDetails(draft, selected.row, app) : role ? roleDetails(draft, role) : introduction(draft));
  };
  const showRows = (): void => {
    const { rows, matches } = shownRows(roots, search.value);
    grid.show(rows);
    tally.textContent = (search.value.trim() ? `${matches.toLocaleString("en-US")} of ` : "") + count(set.tokens.length, "token");
  };
  const showEdits = (): void => {
    grid.repaint();
    pending.update();
    showDetails();
  };
  const fold = (row: Row, collapsed: boolean): void => {
    row.collapsed = collapsed;
    showRows();
  };

  const tick = (row: Row, role: string, allowed: boolean, shifted: boolean): void => {
    if (!draft.tick(role, { path: row.path, branch: !row.entry || wholeBranch.checked || shifted, allowed })) {
      const { grant } = draft.current(role).explain(row.path);
      const owner = grant && draft.ownerOf(role, grant);
      notify(
        owner && owner !== role
          ? `${role} inherits this from ${owner}, and this project's grants cannot make an exception. Change it there.`
          : `This project's grants cannot ${allowed ? "give" : "take away"} only ${row.path} for ${role}.`,
      );
    }
    showEdits();
  };

  const nameCell = (row: Row): HTMLElement => {
    const { entry, children } = row;
    const cell = h(
      "div",
      { className: "name", role: "rowheader", tabIndex: -1, title: [row.path, entry?.description ?? ""].join("\n").trim() },
      h("span", { className: "twisty", onclick: () => children.length && fold(row, !row.collapsed) }),
      h("span", { className: entry ? "segment" : "segment group" }, row.segment),
      entry?.deprecated !== undefined && h("span", { className: "tag" }, "deprecated"),
      h("span", { className: "muted description" }, entry?.description),
      entry && h("span", { className: "muted used" }, String(entry.uses.length)),
    );
    cell.style.paddingLeft = `${8 + row.depth * 18}px`;
    return cell;
  };
  const drawRow = (row: Row): HTMLElement => {
    const ariaExpanded = row.children.length ? String(!row.collapsed) : null;
    return h("div", { role: "row", ariaLevel: String(row.depth + 1), ariaExpanded }, nameCell(row));
  };
  const drawCell = (row: Row, column: number): HTMLElement => {
    const { name } = roles[column - 1]!;
    const box = h("input", { type: "checkbox", tabIndex: -1, ariaLabel: `${name} holds ${row.entry ? "" : "all of "}${row.path}` });
    box.onclick = (event) => tick(row, name, box.checked, event.shiftKey);
    return h("label", { role: "gridcell" }, box);
  };
  const paint = (cell: HTMLElement, row: Row, column: number): void => {
    const { name } = roles[column - 1]!;
    const box = cell.firstChild as HTMLInputElement;
    const role = draft.current(name);
    const held = role.holds(row.entry ? row.index : row.branch[0]!);
    box.indeterminate = !row.entry && row.branch.some((index) => role.holds(index) !== held);
    box.checked = held && !box.indeterminate;
    cell.className = row.entry && draft.saved(name).holds(row.index) !== held ? (held ? "added" : "removed") : "";
  };

  const press = (event: KeyboardEvent, row: Row, column: number): boolean => {
    const { key } = event;
    const isOpen = row.children.length > 0 && !row.collapsed;
    if (column && key === " ") {
      const box = event.target as HTMLInputElement;
      if (!event.repeat) tick(row, roles[column - 1]!.name, !box.checked, event.shiftKey);
    } else if (row.children.length && (key === "Enter" || key === " ")) fold(row, isOpen);
    else if (!column && key === "ArrowRight" && row.collapsed) fold(row, false);
    else if (!column && key === "ArrowLeft" && isOpen) fold(row, true);
    else if (!column && key === "ArrowLeft" && row.parent) grid.focus(row.parent);
    else return false;
    return true;
  };

  const header = h(
    "div",
    { role: "row", className: "header" },
    h("div", { className: "name", role: "columnheader", tabIndex: -1 }, h("span", { className: "description" }, "Token"), "Uses"),
    roles.map(({ name }) => h("div", { role: "columnheader", tabIndex: -1, title: name }, h("span", {}, name))),
  );
  const select = (row: Row | undefined, column: number): void => {
    const isSame = row ? row === selected.row : !selected.row && column === selected.column;
    selected = { row, column };
    if (!isSame) showDetails();
  };
  const grid = new Grid<Row>({ label: "Tokens and roles", columns: roles.length + 1, header, drawRow, drawCell, paint, select, press });
  grid.element.style.setProperty("--roles", String(roles.length));
  grid.element.classList.toggle("no-roles", !roles.length);
  const pending = pendingPanel(draft, app, showEdits);

  const foldAll = (collapsed: boolean) => (): void => {
    collapseAll(roots, collapsed);
    showRows();
  };
  search.oninput = () => {
    grid.element.scrollTop = 0;
    foldAll(false)();
  };
  search.onkeydown = (event) => {
    if (event.key !== "ArrowDown" && event.key !== "Enter") return;
    event.preventDefault();
    grid.focus();
  };
  addEventListener("beforeunload", (event) => pending.isUnsaved() && event.preventDefault());
  showRows();

  const matrix = (): string[][] => [
    ["Token", "Description", ...roles.map(({ name }) => name)],
    ...set.tokens.map(({ token, description = "" }, index) => [
      token,
      description,
      ...roles.map(({ name }) => (draft.current(name).holds(index) ? "yes" : "no")),
    ]),
  ];
  const hasSubTokens = shownRows(roots, "").rows.some((row) => row.entry && row.children.length);
  const toolbar = h(
    "div",
    { className: "toolbar" },
    search,
    h("button", { onclick: foldAll(true) }, "Fold all"),
    h("button", { onclick: foldAll(false) }, "Unfold all"),
    roles.length > 0 && hasSubTokens && h("label", { title: "Or hold Shift" }, wholeBranch, "A tick includes the tokens beneath"),
    csvButton("tokens.csv", matrix),
    tally,
  );
  return h("div", { className: "view" }, toolbar, grid.element, h("aside", {}, details, roles.length > 0 && pending.element));
}
