import { PLUGINS } from "../plugins/index.ts";
import { Workspace, type WorkspaceOptions } from "../project/workspace.ts";

/** A workspace with every plugin. */
export const openWorkspace = (options: WorkspaceOptions = {}): Workspace => new Workspace(PLUGINS, options);
