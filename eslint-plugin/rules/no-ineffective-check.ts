import { fileRule } from "../rule.ts";

export const noIneffectiveCheck = fileRule("no-ineffective-check", { type: "problem", hasSuggestions: true });
