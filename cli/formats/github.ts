import type { Diagnostic } from "./diagnostic.ts";

const escapeData = (text: string): string => text.replace(/[%\r\n]/g, encodeURIComponent);
const escapeProperty = (text: string): string => text.replace(/[%\r\n:,]/g, encodeURIComponent);

/** A workflow command, which GitHub Actions shows on the line itself. */
export function githubLine({ file, line, column, endLine, endColumn, rule, severity, message }: Diagnostic): string {
  const properties = Object.entries({ file, line, col: column, endLine, endColumn, title: rule });
  const head = properties.map(([key, value]) => `${key}=${escapeProperty(String(value))}`).join(",");
  return `::${severity === "warn" ? "warning" : "error"} ${head}::${escapeData(message)}`;
}
