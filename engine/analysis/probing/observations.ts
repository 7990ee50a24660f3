import { attempt } from "../../base/limits.ts";
import type { Query } from "../../eval/cells.ts";
import { truthy } from "../../eval/conditions.ts";
import { member } from "../../eval/objects.ts";
import { branchesOf, type Value } from "../../eval/value.ts";
import { Decisions, NEVER } from "../../logic/decisions.ts";
import {
  and,
  assuming,
  type Atom,
  atomsIn,
  constant,
  FALSE,
  type Formula,
  hasPermissions,
  not,
  permissionAtoms,
  replacePermissions,
} from "../../logic/formula.ts";
import type { WrittenCheck } from "../../policy/config/schema.ts";
import { lastName } from "../../syntax/ast.ts";
import { MAX_ASKED, type Probe, type Run } from "./probe.ts";

/** What a function was seen to do with the tokens or roles that it is given. */
export interface Observed {
  tells: Pick<WrittenCheck, "effect" | "allowed" | "denied">;
  list(): WrittenCheck["list"];
  /** The viewer's role decides, and not a list of grants that comes from elsewhere. */
  isByRole: boolean;
  /** Who passes whatever is asked. */
  superRoles: string[];
  catchAll: string[];
}

/** No app has this token or role. */
const MADE_UP = "no:such";
/** What takes more is no check, but code that has one. */
const MAX_DECISIONS = 500;

const isPossible = (formula: Formula): boolean => new Decisions(MAX_DECISIONS).of(formula) !== NEVER;
const isBetter = (a: Formula, b: Formula): boolean => isPossible(and(a, not(b))) && !isPossible(and(b, not(a)));

/** A viewer has one role or one grant, and goes by its atom's key. */
const forViewer = (formula: Formula, viewer?: Atom): Formula =>
  replacePermissions(formula, (atom) => (atom.kind === "unresolved" ? atom : constant(atom.key === viewer?.key)));

/** The viewers for whom a formula holds more often than for one with no role and no grant. */
function favouredBy(formula: Formula): Atom[] {
  const viewers = new Map(permissionAtoms(formula).flatMap((atom) => (atom.kind === "unresolved" ? [] : [[atom.key, atom] as const])));
  const nobody = forViewer(formula);
  return [...viewers.values()].filter((viewer) => isBetter(forViewer(formula, viewer), nobody));
}

const nameOf = (viewer: Atom): string => (viewer.kind === "role" ? viewer.role : viewer.key);
const keyOf = (viewers: Atom[]): string => `${viewers.map(nameOf).sort()}`;

const OWNER = /(author|owner|creator|createdBy|assignee)(\.?_?id)?$|\.user_?id$/i;

/** Whether a viewer without any grant may pass by being someone, such as a record's author. */
function letsSomeonePass(passes: Formula): boolean {
  const nobody = forViewer(passes);
  const isIdentity = ({ query }: Atom): boolean => {
    const test = (query as Query | undefined)?.value;
    const sides = test?.kind === "unknown" && test.key.startsWith("===") ? test.inputs!() : [];
    return sides.some((side) => side.kind === "unknown" && side.names.some((name) => OWNER.test(name.join("."))));
  };
  return atomsIn(nobody)
    .filter(isIdentity)
    .some((atom) => isBetter(assuming(nobody, atom, true), assuming(nobody, atom, false)));
}

/** One way in which a function may say that access is allowed. */
interface Signal {
  tells: Observed["tells"];
  list?: "each" | "keyed";
  passes(run: Run, asked: string): Formula;
}

