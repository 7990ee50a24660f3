import { compile } from "../../../runtime/tree.ts";
import type { Use } from "../../checks/facts.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import type { Edit, Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { quote } from "../../base/wording.ts";
import { preview } from "./preview.ts";

/** Why a rename cannot be done. */
export class Refusal extends Error {}

/** What a token, alias or grant is called after a rename. */
export type Move = (name: string) => string;

/** With more kinds of roles than this whose grants cover one token, we cannot try every pool. */
const MAX_POOLED_KINDS = 12;

export const labelOf = ({ root, files }: Project, place: Place): string => files.label(place, root);

const beyondReach = (project: Project, place: Place, what: string): Refusal =>
  new Refusal(`${labelOf(project, place)} ${what} in a way that cannot follow the rename. Write it out there first.`);

function verifyDefinitions(project: Project, before: TokenSet, after: TokenSet, move: Move): void {
  const moved = new Set([...before.catalog.tokens.keys()].map(move));
  for (const { token, place } of before.catalog.tokens.values()) {
    const isLeft = after.catalog.tokens.has(token) && !moved.has(token);
    if (isLeft || !after.catalog.tokens.has(move(token))) throw beyondReach(project, place, `defines ${quote(token)}`);
  }
  for (const { name, own } of before.roles.values()) {
    const now = new Set(after.roles.get(name)?.own.map(({ text }) => text));
    for (const { text, place, parsed } of own) {
      if (!parsed) throw new Refusal(`The grant ${quote(text)} at ${labelOf(project, place)} is malformed. Mend it first.`);
      if (!now.has(move(text))) throw beyondReach(project, place, `states the grant ${quote(text)}`);
    }
  }
}

/** Compares one token's answer before and after, for each role and for each pool of roles. */
function verifyAccess(token: string, before: TokenSet, after: TokenSet, move: Move): void {
  const kinds = new Map<string, { role: string; was: string[]; is: string[] }>();
  for (const role of before.roles.values()) {
    const [was, is] = [role.access().explain(token), after.roles.get(role.name)!.access().explain(move(token))];
    const cause = is.grant ?? was.grant;
    if (role.policy && before.holding(role, token).access !== after.holding(after.roles.get(role.name)!, move(token)).access)
      throw new Refusal(`The rules of ${quote(role.name)} would say something else of ${quote(token)}.`);
    if (was.allowed !== is.allowed) {
      throw new Refusal(
        `${quote(role.name)} would ${is.allowed ? "gain" : "lose"} ${quote(token)}, because of the grant ${quote(cause!)}.`,
      );
    }
    if (was.covering.length || is.covering.length)
      kinds.set(`${was.covering} ${is.covering}`, { role: role.name, was: was.covering, is: is.covering });
  }
  const all = [...kinds.values()];
  // Only a deny makes a pool differ from its members.
  if (!all.some(({ was, is }) => [...was, ...is].some((grant) => grant.startsWith("!")))) return;
  const isKept = all.every(({ was, is }) => `${was.map(move).sort()}` === `${is.toSorted()}`);
  if (
    isKept &&
    (move(token) === token || move(token).split(before.grammar.separator).length === token.split(before.grammar.separator).length)
  )
    return;
  if (all.length > MAX_POOLED_KINDS)
    throw new Refusal(`Too many different grants cover ${quote(token)} to be sure that nobody's access changes.`);
  for (const pool of all.reduce<(typeof all)[]>((smaller, kind) => smaller.flatMap((some) => [some, [...some, kind]]), [[]])) {
    const is = compile(
      pool.flatMap((kind) => kind.is),
      before.grammar,
    ).has(move(token));
    if (
      is ===
      compile(
        pool.flatMap((kind) => kind.was),
        before.grammar,
      ).has(token)
    )
      continue;
    throw new Refusal(
      `A user with the roles ${pool.map(({ role }) => quote(role)).join(" and ")} would ${is ? "gain" : "lose"} ${quote(token)}.`,
    );
  }
}

/** Each check must ask for the same things as before, under their new names. */
function verifyChecks(before: Project, after: Project, moveIn: (set: string) => Move): void {
  const usesAfter = after.uses();
  const askedBy = ({ token, parts, set }: Use, project: Project): string[] =>
    parts?.some(Boolean)
      ? project
          .set(set)
          .catalog.fitting(parts)
          .map((entry) => entry.token)
      : token === null
        ? []
        : [token];
  before.uses().forEach((use, index) => {
    const [now, move] = [usesAfter[index], moveIn(use.set)];
    const expected = askedBy(use, before).map(move);
    const found = now?.set === use.set && now.place.file === use.place.file ? askedBy(now, after) : [];
    // What fills a template's holes is out of sight, so they must stand for the same text as before.
    const keepsHoles =
      !use.parts ||
      use.isHandedOn ||
      use.token !== null ||
      askedBy(use, before).every((token) => {
        return token.slice(use.parts![0]!.length) === move(token).slice(now?.parts?.[0]?.length);
      });
    const isSame = `${expected.sort()}` === `${found.sort()}` || (use.token === null && expected.every((token) => found.includes(token)));
    if (!isSame || !keepsHoles) throw beyondReach(before, use.place, "builds its token");
  });
}

/** Reads the project again with the edits made, and throws a Refusal unless nothing but names has changed. */
export function verifyRename(project: Project, edits: Edit[], moves: Map<string, Move>): void {
  const after = preview(project, edits);
  if (after.error) throw new Refusal(`The new name would break ${labelOf(after, after.error.place)}: ${after.error.message}`);
  const moveIn = (set: string): Move => moves.get(set) ?? ((name) => name);
  for (const set of project.sets) {
    const move = moveIn(set.name);
    verifyDefinitions(project, set, after.set(set.name), move);
    const used = project.uses().flatMap((use) => (use.set === set.name && use.token) || []);
    for (const token of new Set([...set.catalog.tokens.keys(), ...used])) verifyAccess(token, set, after.set(set.name), move);
  }
  verifyChecks(project, after, moveIn);
}
