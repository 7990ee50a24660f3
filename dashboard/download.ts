import Papa from "papaparse";
import { h } from "./element.ts";

export function download(name: string, type: string, text: string): void {
  h("a", { href: URL.createObjectURL(new Blob([text], { type })), download: name }).click();
}

/** A spreadsheet would run a cell that starts so, and gets an apostrophe before it. */
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/;

/** Without this mark, Excel does not take the file for UTF-8. */
const BYTE_ORDER_MARK = "\uFEFF";

export function csvButton(name: string, rows: () => string[][]): HTMLElement {
  const text = (): string => `${BYTE_ORDER_MARK}${Papa.unparse(rows(), { escapeFormulae: FORMULA, quotes: true })}\r\n`;
  return h("button", { onclick: () => download(name, "text/csv", text()) }, "Export CSV");
}
