import { fileRule } from "../rule.ts";

export const noUnknownToken = fileRule("no-unknown-token", { type: "problem", hasSuggestions: true });
