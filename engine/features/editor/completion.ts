import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { ancestorsOf } from "../../policy/definitions/tokens.ts";
import { isNew, remember } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { counted } from "../../base/wording.ts";
import type { Expected } from "./expected.ts";
import { heldBy } from "./holders.ts";
import { isName } from "./segment-edits.ts";

interface Candidate {
  kind: "token" | "branch" | "role";
  label: string;
  description?: string;
  deprecated?: boolean;
  set: TokenSet;
}

export interface Completion extends Omit<Candidate, "set"> {
  text: string;
  /** The roles that hold it, where the set has roles. */
  holders?: string;
}

export interface Completions {
  /** What each completion replaces, and the part of that before the cursor. */
  place: Place;
  typed: string;
  /** Best first. */
  items: Completion[];
}

/** More than anyone scrolls through. Typing on narrows the list. */
const MAX_ITEMS = 1000;

function tokensOf(set: TokenSet, project: Project): Candidate[] {
  const listed = [...set.catalog.tokens.values()].map(({ token, description, deprecated }): Candidate => {
    return { kind: "token", label: token, description, deprecated: deprecated !== undefined, set };
  });
  if (set.config.library?.namesAreTokens)
    for (const { name, description } of set.roles.values()) listed.push({ kind: "role", label: name, description, set });
  if (set.judges && !set.vouching.length) return listed;
  // With no catalog, or beneath a wide grant, the vocabulary is what the code already asks for.
  const isGood = (token: string | null): token is string => !!token && (!set.judges || set.knows(token));
  const used = project.index.isWhole
    ? project.uses().flatMap(({ token, set: name }) => (name === set.name && isGood(token) ? token : []))
    : [];
  return [...listed, ...[...new Set(used)].sort().map((label): Candidate => ({ kind: "token", label, set }))];
}

/** Tokens, and before the first token of each branch the grants that cover the branch. */
function grantsOf(set: TokenSet, project: Project): Candidate[] {
  const { grammar, catalog } = set;
  const seen = new Set<string>();
  return tokensOf(set, project).flatMap((candidate) => {
    const branches = ancestorsOf(candidate.label, grammar.separator).filter((branch) => isNew(seen, branch));
    const wider = branches.flatMap((branch) => {
      const beneath = catalog.under(branch).length - +catalog.tokens.has(branch);
      const hasWildcard = grammar.wildcard !== "off" && (grammar.wildcard !== "resource" || !branch.includes(grammar.separator));
      const labels = [
        ...(grammar.parents && !catalog.tokens.has(branch) ? [branch] : []),
        ...(hasWildcard ? [`${branch}${grammar.separator}*`] : []),
      ];
      return labels.map((label): Candidate => ({
        kind: "branch",
        label,
        description: `${counted(beneath, "token")} beneath ${branch}`,
        set,
      }));
    });
    return [...wider, candidate];
  });
}

function halvesOf(set: TokenSet, half: Expected["half"], lead = ""): Candidate[] {
  const { separator } = set.grammar;
  return [...set.catalog.tokens.keys(), ...set.vouching.map(({ text }) => text)].flatMap((token): Candidate[] => {
    if (!token.startsWith(lead)) return [];
    const [segment, ...action] = token.slice(lead.length).split(separator);
    const resource = lead + segment;
    if (half === "action") return token.endsWith("*") ? [] : [{ kind: "branch", label: action.join(separator), set }];
    return [{ kind: "branch", label: resource, description: counted(set.catalog.under(resource).length, "action"), set }];
  });
}

function candidatesFor({ kind, sets, half, lead }: Expected, project: Project): Candidate[] {
  if (half) return sets.flatMap((set) => halvesOf(set, half, lead));
  if (kind !== "role") return sets.flatMap((set) => (kind === "token" ? tokensOf : grantsOf)(set, project));
  return sets.flatMap((set) =>
    [...set.roles.values()].map(({ name, description }): Candidate => ({ kind, label: name, description, set })),
  );
}

/** Lower is better: the start of the name, any part of it, then its letters in order. */
export function rank(name: string, typed: string): number | undefined {
  const at = name.indexOf(typed);
  if (at >= 0) return at ? 1 : 0;
  let from = 0;
  for (const letter of typed) if (!(from = name.indexOf(letter, from) + 1)) return undefined;
  return 2;
}

const holderLists = new WeakMap<TokenSet, Map<string, string | undefined>>();

function holdersOf({ kind, label, set }: Candidate): string | undefined {
  return kind === "token"
    ? remember(
        remember(holderLists, set, () => new Map()),
        label,
        () => heldBy(set, label),
      )
    : undefined;
}

export function completionsFor(expected: Expected, project: Project, offset: number): Completions {
  const { place, missingQuote, lead = "" } = expected;
  const text = project.files.text(place.file);
  const typed = text.slice(place.start, offset);
  const sign = expected.kind === "grant" && typed.startsWith("!") ? "!" : "";
  // To YAML, a bare `!` starts a tag.
  const quote = sign && !/["'`]/.test(text[place.start - 1]!) ? '"' : "";
  const wanted = typed.slice(sign.length).toLowerCase();
  const current = lead + text.slice(place.start, place.end);

  const ranked = new Map<string, [Candidate, number]>();
  for (const candidate of candidatesFor(expected, project)) {
    const { label, deprecated, set } = candidate;
    // What is no name cannot follow a dot.
    if (expected.bare === "member" && !isName(label.slice(lead.length))) continue;
    const order = label.startsWith(lead) ? rank(label.slice(lead.length).toLowerCase(), wanted) : undefined;
    const isOwnEcho = candidate.kind === "token" && label === current && !set.catalog.tokens.has(label) && project.usesOf(label).length < 2;
    if (order !== undefined && !ranked.has(label) && !isOwnEcho) ranked.set(label, [candidate, order + (deprecated ? 3 : 0)]);
  }
  const best = [...ranked.values()].sort((a, b) => a[1] - b[1]).slice(0, MAX_ITEMS);
  const items = best.map(([candidate]): Completion => {
    const { kind, label, description, deprecated } = candidate;
    const inserted = label
      .slice(lead.length)
      .replace(/["'`\\]/g, (mark) => (mark === "\\" || mark === text[place.start - 1] ? `\\${mark}` : mark));
    return {
      kind,
      label,
      description,
      deprecated,
      holders: holdersOf(candidate),
      text: expected.bare && !isName(inserted) ? `"${inserted}"` : quote + sign + inserted + (quote || missingQuote),
    };
  });
  return { place, typed, items };
}
