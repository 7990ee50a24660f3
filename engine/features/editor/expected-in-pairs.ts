import type { TokenSet } from "../../policy/definitions/token-set.ts";
import type { Project } from "../../project/project.ts";
import type { CursorContext } from "./cursor.ts";
import type { Wanted } from "./expected.ts";
import { askedInMended } from "./mended.ts";

/** For a library whose checks take a token in two halves, a resource and an action. */
export function expectedInPair(project: Project, file: string, context: CursorContext): Wanted | undefined {
  const { holder, path } = context;
  if (!holder || holder.kind === "comparison") return undefined;
  const slot = holder.kind === "call" ? String(holder.argument) : holder.attribute;
  const named = project.index.known
    .looselyNamed(holder.name.split("."), holder.kind === "call" ? "call" : "element")
    .filter(({ model }) => model?.lead);
  const sets = project.sets.filter(({ name }) => named.some(({ set }) => set === name));
  if (named.some(({ model }) => model!.lead === slot) && path.every((step) => typeof step === "number"))
    return { kind: "token", sets, half: "resource" };
  const check = named.find((one) => one.path[0] === slot);
  if (!check) return undefined;
  const written = holder.kind === "call" ? holder.earlier[Number(check.model!.lead)] : undefined;
  const lead = written === undefined ? askedInMended(project, file, context)?.[0]?.lead : `${written}:`;
  return lead ? { kind: "token", sets, lead } : { kind: "token", sets, half: "action" };
}

/** In a role's statement, such as `{ resource: "POST", actions: ["read"] }`. */
export function expectedInStatement(set: TokenSet, text: string, { path, isKey, start }: CursorContext): Omit<Wanted, "sets"> | undefined {
  const keys = set.config.library!.statement!;
  const key = isKey ? undefined : path.findLast((step) => typeof step === "string");
  if (key === keys.resource) return { kind: "token", half: "resource" };
  if (key !== keys.actions) return undefined;
  const before = text.slice(text.lastIndexOf("{", start), start);
  const resource = new RegExp(`\\b${keys.resource}["']?\\s*:\\s*["'\`]([^"'\`]+)`).exec(before)?.[1];
  const lead = resource + set.grammar.separator;
  // A library that rules by itself has wildcards of its own, which its catalog lists.
  return resource ? { kind: set.config.library!.ruling ? "token" : "grant", lead } : { kind: "token", half: "action" };
}

/** In what a library's role is made of, such as `newRole({ post: ["edit"] })`. */
export function expectedInPairs(set: TokenSet, { holder, path, isKey }: CursorContext): Omit<Wanted, "sets"> | undefined {
  const call = set.config.library?.pairsIn;
  if (!call || holder?.kind !== "call" || holder.name.split(".").at(-1) !== call) return undefined;
  if (isKey) return { kind: "token", half: "resource" };
  return typeof path[0] === "string" ? { kind: "token", lead: path[0] + set.grammar.separator } : undefined;
}
