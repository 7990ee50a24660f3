// The projects of one process, and their configs.
export { openWorkspace } from "../features/workspace.ts";
export { CacheFolder } from "../files/cache-folder.ts";
export { CONFIG_NAME } from "../policy/config/load.ts";
export type { Project } from "../project/project.ts";
export type { Workspace } from "../project/workspace.ts";
