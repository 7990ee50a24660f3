import { EXPLANATIONS, SUMMARIES } from "../../engine/api/rules.ts";
import type { Diagnostic, Span } from "./diagnostic.ts";

declare const VERSION: string;

/** In SARIF a single brace opens a placeholder. */
const messageOf = (text: string): object => ({ text: text.replace(/[{}]/g, "$&$&") });

const locationOf = ({ file, line, column, endLine, endColumn }: Span): object => ({
  physicalLocation: {
    artifactLocation: { uri: file.split("/").map(encodeURIComponent).join("/") },
    region: { startLine: line, startColumn: column, endLine, endColumn },
  },
});

export function sarifLog(diagnostics: Diagnostic[]): object {
  const ids = [...new Set(diagnostics.map(({ rule }) => rule))].sort() as (keyof typeof SUMMARIES)[];
  const rules = ids.map((id) => ({
    id,
    shortDescription: { text: SUMMARIES[id] },
    fullDescription: { text: `${SUMMARIES[id]}. ${EXPLANATIONS[id].harm}` },
    help: { text: EXPLANATIONS[id].remedy },
  }));
  const results = diagnostics.map(({ rule, severity, message, related, ...span }) => ({
    ruleId: rule,
    ruleIndex: ids.findIndex((id) => id === rule),
    level: severity === "warn" ? "warning" : "error",
    message: messageOf(message),
    locations: [locationOf(span)],
    relatedLocations: related?.map((other, id) => ({ id, ...locationOf(other), message: messageOf(other.message) })),
  }));
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [{ tool: { driver: { name: "rbac-lens", version: VERSION, rules } }, columnKind: "utf16CodeUnits", results }],
  };
}
