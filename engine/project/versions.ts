import { parse } from "jsonc-parser";
import { foldersUp, join } from "../files/paths.ts";
import type { Reading } from "../syntax/modules.ts";

type Manifest = { version?: unknown; dependencies?: Record<string, unknown>; devDependencies?: Record<string, unknown> } | undefined;

const majorOf = (range: unknown): string | undefined => (typeof range === "string" ? /^[~^=v]?(\d+)[\w.+-]*$/.exec(range)?.[1] : undefined);

/** The major version of a package that the nearest manifest to list it allows, or else the one that is installed. */
export function majorVersionOf(name: string, folder: string, reading: Reading): number | undefined {
  const manifestAt = (at: string): Manifest => parse(reading.text(join(at, "package.json"))) as Manifest;
  const rangeIn = (manifest: Manifest): unknown => manifest?.dependencies?.[name] ?? manifest?.devDependencies?.[name];
  const folders = [...foldersUp(folder)];
  const listing = folders.find((at) => rangeIn(manifestAt(at)));
  const installed = (): string | undefined =>
    folders.map((at) => majorOf(manifestAt(join(at, "node_modules", name))?.version)).find(Boolean);
  const major = majorOf(listing && rangeIn(manifestAt(listing))) ?? installed();
  return major === undefined ? undefined : Number(major);
}
