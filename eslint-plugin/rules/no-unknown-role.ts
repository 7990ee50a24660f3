import { fileRule } from "../rule.ts";

export const noUnknownRole = fileRule("no-unknown-role", { type: "problem", hasSuggestions: true });
