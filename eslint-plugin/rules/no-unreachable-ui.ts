import { fileRule } from "../rule.ts";

export const noUnreachableUi = fileRule("no-unreachable-ui", { type: "problem" });
