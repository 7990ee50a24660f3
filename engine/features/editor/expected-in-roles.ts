import type { TokenSet } from "../../policy/definitions/token-set.ts";
import type { Place } from "../../base/place.ts";
import { isCode, isYaml } from "../../files/paths.ts";
import type { Project } from "../../project/project.ts";
import type { CursorContext } from "./cursor.ts";
import { expectedInPairs, expectedInStatement } from "./expected-in-pairs.ts";
import type { Wanted } from "./expected.ts";

/** In a file that holds a catalog as well, or other code, the nearest thing that was read last time tells which part this is. */
function isAmongRoles(set: TokenSet, file: string, offset: number): boolean {
  const distance = (places: Place[]): number =>
    places.reduce((least, place) => (place.file === file ? Math.min(least, Math.abs(place.start - offset)) : least), Infinity);
  const toRoles = distance([...set.roles.values()].flatMap((role) => [role.place, ...role.own.map(({ place }) => place)]));
  const toCatalog = distance([...set.catalog.tokens.values()].flatMap(({ place, origin }) => (origin === "granted" ? [] : place)));
  return toRoles === Infinity ? toCatalog === Infinity && set.config.roles.some((source) => source.file === file) : toRoles < toCatalog;
}

function wantedBy(set: TokenSet, file: string, { path, isKey, holder, start }: CursorContext): Omit<Wanted, "sets"> | undefined {
  const keys = path.filter((step) => typeof step === "string");
  const key = keys.at(-1);
  const source = set.config.roles.find((named) => named.file === file) ?? set.config.roles[0];
  const isFactory = set.config.library?.roles?.some(({ call, element }) => holder?.name.endsWith((call ?? element)!));
  if (!source || (holder && !isFactory && !(holder.kind === "call" && /\b(freeze|concat|Set)$/.test(holder.name)))) return undefined;
  if (!isAmongRoles(set, file, start) && !(keys.some((name) => set.roles.has(name)) && source.file === file)) return undefined;
  if (source.read === "holders") return isKey ? undefined : { kind: "role" };
  if (isKey) return source.read === "keys" && key !== undefined && key !== "roles" ? { kind: "grant" } : undefined;
  if (key === "extends" || key === "inherits") return { kind: "role" };
  if (source.token) return key === source.token.split(".").at(-1) ? { kind: "grant" } : undefined;
  if (source.read === "values") return { kind: "grant" };
  if (typeof path.at(-1) !== "number" || key === "aliases") return undefined;
  return { kind: "grant", lead: source.read === "pairs" ? `${key}${set.grammar.separator}` : undefined };
}

/** What belongs in a string of a roles source. */
export function expectedInRoles(project: Project, file: string, context: CursorContext): Wanted | undefined {
  if (!project.definitionFiles.has(file) || !(isCode(file) || isYaml(file) || /\.jsonc?$/i.test(file))) return undefined;
  for (const set of project.sets) {
    const wanted = set.config.library?.statement
      ? expectedInStatement(set, project.files.text(file), context)
      : (expectedInPairs(set, context) ?? wantedBy(set, file, context));
    if (wanted) return { ...wanted, sets: [set] };
  }
  return undefined;
}
