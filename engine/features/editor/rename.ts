import { pathOf } from "../../policy/definitions/grants.ts";
import type { Use } from "../../checks/facts.ts";
import type { Named } from "../../policy/definitions/types.ts";
import type { Catalog } from "../../policy/definitions/catalog.ts";
import { isNumbered } from "../../policy/definitions/numbered-tokens.ts";
import { malformation } from "../../policy/definitions/tokens.ts";
import { isCode } from "../../files/paths.ts";
import { escapeRegExp } from "../../files/words.ts";
import { comparePlaces, type Edit, type Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { namingFault } from "../rules/token-naming.ts";
import { quote, someOf } from "../../base/wording.ts";
import { type Mention, mentionsInSet } from "./mentions.ts";
import { type SetOf, setsSharing, subjectOf } from "./references.ts";
import { withGenerated } from "./rename-generated.ts";
import { labelOf, type Move, Refusal, verifyRename } from "./rename-proof.ts";
import { otherStrings } from "./rename-strings.ts";
import { halfEdits, segmentEdits } from "./segment-edits.ts";

const MAX_NAMED = 20;

export interface Renaming {
  edits: Edit[];
  /** For the other strings that equal the token. Only a person can tell whether they mean it. */
  guesses: Edit[];
  /** Names those, for an editor that cannot ask. */
  leftBehind?: string;
  /** What the edits cannot reach. */
  caveat?: string;
}

/** The name that a rename at a mention starts from, and where it is written. Undefined on a constant, whose name is the language's to rename. */
export function renamable(mention: Mention, { files }: Project): { name: string; place: Place } | undefined {
  const { kind, name, place } = mention;
  const subject = subjectOf(mention);
  const written = files.slice(place);
  if (kind !== "token" || !subject || !written || mention.set.config.catalog.some(isNumbered)) return undefined;
  if (mention.isLead) return { name: written, place };
  const start = place.start + name.length - pathOf(name).length;
  if (written === name) return { name: subject, place: { ...place, start, end: start + subject.length } };
  const isSegment = name.endsWith(mention.set.grammar.separator + written);
  return mention.as !== "check" || isSegment || /["'`]/.test(files.text(place.file)[place.start - 1]!)
    ? { name: subject, place }
    : undefined;
}

/** Where one string is the action of every resource that has it, a new name for it is theirs too. Both start with the separator. */
function sharedAction(from: string, to: string, { tokens }: Catalog, separator: string): { from: string; to: string } | undefined {
  const [entry, at] = [tokens.get(from), from.indexOf(separator)];
  if (!entry?.lead || !to.startsWith(from.slice(0, at + separator.length))) return undefined;
  const alike = [...tokens.values()].filter(({ token }) => token.slice(token.indexOf(separator)) === from.slice(at));
  const isShared = (alike.length > 1 || entry.grouped) && alike.every(({ place }) => !comparePlaces(place, entry.place));
  return isShared ? { from: from.slice(at), to: to.slice(at) } : undefined;
}

function moveOf(from: string, to: string, { set: { grammar, catalog } }: SetOf): Move {
  // Where nothing covers its descendants, a token is no parent of those that happen to start like it.
  const isParent = grammar.parents || grammar.wildcard !== "off" || !catalog.tokens.has(from);
  const action = sharedAction(from, to, catalog, grammar.separator);
  return (name) => {
    const path = pathOf(name);
    if (action && path.slice(path.indexOf(grammar.separator)) === action.from) return name.slice(0, -action.from.length) + action.to;
    const moves = path === from || (isParent && path.startsWith(from + grammar.separator));
    return moves ? name.slice(0, name.length - path.length) + to + path.slice(from.length) : name;
  };
}

function refuseBadName(from: string, to: string, move: Move, { project, set }: SetOf): void {
  const { grammar, catalog } = set;
  if (project.error) throw new Refusal(`${labelOf(project, project.error.place)} cannot be read. Mend it first.`);
  if (set.judges && !catalog.under(from).length && !catalog.aliases.has(from)) throw new Refusal(`${quote(from)} is not in the catalog.`);
  const fault = malformation(to, grammar) ?? (/["'`\\\r\n<&|]|\$\{/.test(to) ? "it holds a character that would need escaping" : undefined);
  if (fault) throw new Refusal(`${quote(to)} is malformed: ${fault}.`);

  const names = set.judges
    ? [...catalog.tokens.keys(), ...catalog.aliases.keys()]
    : project.uses().flatMap((use) => (use.set === set.name && use.token) || []);
  const taken = new Set(names);
  for (const name of names.filter((one) => move(one) !== one)) {
    if (taken.has(move(name))) throw new Refusal(`${quote(move(name))} is taken.`);
    const naming =
      set.config.severities["token-naming"] === "off" || namingFault(name, grammar) ? undefined : namingFault(move(name), grammar);
    if (naming) throw new Refusal(naming);
  }
  const unread = project.index.all().find(([file, { error }]) => error && project.files.text(file).includes(from));
  if (unread) throw new Refusal(`${labelOf(project, unread[1].error!.place)} names it but does not parse. Mend it first.`);
}

/** The edit that makes a place give its new name, where it holds the whole name, its end, or the start of a template. */
function respell(place: Place, name: string, from: string, to: string, move: Move, { files }: Project): Edit[] {
  const written = files.slice(place);
  if (written === name) return [{ ...place, text: move(name) }];
  if (written.startsWith(`\`${from}`)) return [{ ...place, start: place.start + 1, end: place.start + 1 + from.length, text: to }];
  // `{ resource: [operations] }` writes the name in two parts.
  const lead = name.endsWith(written) ? name.slice(0, name.length - written.length) : undefined;
  if (!lead) return [];
  if (move(name).startsWith(lead)) return [{ ...place, text: move(name).slice(lead.length) }];
  const keys = [
    ...files
      .text(place.file)
      .slice(0, place.start)
      .matchAll(new RegExp(`(?<![\\w$-])${escapeRegExp(from)}(?=["']?\\s*:\\s)`, "g")),
  ];
  const start = keys.at(-1)?.index;
  if (start === undefined) return [];
  const needsQuotes = isCode(place.file) && !/^[a-z_$][\w$]*$/i.test(to) && !/["']/.test(files.text(place.file)[start - 1]!);
  return [{ ...place, start, end: start + from.length, text: needsQuotes ? `"${to}"` : to }];
}

function editsIn({ project, set }: SetOf, from: string, to: string, move: Move): Edit[] {
  const defined = [...mentionsInSet(set)].filter(({ kind }) => kind === "token");
  const repeated = set.catalog.repeats.map(({ token, place, lead }) => ({ name: token, place, lead }));
  const uses = project.uses().filter((use) => use.set === set.name);
  const used = uses.map(({ token, parts, literal, place, segments }) => ({
    name: token ?? parts?.join("*") ?? "",
    place: literal ?? place,
    segments,
  }));
  const all: (Named & Pick<Use, "segments">)[] = [...defined, ...repeated, ...used];
  return all.flatMap(({ name, place, lead, segments: apart }) => {
    if (move(name) === name) return [];
    if (lead) return halfEdits([lead, place], pathOf(name), pathOf(move(name)), set.grammar.separator, project.files);
    const text = project.files.text(place.file);
    // A key is one segment, and may need quotes for its new name.
    const isSpelled = project.files.slice(place) === name;
    const isKey = isSpelled && isCode(place.file) && !/["'`]/.test(text[place.start - 1] ?? "");
    const segments = apart?.[0]?.file === place.file && (apart.length > 1 || !isSpelled) ? apart : isKey ? [place] : undefined;
    return (
      (segments && segmentEdits(segments, name, move(name), set.grammar.separator, text)) ?? respell(place, name, from, to, move, project)
    );
  });
}

/** Renames a token with all that is beneath it, in every project that shares it. Throws a Refusal rather than change anyone's access. */
export function renameToken(mention: Mention, to: string, projects: Project[]): Renaming {
  const from = mention.isLead ? pathOf(mention.name).split(mention.set.grammar.separator, 1)[0]! : subjectOf(mention);
  if (from === to) return { edits: [], guesses: [] };
  const sharers = setsSharing(mention, projects).map((sharer) => ({ ...sharer, move: moveOf(from, to, sharer) }));
  for (const sharer of sharers) refuseBadName(from, to, sharer.move, sharer);

  const all = sharers.flatMap((sharer) => editsIn(sharer, from, to, sharer.move)).sort(comparePlaces);
  let edits = all.filter((edit, index) => !index || comparePlaces(all[index - 1]!, edit));
  const movesIn = (project: Project): Map<string, Move> =>
    new Map(sharers.filter((one) => one.project === project).map(({ set, move }) => [set.name, move]));
  const touched = [...new Set(sharers.map(({ project }) => project))];
  for (const project of touched) edits = withGenerated(project, edits, movesIn(project));
  for (const project of touched) verifyRename(project, edits, movesIn(project));

  const caveat = `The grants that your app stores elsewhere, as in a database, still name ${quote(from)}. Change them too.`;
  const guesses = otherStrings(from, sharers, edits);
  const places = someOf([...new Set(guesses.map((guess) => labelOf(touched[0]!, guess)))], MAX_NAMED);
  const leftBehind = guesses.length ? `${quote(from)} also stands as a string at ${places}. Change those that mean the token.` : undefined;
  return { edits, guesses, leftBehind, caveat: sharers.every(({ set }) => set.knowsGrants) ? undefined : caveat };
}
