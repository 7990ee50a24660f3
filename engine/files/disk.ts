import fs from "node:fs";
import { LIMITS, overLimit } from "../base/limits.ts";
import { InputError, startOf } from "../base/place.ts";
import { decode, detectEncoding, encode } from "./encoding.ts";
import { readIndex } from "./git/index-file.ts";
import type { EntryKind, Host } from "./host.ts";
import { basename, dirname, join, normalizePath } from "./paths.ts";

export const tooLarge = (file: string): InputError => overLimit("fileSize", "bytes", startOf(file));

const notAFile = (file: string): InputError => new InputError("This is not a file.", startOf(file));

function statOf(path: string): fs.Stats | undefined {
  try {
    return fs.statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined; // A link that loops, or a file where a folder should be.
  }
}

/** Nearly every source file fits, and is read without asking for its size first. */
const scratch = Buffer.allocUnsafeSlow(1 << 18);

function bytesOf(file: string, descriptor: number, maxSize: number): Buffer {
  // Reading at a position fails on what is no file, such as a folder or a pipe.
  let size = 0;
  for (let count = 1; count && size < scratch.length; size += count)
    count = fs.readSync(descriptor, scratch, size, scratch.length - size, size);
  if (size < scratch.length) return scratch.subarray(0, size);
  const stats = fs.fstatSync(descriptor);
  if (!stats.isFile()) throw notAFile(file);
  if (stats.size > maxSize) throw tooLarge(file);
  return fs.readFileSync(descriptor);
}

function readText(file: string, maxSize: number): string | undefined {
  let descriptor: number | undefined;
  try {
    // Without the second flag, opening a pipe waits for a writer.
    descriptor = fs.openSync(file, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
    return decode(bytesOf(file, descriptor, maxSize), file);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const stats = statOf(file);
    if (!stats) return undefined;
    throw stats.isFile()
      ? new InputError(`Cannot read this file (${(error as NodeJS.ErrnoException).code}).`, startOf(file))
      : notAFile(file);
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

/** What we write may be larger than any file that it was made from. */
export const readOwnOutput = (file: string): string | undefined => readText(file, Infinity);

export const disk: Host = {
  read: (file) => readText(file, LIMITS.fileSize),

  list(folder) {
    const entries = new Map<string, EntryKind | "linked folder">();
    try {
      for (const entry of fs.readdirSync(folder.endsWith(":") ? `${folder}/` : folder, { withFileTypes: true })) {
        const target = entry.isSymbolicLink() ? statOf(`${folder}/${entry.name}`) : entry;
        if (target?.isFile()) entries.set(entry.name, "file");
        else if (target?.isDirectory()) entries.set(entry.name, target === entry ? "folder" : "linked folder");
      }
    } catch {
      // A folder that is gone or closed to us has nothing to check.
    }
    return entries;
  },

  stamp(path) {
    const stats = statOf(path);
    return stats ? `${stats.ctimeMs} ${stats.mtimeMs} ${stats.size}` : "";
  },

  tracked({ index, hashSize }) {
    const { paths, shared } = readIndex(bytesIfAny(index), hashSize);
    // A split index also marks which of the shared paths are gone. Keeping those can only check a file more.
    return shared ? [...paths, ...readIndex(bytesIfAny(join(dirname(index), `sharedindex.${shared}`)), hashSize).paths] : paths;
  },
};

function bytesIfAny(file: string): Buffer {
  try {
    return statOf(file)?.isFile() ? fs.readFileSync(file) : Buffer.alloc(0);
  } catch {
    return Buffer.alloc(0); // Git cannot read it either.
  }
}

/** The path with its links followed, and in the letter case that the disk has. */
export function realPath(path: string): string {
  if (statOf(path)) return normalizePath(fs.realpathSync.native(path));
  return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
}

/** The path through real folders. A file that is itself a link keeps its name. */
export function withoutLinkedFolders(path: string): string {
  if (statOf(path)?.isDirectory()) return normalizePath(fs.realpathSync(path));
  return dirname(path) === path ? path : join(withoutLinkedFolders(dirname(path)), basename(path));
}

/** Replacing a file asks only for its folder's permission, and the superuser needs none, so the file's own is looked at here. */
export function refuseReadOnly(path: string): void {
  const stats = statOf(path);
  if (!stats) return;
  try {
    fs.accessSync(path, fs.constants.W_OK);
    if (stats.mode & 0o222) return;
  } catch {
    // It is someone else's, or its disk is read-only.
  }
  throw new InputError("This file is read-only, so it is left alone.", startOf(path));
}

const CAUSES = new Map(Object.entries({ ENOSPC: "the disk is full", EDQUOT: "the disk quota is used up" }));

/** Why writing failed, in words where it is common. */
export function causeOfFailedWrite(error: unknown): string {
  const { code = "unknown" } = error as NodeJS.ErrnoException;
  return CAUSES.has(code) ? `${code}: ${CAUSES.get(code)}` : code;
}

/** Replaces a file whole or not at all, keeping its encoding, its mode, its owner and any link to it. */
export function writeText(path: string, text: string): void {
  refuseReadOnly(path);
  const old = statOf(path);
  const file = old ? fs.realpathSync(path) : path;
  const before = old ? fs.readFileSync(file) : Buffer.alloc(0);
  const encoding = detectEncoding(before);
  if (!encode(decode(before), encoding).equals(before)) {
    throw new InputError("This file is not valid UTF-8 or UTF-16, so rewriting it would damage it. Save it as UTF-8.", startOf(path));
  }
  const temporary = `${file}.${process.pid}.tmp`;
  try {
    fs.mkdirSync(dirname(file), { recursive: true });
    fs.writeFileSync(temporary, encode(text, encoding), { mode: old?.mode });
    if (old && process.getuid?.() === 0) keepOwner(temporary, old);
    if (old) fs.chmodSync(temporary, old.mode); // Writing applies the umask.
    fs.renameSync(temporary, file);
  } catch (error) {
    if (statOf(temporary)) fs.rmSync(temporary);
    throw new InputError(`Cannot write this file (${causeOfFailedWrite(error)}).`, startOf(path));
  }
}

/** A file that the superuser replaced, as in a container, would be read-only to its owner. */
function keepOwner(file: string, { uid, gid }: fs.Stats): void {
  try {
    fs.chownSync(file, uid, gid);
  } catch {
    // Some mounts have no owners.
  }
}
