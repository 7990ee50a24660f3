import type { Grammar } from "../../runtime/grammar.ts";

/** What the page is given, as JSON. */
export interface DashboardData {
  title: string;
  sets: SetData[];
}

export interface SetData {
  name: string;
  grammar: Grammar;
  tokens: TokenData[];
  roles: RoleData[];
  /** The roles file, when it is JSON that the page can edit in place. Otherwise a download is a new file. */
  rolesFile?: { name: string; text: string };
}

export interface TokenData {
  token: string;
  description?: string;
  aliases?: string[];
  deprecated?: string;
  uses: { file: string; line: number; code: string }[];
}

export interface RoleData {
  name: string;
  description?: string;
  extends: string[];
  /** Its own grants, without the inherited ones. */
  grants: string[];
}
