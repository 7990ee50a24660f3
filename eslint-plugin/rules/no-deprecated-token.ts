import { fileRule } from "../rule.ts";

export const noDeprecatedToken = fileRule("no-deprecated-token", { type: "suggestion", fixable: "code", hasSuggestions: true });
