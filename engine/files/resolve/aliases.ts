/** One rule that rewrites specifiers: an entry of a tsconfig's `paths`, or a bundler's alias. */
export interface Alias {
  /** It may hold one `*`, which stands for the same text in the targets. */
  pattern: string;
  /** Absolute paths, or for a bundler other specifiers. None when they could not be worked out. */
  targets: string[];
}

/** What the build tools of one folder say about imports. */
export interface BuildSettings {
  /** The first that matches counts. */
  aliases: Alias[];
  /** Folders in which a bare specifier is looked for. */
  roots: string[];
  /** The files that this was read from. */
  read: string[];
}

/** Where an alias sends a specifier, or undefined when it does not match. */
export function rewritten(specifier: string, { pattern, targets }: Alias): string[] | undefined {
  const [start = "", end] = pattern.split("*");
  if (end === undefined) return specifier === pattern ? targets : undefined;
  if (specifier.length < start.length + end.length || !specifier.startsWith(start) || !specifier.endsWith(end)) return undefined;
  return targets.map((target) => target.replace("*", () => specifier.slice(start.length, specifier.length - end.length)));
}

export const isRelative = (specifier: string): boolean => /^\.\.?(\/|$)/.test(specifier);
