import { pathOf } from "../../policy/definitions/grants.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import type { GrantEntry } from "../../policy/definitions/types.ts";
import { append } from "../../base/memo.ts";
import { holds, type Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { expectedAt } from "./expected.ts";

/** One place that names a token or a role. */
export interface Mention {
  kind: "token" | "role";
  /** `constant`: the string behind a constant that a check uses. */
  as: "definition" | "alias" | "grant" | "extends" | "check" | "constant";
  /** As it is meant: a grant keeps its `!`, and an alias is not resolved. */
  name: string;
  set: TokenSet;
  place: Place;
  grant?: GrantEntry;
  /** Where its resource is written, for a token in two halves. */
  lead?: Place;
  /** It was found by that half, which is then its `place`. */
  isLead?: boolean;
}

export function* mentionsInSet(set: TokenSet): Generator<Mention> {
  for (const { token, place, lead, aliases, origin } of set.catalog.tokens.values()) {
    if (origin !== "granted") yield { kind: "token", as: "definition", name: token, set, place, lead };
    for (const alias of aliases) yield { kind: "token", as: "alias", set, ...alias };
  }
  for (const role of set.roles.values()) {
    yield { kind: "role", as: "definition", name: role.name, set, place: role.place };
    for (const parent of role.extends) yield { kind: "role", as: "extends", set, ...parent };
    for (const grant of role.conditional ?? []) yield { kind: "token", as: "grant", set, ...grant };
    for (const grant of role.own) yield { kind: "token", as: "grant", name: grant.text, set, place: grant.place, lead: grant.lead, grant };
  }
}

/** What the catalog and roles say in one file. Nothing while they are broken, since the last good places may have moved. */
export function definitionsIn(project: Project, file: string): Mention[] {
  if (project.error) return [];
  const grouped = project.store.query("mentions in definitions", () => {
    const groups = new Map<string, Mention[]>();
    for (const set of project.sets) for (const mention of mentionsInSet(set)) append(groups, mention.place.file, mention);
    return groups;
  });
  return grouped.get(file) ?? [];
}

export function checksIn(project: Project, file: string, soFar = false): Mention[] {
  if (!project.governs(file)) return [];
  const { uses, roleUses } = project.facts(file, soFar);
  return [
    ...uses.flatMap(({ token, set, place, segments }): Mention[] =>
      token
        ? [
            {
              kind: "token",
              as: "check",
              name: token,
              set: project.set(set),
              place,
              lead: segments?.length === 2 ? segments[0] : undefined,
            },
          ]
        : [],
    ),
    ...roleUses.flatMap(({ role, set: asked, place }) =>
      project.sets
        .filter((set) => set.roles.has(role) && (asked ?? set.name) === set.name)
        .map((set): Mention => ({ kind: "role", as: "check", name: role, set, place })),
    ),
  ];
}

function constantsIn(project: Project, file: string): Mention[] {
  return project.store.query(`constants in ${file}`, () =>
    project
      .uses()
      .flatMap(({ token, set, literal }): Mention[] =>
        token && literal?.file === file ? [{ kind: "token", as: "constant", name: token, set: project.set(set), place: literal }] : [],
      ),
  );
}

function halfTypedAt(project: Project, file: string, offset: number): Mention[] {
  const isBroken = project.governs(file) ? !!project.facts(file, true).error : !!project.error;
  const { kind, sets = [], place, lead = "" } = (isBroken ? expectedAt(project, file, offset) : undefined) ?? {};
  if (!place || place.start === place.end) return [];
  const name = lead + project.files.slice(place);
  if (kind === "role") return sets.filter((set) => set.roles.has(name)).map((set) => ({ kind, as: "check", name, set, place }));
  return project.setsFor(name, sets).map((set) => ({ kind: "token", as: kind === "grant" ? "grant" : "check", name, set, place }));
}

/** The mentions whose resource is spelled out apart in this file, placed there. */
const byLeads = (mentions: Mention[], file: string, { files }: Project): Mention[] =>
  mentions.flatMap(({ lead, ...mention }) =>
    lead?.file === file && pathOf(mention.name).startsWith(files.slice(lead) + mention.set.grammar.separator)
      ? { ...mention, place: lead, isLead: true }
      : [],
  );

/** What stands at an offset: several mentions when a constant has several values or sets share a name. See `Project.facts` for `soFar`. */
export function mentionsAt(project: Project, file: string, offset: number, soFar = false): Mention[] {
  if (!project.usable) return [];
  const finders = [
    () => definitionsIn(project, file),
    () => checksIn(project, file, soFar),
    () => byLeads([...definitionsIn(project, file), ...checksIn(project, file, soFar)], file, project),
    () => halfTypedAt(project, file, offset),
    () => (soFar ? [] : constantsIn(project, file)),
  ];
  for (const find of finders) {
    const here = find().filter(({ place }) => holds(place, offset));
    const width = Math.min(...here.map(({ place }) => place.end - place.start));
    const innermost = here.filter(({ place }) => place.end - place.start === width);
    const distinct = innermost.filter(
      ({ name, set }, index) => innermost.findIndex((other) => other.name === name && other.set === set) === index,
    );
    if (distinct.length) return distinct;
  }
  return [];
}