function signalsOf({ result, later }: Run, isResultUsed: boolean): Signal[] {
  const within = (allowed?: string): Signal[] => {
    const part = ({ result: whole, frame }: Run): Value => (allowed ? member(whole, allowed, frame) : whole);
    const tells = allowed ? { allowed } : {};
    return [
      { tells, passes: (run) => truthy(part(run), run.frame) },
      { tells, list: "each", passes: (run) => truthy(member(part(run), "0", run.frame), run.frame) },
      { tells, list: "keyed", passes: (run, asked) => truthy(member(part(run), asked, run.frame), run.frame) },
    ];
  };
  const keys = [...new Set(branchesOf(result).flatMap((part) => (part.kind === "object" ? part.entries().map(({ key }) => key) : [])))];
  const code = { effect: "code" } as const;
  const throwing: Signal = { tells: { effect: "throws" }, passes: ({ throws }) => not(throws) };
  return [
    ...(isResultUsed ? [] : [throwing]),
    ...[undefined, ...keys].flatMap(within),
    throwing,
    ...keys.map((denied): Signal => ({
      tells: { denied },
      passes: ({ result: whole, frame }) => not(truthy(member(whole, denied, frame), frame)),
    })),
    { tells: code, passes: (run) => not(truthy(run.result, run.frame)) },
    ...later.flatMap((_, index): Signal[] => [
      { tells: code, passes: (run) => run.later[index] ?? FALSE },
      { tells: code, passes: (run) => not(run.later[index] ?? FALSE) },
    ]),
  ];
}

function observeRuns(probe: Probe, names: string[]): Observed | undefined {
  const asked = [...[...new Set(names)].slice(0, MAX_ASKED), MADE_UP];
  const first = probe.run([asked[0]!]);
  if (!first || !signalsOf(first, true).some((signal) => hasPermissions(signal.passes(first, asked[0]!)))) return undefined;
  const runs = [first, ...asked.slice(1).map((name) => probe.run([name]))];
  const favoured = (signal: Signal): Atom[][] => runs.map((run, index) => (run ? favouredBy(signal.passes(run, asked[index]!)) : []));
  // It is a check when who passes turns on what is asked.
  const tells = (signal: Signal): boolean => new Set(favoured(signal).map(keyOf)).size > 1;
  const signals = signalsOf(first, probe.probed.isResultUsed);
  const signal = signals.find(tells);
  if (!signal) return undefined;
  const passing = favoured(signal);
  const always = passing.at(-1)!;
  // Where it reads roles of several kinds, a shortcut may be for another kind than the table's.
  const kinds = new Set(
    probe.reads.map(({ node }) =>
      lastName(node)!
        .replace(/^(current|my)?user|^(current|my)/i, "")
        .toLowerCase(),
    ),
  );

  const list = (): WrittenCheck["list"] => {
    const index = passing.findIndex((viewers) => viewers.length > always.length);
    const holder = passing[index]?.find((viewer) => !always.some(({ key }) => key === viewer.key));
    const passesWith = (other: string): boolean => {
      const run = probe.run([other, asked[index]!]);
      return !!run && favouredBy(signal.passes(run, "")).some(({ key }) => key === holder?.key);
    };
    return signal.list ?? (!holder || !passesWith(asked[index]!) ? undefined : passesWith(MADE_UP) ? "any" : "all");
  };
  // A role check that lets others pass too, as one by rank does, is known only by its code.
  const isExact =
    probe.world.asks === "token" || passing.every((viewers, index) => keyOf(viewers) === (asked[index] === MADE_UP ? "" : asked[index]));
  const denied = signal.tells.allowed && signals.find((other) => other.tells.denied && tells(other))?.tells;
  const isPlain = isExact && (!!signal.tells.effect || !letsSomeonePass(signal.passes(first, asked[0]!)));
  return {
    tells: isPlain ? { ...signal.tells, ...denied, ...(signal.list && { list: signal.list }) } : { effect: "code" },
    list: () => attempt(list),
    isByRole: passing.flat().every(({ kind }) => kind === "role"),
    superRoles: always.filter(({ kind }) => kind === "role" && kinds.size < 2).map(nameOf),
    catchAll: always.filter(({ kind }) => kind === "token").map(nameOf),
  };
}

/** Undefined unless the code shows that the viewer's role or grants decide its outcome. `names` are some that it is given. */
export const observe = (probe: Probe, names: string[]): Observed | undefined => attempt(() => observeRuns(probe, names));
