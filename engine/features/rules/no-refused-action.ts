import { endpointsOf, nameOfEndpoint } from "../../analysis/calls/endpoints.ts";
import { callersOf, elementsNear, judgeForUsers, judgeLocally, linksFrom, type WrittenLink } from "../../analysis/calls/links.ts";
import { answerFor } from "../../analysis/guards/answer.ts";
import { keyOfUsers, type User } from "../../analysis/guards/viewer.ts";
import { keptTablesOf } from "../../analysis/kept-tables.ts";
import { groupBy } from "../../base/memo.ts";
import { comparePlaces, compareText, type Place } from "../../base/place.ts";
import { topic } from "../../base/topics.ts";
import { quote } from "../../base/wording.ts";
import { mayHold } from "../../logic/decisions.ts";
import type { Role } from "../../policy/definitions/roles.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import type { Project } from "../../project/project.ts";
import { inBatch, wantedFiles } from "./batch.ts";
import type { Report, SteppedRule } from "./finding.ts";
import { hasChecks, lackingDataAt, type Refusal, refusalsOf, refusedRolesOf, refusesAnyRole } from "./refusal.ts";

/** Up to this many files are read from their elements on, which spares a look at every endpoint. */
const MAX_SINGLE_FILES = 30;

const MAX_SENTENCES = 3;

const [CALLERS, FAULTS] = [topic("callers"), topic("refused actions")];

type Element = WrittenLink["element"];

interface Fault extends Refusal {
  control: Pick<WrittenLink["control"], "tag" | "start">;
  endpoint: { name: string; at: Place };
  sentence: string;
}

/** The elements that may call an endpoint of one file's which refuses some role. */
function* callersOfRefusing(file: string, project: Project): Generator<void, Element[]> {
  const endpoints = endpointsOf(project);
  const found: Element[][] = [];
  for (const served of endpoints.served.filter(({ route }) => route.file === file)) {
    const refuses = (): boolean => endpoints.entriesOf(served).some((target) => refusesAnyRole(endpoints.permitsOf(target)));
    // The code of a route that is a file takes longer to read than its callers take to find.
    const callers = served.table.goesByFiles || refuses() ? yield* callersOf(served, project) : [];
    if (callers.length && refuses()) found.push(callers);
    yield;
  }
  return found.flat();
}

/** A link, with the refused roles that may yet be offered it. */
interface Suspect {
  link: WrittenLink;
  refused: User[];
}

/** A control's own component is asked first, since that is far quicker than finding where it is rendered. */
function suspectOf(link: WrittenLink, project: Project): Suspect {
  const refused = refusedRolesOf(endpointsOf(project).permitsOf(link.target));
  if (!refused.length) return { link, refused };
  const { guard, alternatives } = judgeLocally(link, project);
  const offered = { project, shown: guard };
  // Where data chooses between endpoints, a role may only ever get the one that lets it through.
  const hasWayOut = (set: TokenSet, role: Role): boolean =>
    [...alternatives].some((target) => answerFor(endpointsOf(project).permitsOf(target), set, [role]).access !== "no");
  const lacksData = lackingDataAt([link.control.tag, link.element], project);
  const isLeft = ({ set, role }: User): boolean =>
    answerFor(offered, set, [role]).access !== "no" && !hasWayOut(set, role) && !lacksData(set, role);
  return { link, refused: refused.filter(isLeft) };
}

function faultsOf({ link, refused }: Suspect, project: Project): Fault[] {
  const { guard } = judgeForUsers(link, project, refused);
  const isSpared = (set: TokenSet, role: Role): boolean => !refused.some((each) => each.set === set && each.role === role);
  const refusals = mayHold(guard) ? refusalsOf(guard, endpointsOf(project).permitsOf(link.target), project, isSpared) : [];
  const { control, target } = link;
  return refusals.map((refusal) => ({
    ...refusal,
    control: { tag: control.tag, start: control.start },
    endpoint: { name: nameOfEndpoint(target), at: target.entry.at },
    sentence: sentenceOf(link, refusal),
  }));
}

function sentenceOf({ control, event, target }: WrittenLink, { roles, cause }: Refusal): string {
  const verb = /Change$/.test(event) ? "use" : control.name === "form" ? "submit" : "press";
  return `${roles} can ${verb} ${control.label ? quote(control.label) : `<${control.name}>`}, but ${nameOfEndpoint(target)} ${cause}.`;
}

function reportOf(all: Fault[]): Report {
  const faults = all.toSorted((a, b) => comparePlaces(a.endpoint.at, b.endpoint.at));
  const { control, set } = faults[0]!;
  const related = new Map(faults.flatMap((fault) => fault.related).map((each) => [JSON.stringify(each), each]));
  return {
    message: [...new Set(faults.map(({ sentence }) => sentence))].slice(0, MAX_SENTENCES).join(" "),
    place: control.tag,
    siteStart: control.start,
    subject: [...new Set(faults.map((fault) => `${fault.endpoint.name} for ${fault.roles}`))].join("; "),
    set,
    related: [...related.values()],
  };
}

function* faultsAt(elements: Element[], project: Project, isWanted: (file: string) => boolean): Generator<void, Fault[]> {
  const links: WrittenLink[] = [];
  for (const element of elements) {
    links.push(...linksFrom(element, project).filter(({ control }) => isWanted(control.tag.file)));
    yield;
  }
  const suspects: Suspect[] = [];
  for (const link of links) {
    const suspect = suspectOf(link, project);
    if (suspect.refused.length) suspects.push(suspect);
    yield;
  }
  const faults: Fault[] = [];
  for (const suspect of [...groupBy(suspects, ({ refused }) => keyOfUsers(refused)).values()].flat()) {
    faults.push(...faultsOf(suspect, project));
    yield;
  }
  return faults;
}

function* faultsNear(files: string[], project: Project): Generator<Report[], Fault[]> {
  const faults: Fault[] = [];
  for (const file of files)
    faults.push(
      ...(yield* inBatch(project, FAULTS, file, () => faultsAt(elementsNear(file, project), project, (other) => other === file))),
    );
  return faults;
}

function* faultsOfCallers(servers: string[], wanted: string[] | undefined, project: Project): Generator<Report[], Fault[]> {
  const callers = new Map<string, Element>();
  for (const file of servers)
    for (const element of yield* inBatch(project, CALLERS, file, () => callersOfRefusing(file, project)))
      callers.set(`${element.file} ${element.start}`, element);
  const elements = [...callers.values()].sort((a, b) => compareText(a.file, b.file) || a.start - b.start);
  const [faults, files] = [[] as Fault[], wanted && new Set(wanted)];
  for (const batch of groupBy(elements, ({ file }) => file).values())
    faults.push(...(yield* inBatch(project, FAULTS, [batch, wanted], () => faultsAt(batch, project, (file) => files?.has(file) ?? true))));
  return faults;
}

export const noRefusedAction: SteppedRule = function* (project, isWanted) {
  if (!project.sets.some((set) => set.roles.size) || !hasChecks(project)) return;
  const servers = new Set(
    keptTablesOf(project).flatMap(({ routes }) => routes.flatMap(({ kind, file }) => (kind === "endpoint" ? file : []))),
  );
  if (!servers.size) return;
  const wanted = wantedFiles(project, isWanted);
  const faults = yield* wanted && wanted.length <= MAX_SINGLE_FILES
    ? faultsNear(wanted, project)
    : faultsOfCallers([...servers], wanted, project);
  yield [...groupBy(faults, ({ control }) => `${control.tag.file} ${control.start}`).values()].map(reportOf);
};
