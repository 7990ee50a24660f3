import type { Files } from "../files.ts";
import type { Checkout } from "../host.ts";
import { join, resolvePath } from "../paths.ts";

/** What a checkout's own files say about which paths count. */
export interface Repository extends Checkout {
  /** The patterns of `info/exclude`. */
  excludes: string;
  ignoresCase: boolean;
}

/** Read from git's files, since git may be missing, and running it can run a repository's own programs. */
export function repositoryAt(files: Files, top: string): Repository | undefined {
  const kind = files.list(top).get(".git");
  if (!kind) return undefined;
  const mark = join(top, ".git");
  // A linked worktree and a submodule have a file that says where the folder is.
  const own = kind === "file" ? resolvePath(top, /^gitdir: *(.*)/.exec(files.text(mark))?.[1]?.trim() ?? ".git") : mark;
  const common = resolvePath(own, files.text(join(own, "commondir")).trim() || ".");
  const config = files.text(join(common, "config"));
  return {
    top,
    index: join(own, "index"),
    hashSize: /^\s*objectformat\s*=\s*sha256/im.test(config) ? 32 : 20,
    excludes: files.text(join(common, "info/exclude")),
    ignoresCase: /^\s*ignorecase\s*=\s*true/im.test(config),
  };
}
