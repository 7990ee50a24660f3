import { factsOf } from "../../checks/facts.ts";
import { KnownChecks } from "../../checks/known.ts";
import type { Check } from "../../policy/config/types.ts";
import { limitOf } from "../../base/limits.ts";
import { holds, InputError } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { type ast, isFunction } from "../../syntax/ast.ts";
import { loweredFrom } from "../../syntax/language.ts";
import { Module } from "../../syntax/module.ts";
import { Reading } from "../../syntax/modules.ts";
import { parseFile } from "../../syntax/parse.ts";
import { trace } from "../../syntax/trace.ts";
import type { CursorContext } from "./cursor.ts";

/** `lead` is what another argument adds to the start of the token. */
type Asking = (Pick<Check, "asks" | "set"> & { lead?: string; half?: "resource" })[];

/** How many brackets and tags are tried as the ones that are still to be typed. */
const MAX_UNCLOSED = 4;

/** Reads the project as it is, but for one module. */
class ReadingWith extends Reading {
  private readonly replaced: Module;

  constructor(project: Project, replaced: Module) {
    super(project.modules);
    this.replaced = replaced;
  }

  override parsed(file: string): ReturnType<Reading["parsed"]> {
    return file === this.replaced.file ? this.replaced : super.parsed(file);
  }
}

/** The file with a stand-in for the string or the bare name, and with what is open closed: first keeping the code after it, then without. */
export function mendedWith(
  project: Project,
  file: string,
  before: string,
  after: string,
  { missingQuote, closers, isKey }: Pick<CursorContext, "missingQuote" | "closers" | "isKey">,
  isBare = false,
): { module: Module; reading: Reading } | undefined {
  const [quote, rest] = missingQuote || isBare ? [missingQuote, after] : [after.slice(0, 1), after.slice(1)];
  const endings = closers.slice(0, MAX_UNCLOSED).map((_, index) => closers.slice(0, index + 1).join("") + rest);
  // Where nothing follows an open string, what is open around it is more likely still to be typed than closed further down.
  const keeping = missingQuote && /^[ \t]*\r?\n/.test(rest) ? [...endings, rest] : [rest, ...endings];
  for (const ending of [...keeping, closers.join(""), `${closers.join("")};`]) {
    const text = `${before}x${quote}${isKey && !/^\s*[:(]/.test(rest) ? ":0" : ""}${ending}`;
    try {
      const module = new Module(file, text, parseFile(file, text, project.modules.languages, undefined, true));
      return { module, reading: new ReadingWith(project, module) };
    } catch (error) {
      if (!(error instanceof InputError)) limitOf(error);
    }
  }
  return undefined;
}

/** Adds the wrappers of the files that the callees and tags around a string come from, which indexing may not have reached. */
export function knownAround(
  project: Project,
  module: Module,
  reading: Reading,
  context: Pick<CursorContext, "holder" | "start"> | undefined,
): KnownChecks {
  const { known } = project.index;
  const names = [...module.calls.map(({ callee }) => callee), ...module.elements.map(({ openingElement }) => openingElement.name)];
  // A template may give the string to a call that it does not spell out, as for a pipe.
  const isGivenIt = ({ arguments: args }: ast.CallExpression): boolean =>
    args.some((part) =>
      (part.type === "ObjectExpression" ? part.properties : [part]).some((one) => holds(one, context!.start) && !isFunction(one)),
    );
  const implied =
    context && loweredFrom.get(module.program)?.impliedWords ? module.calls.filter(isGivenIt).map(({ callee }) => callee) : [];
  const near = project.index.isWhole ? [] : [...names.filter(({ start }) => start === context?.holder?.offset), ...implied];
  const homes = new Set(near.flatMap((name) => trace(name, module, reading).home?.file ?? []));
  const wrappers = [...homes].flatMap((home) => (home !== module.file && project.governs(home) ? project.facts(home, true).wrappers : []));
  return wrappers.length ? known.with(wrappers.map(({ check }) => check)) : known;
}

/** Typing on in one string changes nothing that matters here. */
const latest = new WeakMap<KnownChecks, { file: string; before: string; after: string; asking: Asking | undefined }>();

/** The checks that the string is given to, found by the parser. Undefined when the code cannot be made to parse. */
export function askedInMended(project: Project, file: string, context: CursorContext): Asking | undefined {
  const text = project.files.text(file);
  const { index, config, sets } = project;
  if (index.isWhole && !index.mentionsCheck(file)) return [];
  const [before, after] = [text.slice(0, context.start), text.slice(context.end)];
  const last = latest.get(index.known);
  if (last?.file === file && last.before === before && last.after === after) return last.asking;

  const { module, reading } = mendedWith(project, file, before, after, context) ?? {};
  const facts = reading && factsOf(file, knownAround(project, module!, reading, context), config, reading);
  const isHere = ({ place }: { place: { start: number } }): boolean => place.start === context.start;
  const asking: Asking | undefined = facts && [
    ...facts.uses.flatMap(({ set, token, place, segments }): Asking => {
      const { grammar, checks } = project.set(set).config;
      const isResource = isHere({ place })
        ? token?.startsWith(`x${grammar.separator}`)
        : segments?.length === 2 && isHere({ place: segments[0]! });
      if (isResource) return [{ asks: "token", set, half: "resource" }];
      const lead = token?.slice(0, -1) || undefined;
      // A prefix that may be left out may as well be typed.
      return isHere({ place }) ? [{ asks: "token", set, lead: checks.some(({ prefix }) => prefix === lead) ? undefined : lead }] : [];
    }),
    ...facts.roleUses
      .filter(isHere)
      .flatMap(({ set }) => (set ? [set] : sets.map(({ name }) => name)))
      .map((set) => ({ asks: "role" as const, set })),
  ];
  latest.set(index.known, { file, before, after, asking });
  return asking;
}
