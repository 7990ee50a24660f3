export type EntryKind = "file" | "folder";

/** A git work tree, and the file that lists what it tracks. */
export interface Checkout {
  top: string;
  index: string;
  /** Bytes of an object's id. */
  hashSize: number;
}

/** All that the engine knows of a file system. Paths are absolute and normalized. */
export interface Host {
  /** The decoded text, or undefined when there is no such file. Throws an InputError when it cannot be read. */
  read(file: string): string | undefined;
  /** A folder's entries, or none. A link to a folder is marked, so that a walk cannot loop. */
  list(folder: string): Map<string, EntryKind | "linked folder">;
  /** Differs whenever the file or the folder's list of entries does. */
  stamp(path: string): string;
  /** The paths that git tracks, from the top of the checkout. */
  tracked?(checkout: Checkout): Iterable<string>;
}
