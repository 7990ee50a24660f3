import { fileRule } from "../rule.ts";

export const noRedundantCheck = fileRule("no-redundant-check", { type: "suggestion" });
