// What the VS Code extension and the server say to each other beyond LSP. Both ship together, so none of this is public.
import type { Location, Range, TextDocumentPositionParams } from "vscode-languageserver";
import type { SetUpSummary } from "../engine/api/init.ts";

export type { SetUpSummary };

export interface Settings {
  inlayHints: boolean;
  codeLens: boolean;
  /** ESLint shows the findings of the rules that it has, so the server does not. */
  leaveToEslint: boolean;
  /** Files that are not open get their findings too. */
  wholeProject: boolean;
}

export interface RoleName {
  set: string;
  role: string;
}

export interface Status {
  /** The URI of the nearest config above the file. */
  config: string | null;
  state: "governed" | "excluded" | "broken" | "no-config";
  detail: string;
  roles: (RoleName & { detail: string })[];
}

/** An element that the viewer does not plainly get. */
export interface Dimmed {
  range: Range;
  reason: "hidden" | "disabled" | "depends";
}

export interface TreeNode {
  /** What to send to get this node's children. */
  path: string[];
  kind: "config" | "set" | "branch" | "token" | "deprecated" | "roles" | "role" | "uses" | "use";
  label: string;
  detail: string;
  /** Markdown. */
  tooltip?: string;
  location?: Location;
  hasChildren: boolean;
}

/** What the Permissions view has to show. `config` is the URI of the one to look at. */
export interface Overview {
  state: "no-config" | "broken" | "no-catalog" | "ready";
  config?: string;
}

export const EXPECTS_TOKEN = "rbacLens/expectsToken";

export interface Requests {
  "rbacLens/status": (params: { uri: string }) => Status;
  [EXPECTS_TOKEN]: (params: TextDocumentPositionParams) => boolean;
  "rbacLens/viewAs": (params: { uri: string; roles: RoleName[] }) => Dimmed[];
  "rbacLens/tree": (params: { path: string[] }) => TreeNode[];
  "rbacLens/overview": (params: object) => Overview;
  "rbacLens/draftConfig": (params: { folder: string }) => { files: { uri: string; text: string }[]; summary: SetUpSummary };
}

/** Sent when the answers to the requests above may have changed. */
export const CHANGED = "rbacLens/changed";

/** From the worker to the front, and no further: something changed, so earlier answers may not hold. */
export const OUTDATED = "rbacLens/outdated";

/** A client command that takes a URI, a position and the locations to list. */
export const SHOW_LOCATIONS = "rbacLens.showLocations";
