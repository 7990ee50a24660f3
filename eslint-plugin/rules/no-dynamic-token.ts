import { fileRule } from "../rule.ts";

export const noDynamicToken = fileRule("no-dynamic-token", { type: "suggestion" });
