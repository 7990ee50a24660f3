const pathOf = (grant: string): string => grant.replace(/^!/, "");

/** A role's own grant replaces an inherited one with the same path. */
export function overrideGrants(inherited: readonly string[], own: readonly string[]): string[] {
  const replaced = new Set(own.map(pathOf));
  return [...new Set([...inherited.filter((grant) => !replaced.has(pathOf(grant))), ...own])];
}
