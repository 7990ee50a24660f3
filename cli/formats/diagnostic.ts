import type { Finding } from "../../engine/api/rules.ts";
import type { Context } from "../context.ts";

export interface Diagnostic {
  file: string;
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
  rule: string;
  severity: Finding["severity"];
  message: string;
  token?: string;
}

export function diagnosticOf({ place, rule, severity, message, token }: Finding, context: Context): Diagnostic {
  const end = context.locate({ file: place.file, start: place.end });
  return { ...context.locate(place), endLine: end.line, endColumn: end.column, rule, severity, message, token };
}
