// Paths, and the host that reads and writes files.
export { causeOfFailedWrite, refuseReadOnly, withoutLinkedFolders, writeText } from "../files/disk.ts";
export type { Files } from "../files/files.ts";
export type { Host } from "../files/host.ts";
export type { Position } from "../files/lines.ts";
export { dirname, foldersUp, isCode, isInside, join, normalizePath, relativePath, resolvePath } from "../files/paths.ts";
