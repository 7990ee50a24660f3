import type { Place } from "../../engine/api/base.ts";
import type { Finding } from "../../engine/api/rules.ts";
import type { Context } from "../context.ts";

export interface Span {
  file: string;
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

export interface Diagnostic extends Span {
  rule: string;
  severity: Finding["severity"];
  message: string;
  token?: string;
  related?: (Span & { message: string })[];
}

export function diagnosticOf(
  { place, rule, severity, message, token, related }: Finding,
  context: Context,
  files = context.workspace.files,
): Diagnostic {
  const spanOf = (at: Place): Span => {
    const end = context.locate({ file: at.file, start: at.end }, files);
    return { ...context.locate(at, files), endLine: end.line, endColumn: end.column };
  };
  const others = related?.length ? related.map((other) => ({ ...spanOf(other.place), message: other.message })) : undefined;
  return { ...spanOf(place), rule, severity, message, token, related: others };
}
