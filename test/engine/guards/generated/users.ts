import { compile } from "../../../../runtime/tree.ts";
import { SHOP } from "../../../cases/case-file.ts";

// The cases' shop, so that an app which fails is a case as it stands.
const GRANTS = JSON.parse(SHOP["roles.json"]).roles;
export const TOKENS = ["ui:orders:cancel", "ui:orders:export", "ui:stock:adjust"];
export const ROLES = Object.keys(GRANTS);
/** The other conditions, which an app reads from `world`. */
export const OTHERS = ["busy", "mine"];

export const userWith = (role) => ({ role, tokens: TOKENS.filter(compile(GRANTS[role]).has) });
