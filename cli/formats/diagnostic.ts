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

function spanOf(place: Place, context: Context): Span {
  const end = context.locate({ file: place.file, start: place.end });
  return { ...context.locate(place), endLine: end.line, endColumn: end.column };
}

export function diagnosticOf({ place, rule, severity, message, token, related }: Finding, context: Context): Diagnostic {
  const others = related?.length ? related.map((other) => ({ ...spanOf(other.place, context), message: other.message })) : undefined;
  return { ...spanOf(place, context), rule, severity, message, token, related: others };
}
