export type { Grammar } from "./grammar.ts";
export { type Access, compile, type Explanation } from "./tree.ts";
