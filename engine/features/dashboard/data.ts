import type { Grammar } from "../../../runtime/grammar.ts";

/** What the page is given, as JSON. */
export interface DashboardData {
  title: string;
  sets: SetData[];
  routes?: RoutesData;
  app?: AppData;
}

/** What a role gets. `disabled`: it sees it, and cannot use it. */
export type View = "yes" | "disabled" | "depends" | "no";

/** The app in its users' words. A `guard` is an index of `guards`. */
export interface AppData {
  screens: ScreenData[];
  /** Those in which permissions have a say, or that a listed control calls. */
  endpoints: { name: string; at: string; guard: number }[];
  guards: GuardData[];
  /** Says why some controls may be missing. */
  gap?: string;
}

export interface ScreenData {
  title: string;
  /** `file` stands for what no route was seen to render. */
  kind: "page" | "layout" | "file";
  paths: string[];
  /** For a page: who may open it. */
  guard?: number;
  controls: ControlData[];
}

export interface ControlData {
  label?: string;
  /** The translation's key, where the label is its English text. */
  key?: string;
  /** For one without a label: the description of the token that guards it, or else what it looks like. */
  about?: string;
  tag: string;
  at: string;
  isControl: boolean;
  /** The answers are the best of all the pages that show it. */
  isShared: boolean;
  guard: number;
  /** Indexes of `endpoints`. */
  calls: number[];
}

export interface GuardData {
  /** What it asks for, in words. */
  needs: string;
  /** For each set that has a say. */
  sets: SetOutcomes[];
}

export interface SetOutcomes {
  set: string;
  /** What the guard asks. Each question passes when one of its tokens is held. */
  questions: string[][];
  /** In the order of the set's `viewers`. `views` is read by outcomes.ts. */
  roles: { views: string; because: string }[];
}

export interface RoutesData {
  /** `group` is a role's set, where there are several. */
  visitors: { name: string; group?: string }[];
  rows: RouteData[];
}

export interface RouteData {
  /** Its path, with the method where a handler's methods differ. */
  name: string;
  kind: "page" | "endpoint";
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
  /** Every role, with the indexes of the tokens that it holds where its grants do not tell. */
  viewers: { name: string; description?: string; holds?: number[] }[];
  /** Those whose grants can be edited. */
  roles: RoleData[];
  /** The files that define them. */
  roleSources: string[];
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
