import { fileRule } from "../rule.ts";

export const preferTokenCheck = fileRule("prefer-token-check", { type: "suggestion" });
