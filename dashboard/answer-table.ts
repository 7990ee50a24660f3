import { SIGNS, type View } from "../engine/api/dashboard-page.ts";
import { csvButton } from "./download.ts";
import { count, fill, h } from "./element.ts";

export interface Column {
  name: string;
  /** Its set, where there are several. */
  group?: string;
}

export interface Answer {
  view: View;
  because: string;
  /** Follows the mark. */
  sign?: string;
  at?: string;
}

export interface Line {
  name: string;
  /** Small print after the name. */
  note?: string;
  className?: string;
  /** What its guard asks for. */
  needs?: string;
  /** What a search finds it by, besides its name. */
  words?: string;
  /** One for each column. Undefined where that column has no say. */
  answers: (Answer | undefined)[];
  details(): (HTMLElement | false)[];
  /** The lines that belong to it. */
  lines?: Line[];
}

export interface AnswerTable {
  /** What the first column holds. */
  heading: string;
  /** What the lines under the top ones are. */
  noun: string;
  placeholder: string;
  columns: Column[];
  lines: Line[];
  introduction: HTMLElement;
  csv: { name: string; headings: string[]; cells(line: Line, around: Line[]): string[] | undefined };
  tools?: HTMLElement[];
}

const fullName = ({ name, group }: Column): string => (group ? `${group}/${name}` : name);

/** Columns with the same answer for the same reason share an item. */
function reasonsOf({ answers }: Line, columns: Column[]): HTMLElement {
  const groups = new Map<string, { answer: Answer; names: string[] }>();
  answers.forEach((answer, index) => {
    const key = JSON.stringify(answer);
    if (answer && !groups.get(key)?.names.push(fullName(columns[index]!))) groups.set(key, { answer, names: [fullName(columns[index]!)] });
  });
  const items = [...groups.values()].map(({ answer: { view, sign = "", because, at }, names }) =>
    h(
      "li",
      { className: view },
      h("b", {}, SIGNS[view] + sign),
      h("strong", {}, names.join(", ")),
      " ",
      h("span", { className: "muted" }, because),
      at && h("small", { className: "muted" }, at),
    ),
  );
  return h("ul", { className: "reasons hanging" }, items);
}

/** A line is kept when it and those around it hold all the words, or a line within it is kept. */
function matching(lines: Line[], words: string[], around = ""): Line[] {
  return lines.flatMap((line) => {
    const text = `${around}\n${line.name}\n${line.words ?? ""}`.toLowerCase();
    if (words.every((word) => text.includes(word))) return line;
    const inner = matching(line.lines ?? [], words, text);
    return inner.length ? { ...line, lines: inner } : [];
  });
}

const flattened = (lines: Line[], around: Line[] = []): [Line, Line[]][] =>
  lines.flatMap((line) => [[line, around], ...flattened(line.lines ?? [], [...around, line])]);

function headOf(heading: string, columns: Column[]): HTMLElement {
  const cells = columns.map(({ name, group }) => h("th", { scope: "col" }, group && h("small", { className: "muted" }, group), name));
  return h(
    "thead",
    {},
    h("tr", {}, h("th", { scope: "col" }, heading), cells.length ? cells : h("th", { scope: "col", className: "needs" }, "Needs")),
  );
}

/** Things against roles, with a search, the reasons for a selected line, and an export of what is shown. */
export function answerTable({ heading, noun, placeholder, columns, lines, introduction, csv, tools = [] }: AnswerTable): HTMLElement {
  const search = h("input", { type: "search", placeholder, ariaLabel: "Search" });
  const tally = h("span", { className: "muted tally", role: "status" });
  const details = h("section", { className: "details scrolls", ariaLabel: "Details" }, introduction);
  const body = h("tbody", {});
  let shown = lines;

  const draw = ([line, around]: [Line, Line[]]): HTMLElement => {
    const select = (): void => {
      body.querySelector(".selected")?.classList.remove("selected");
      row.classList.add("selected");
      fill(details, h("div", {}, h("h2", {}, line.name), line.details(), reasonsOf(line, columns)));
    };
    const cells = columns.map((_, index) => {
      const { view, because, sign = "" } = line.answers[index] ?? {};
      return view ? h("td", { className: view, ariaLabel: view, title: because }, SIGNS[view] + sign) : h("td", {});
    });
    const name = h("button", { className: "link", onfocus: select }, line.name);
    const head = h("th", { scope: "row" }, name, line.note && h("span", { className: "muted note" }, line.note));
    // Without roles, what it needs is the whole answer.
    const needs = h("td", { className: "needs muted" }, line.needs);
    const row: HTMLElement = h(
      "tr",
      { className: `level-${around.length} ${line.className ?? ""}`, onclick: select },
      head,
      cells.length ? cells : needs,
    );
    return row;
  };
  const sizeOf = (some: Line[]): number => some.reduce((sum, line) => sum + (line.lines?.length ?? 0), 0);
  const showLines = (): void => {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    shown = matching(lines, words);
    fill(body, flattened(shown).map(draw));
    tally.textContent = (words.length ? `${sizeOf(shown).toLocaleString("en-US")} of ` : "") + count(sizeOf(lines), noun);
  };
  search.oninput = showLines;
  showLines();

  const rows = (): string[][] => [
    [...csv.headings, ...columns.map(fullName)],
    ...flattened(shown).flatMap(([line, around]) => {
      const cells = csv.cells(line, around);
      return cells ? [[...cells, ...columns.map((_, index) => line.answers[index]?.view ?? "")]] : [];
    }),
  ];
  const table = h("div", { className: "grid" }, h("table", { className: "answers" }, headOf(heading, columns), body));
  const toolbar = h("div", { className: "toolbar" }, tools, search, csvButton(csv.name, rows), tally);
  return h("div", { className: "view" }, toolbar, table, h("aside", {}, details));
}
