import type { ClientCapabilities, MarkupContent, MarkupKind } from "vscode-languageserver";
import { markdown, type Markup, PLAIN_TEXT } from "../engine/api/completion.ts";
import type { Documents } from "./documents.ts";

/** For the signs in a hover. The first read on light and dark alike, and the second follow VS Code's theme. */
const COLORS = { yes: "#2da44e", disabled: "#3b8eea", depends: "#bf8803", no: "#e5534b" };
const THEME_COLORS = {
  yes: "var(--vscode-charts-green)",
  disabled: "var(--vscode-charts-blue)",
  depends: "var(--vscode-charts-yellow)",
  no: "var(--vscode-charts-red)",
};

export type ClientMarkup = Markup & { content(value: string): MarkupContent };

/** Markdown where the client prefers it or names no preference, with colours where it allows them. */
export function markupFor(formats: MarkupKind[] | undefined, client: ClientCapabilities, documents: Documents): ClientMarkup {
  if (formats?.length && !formats.includes("markdown")) return { ...PLAIN_TEXT, content: (value) => ({ kind: "plaintext", value }) };
  const colors = client.experimental?.rbacLens ? THEME_COLORS : COLORS;
  const written = markdown(
    ({ file, start }) => `${documents.uriOf(file)}#L${documents.position(file, start).line + 1}`,
    client.general?.markdown?.allowedTags?.includes("span") ? colors : undefined,
  );
  return { ...written, content: (value) => ({ kind: "markdown", value }) };
}
