import type { Grammar } from "../../../runtime/grammar.ts";

/** What the page is given, as JSON. */
export interface DashboardData {
  title: string;
  sets: SetData[];
  routes?: RoutesData;
}

export interface RoutesData {
  visitors: string[];
  rows: RouteData[];
}

export interface RouteData {
  /** Its path, with the method where a handler's methods differ. */
  name: string;
  file: string;
  /** Whether the matcher selects it. Undefined in an app without middleware. */
  middleware?: boolean;
  /** One for each visitor: what checks say, and whether something else has a say too. */
  answers: { access: "yes" | "no" | "depends"; isPartial: boolean; because: string; at?: string }[];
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
