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
  const [check] = named;
  const sets = project.sets.filter(({ name }) => named.some(({ set }) => set === name));
  if (check?.model!.lead === slot && !path.length) return { kind: "token", sets, half: "resource" };
  if (check?.path[0] !== slot) return undefined;
  const written = holder.kind === "call" ? holder.earlier[Number(check.model!.lead)] : undefined;
  const lead = written === undefined ? askedInMended(project, file, context)?.[0]?.lead : `${written}:`;
  return lead ? { kind: "token", sets, lead } : { kind: "token", sets, half: "action" };
}

/** In a role's statement, such as `{ resource: "POST", actions: ["read"] }`. */
export function expectedInStatement(set: TokenSet, text: string, { path, isKey, start }: CursorContext): Omit<Wanted, "sets"> | undefined {
  const key = isKey ? undefined : path.findLast((step) => typeof step === "string");
  if (key === "resource") return { kind: "token", half: "resource" };
  if (key !== "actions") return undefined;
  const resource = /\bresource["']?\s*:\s*["'`]([^"'`]+)/.exec(text.slice(text.lastIndexOf("{", start), start))?.[1];
  return resource ? { kind: "grant", lead: resource + set.grammar.separator } : { kind: "token", half: "action" };
}
