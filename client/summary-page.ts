import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import type { SetUpSummary } from "../server/protocol.ts";

export const OPEN_PLACE = "rbacLens.openPlace";

const UNREAD =
  "These look like checks. Add those that are to `checks` or `roleExpressions`; until then, what they guard seems open to all.";

const STYLE = "body { max-width: 46em; line-height: 1.5; overflow-wrap: anywhere } li { margin: 0.4em 0 } h2 { font-size: 1.1em }";

const escaped = (text: string): string => text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);

const withCode = (text: string): string => escaped(text).replace(/`([^`]+)`/g, "<code>$1</code>");

function linkTo(place: string, folder: vscode.Uri): string {
  const cut = place.lastIndexOf(":");
  const target = [vscode.Uri.joinPath(folder, place.slice(0, cut)).toString(), Number(place.slice(cut + 1))];
  const address = `command:${OPEN_PLACE}?${encodeURIComponent(JSON.stringify(target))}`;
  return `<a href="${escaped(address)}" title="${escaped(place)}">${escaped(place.split("/").slice(-2).join("/"))}</a>`;
}

const section = (title: string, items: string[], lead = ""): string =>
  items.length ? `${title && `<h2>${title}</h2>`}${lead}<ul>${items.map((item) => `<li>${item}</li>`).join("")}</ul>` : "";

export function openPlace(uri: string, line: number): Thenable<unknown> {
  const selection = new vscode.Range(line - 1, 0, line - 1, 0);
  return vscode.window.showTextDocument(vscode.Uri.parse(uri), { selection, viewColumn: vscode.ViewColumn.One });
}

/** A page without scripts, since a tree would cut its sentences short. */
export function showSummary({ headline, found, toCheck, unread, next }: SetUpSummary, folder: vscode.Uri): void {
  const where = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
  const panel = vscode.window.createWebviewPanel("rbacLens.summary", "What rbac-lens found", where, { enableCommandUris: [OPEN_PLACE] });
  const nonce = randomUUID();
  const missed = unread.map(({ text, places }) => `${withCode(text)} ${places.map((place) => linkTo(place, folder)).join(", ")}`);
  panel.webview.html = `<!doctype html><html lang="en"><head><meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'nonce-${nonce}'">
    <style nonce="${nonce}">${STYLE}</style></head><body><h2>${escaped(headline)}</h2>
    ${section("", found.map(withCode))}${section("Please check", toCheck.map(withCode))}
    ${section("Not understood", missed, withCode(UNREAD))}${section("Next", next.map(withCode))}</body></html>`;
}
