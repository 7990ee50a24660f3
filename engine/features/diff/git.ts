import { spawnSync } from "node:child_process";
import path from "node:path";
import { LIMITS } from "../../base/limits.ts";
import { quote } from "../../base/wording.ts";

/** Git is missing, or cannot give what was asked. */
export class GitError extends Error {}

export interface TreeEntry {
  kind: "file" | "link" | "submodule";
  id: string;
}

/**
 * Only commands that read stored objects or list the index are run, and those use no filter, textconv or hook.
 * The monitor is turned off, and a partial clone may not fetch, because both start programs that a repository names.
 */
function git(folder: string, args: string[], input?: string): { ok: boolean; output: Buffer; complaint: string } {
  // Inside a hook these point at the repository by a path that is relative to another folder.
  const env = { ...process.env, GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_NO_LAZY_FETCH: "1", GIT_ALLOW_PROTOCOL: "none" };
  // Windows looks for a program in the working directory first, so that must not be the repository.
  const options = { cwd: path.dirname(process.execPath), env, input, maxBuffer: Infinity };
  const { error, status, stdout, stderr } = spawnSync("git", ["--no-pager", "-c", "core.fsmonitor=", "-C", folder, ...args], options);
  if (error && !stderr) throw new GitError(`Cannot run git (${(error as NodeJS.ErrnoException).code}).`);
  return { ok: status === 0, output: stdout, complaint: stderr.toString().trim() };
}

function outputOf(folder: string, args: string[], input?: string): Buffer {
  const { ok, output, complaint } = git(folder, args, input);
  if (!ok) throw new GitError(`Git says: ${complaint}`);
  return output;
}

/** The way from the top of the repository to a folder. */
export const pathInRepository = (folder: string): string =>
  outputOf(folder, ["rev-parse", "--show-prefix"])
    .toString()
    .replace(/\/?\n$/, "");

export function commitOf(folder: string, ref: string): string {
  const resolve = (name: string): string => {
    const id = ref.startsWith("-") ? "" : git(folder, ["rev-parse", "--verify", "--quiet", name]).output.toString().trim();
    if (/^[0-9a-f]+$/.test(id)) return id;
    const hint = ref.includes("..") ? "Name one commit, not a range." : "In a shallow clone, fetch it first.";
    throw new GitError(`${quote(ref)} names no commit of this repository. ${hint}`);
  };
  // In two steps, since a suffix would become part of a name such as `:/message`.
  return resolve(`${resolve(ref)}^{commit}`);
}

/** Every entry of a commit, by its path from the top of the repository. */
export function entriesOf(folder: string, commit: string): Map<string, TreeEntry> {
  const lines = outputOf(folder, ["ls-tree", "-r", "-z", "--full-tree", commit]).toString().split("\0").slice(0, -1);
  return new Map(
    lines.map((line) => {
      const tab = line.indexOf("\t");
      const [mode, , id] = line.slice(0, tab).split(" ");
      return [line.slice(tab + 1), { kind: mode === "120000" ? "link" : mode === "160000" ? "submodule" : "file", id: id! }];
    }),
  );
}

/** The files that a sparse checkout leaves out, by their path from the top of the repository. */
export function skippedFiles(top: string): string[] {
  const lines = outputOf(top, ["ls-files", "-z", "-t"]).toString().split("\0");
  return lines.flatMap((line) => (line.startsWith("S ") ? line.slice(2) : []));
}

/** The ids of a commit's files that a partial clone has not fetched. */
export function missingIds(folder: string, commit: string): Set<string> {
  const listed = outputOf(folder, ["rev-list", "--objects", "--no-walk", "--missing=print", commit]).toString();
  return new Set(listed.match(/(?<=^\?)\w+/gm));
}

/** The stored bytes of each id, but for those over the size limit. */
export function blobsOf(folder: string, ids: string[]): Map<string, Buffer> {
  const request = (list: string[]): string => list.map((id) => `${id}\n`).join("");
  const check = git(folder, ["cat-file", "--batch-check"], request(ids));
  const headers = check.output
    .toString()
    .split("\n")
    .slice(0, -1)
    .map((line) => line.split(" "));
  if (!check.ok || headers.some(([, type]) => type !== "blob")) {
    throw new GitError("This clone lacks files of that commit, and rbac-lens fetches nothing. Clone it without --filter.");
  }
  const wanted = headers.filter(([, , size]) => Number(size) <= LIMITS.fileSize);
  const output = outputOf(folder, ["cat-file", "--batch"], request(wanted.map(([id]) => id!)));
  let offset = 0;
  return new Map(
    wanted.map(([id, , size]) => {
      const start = output.indexOf("\n", offset) + 1;
      offset = start + Number(size) + 1;
      return [id!, output.subarray(start, offset - 1)];
    }),
  );
}
