import { endpointsOf, nameOfEndpoint } from "../../analysis/calls/endpoints.ts";
import { judgeForUsers, judgeLocally, linksNear, linksTo, type WrittenLink } from "../../analysis/calls/links.ts";
import { answerFor } from "../../analysis/guards/answer.ts";
import { keyOfUsers, type User } from "../../analysis/guards/viewer.ts";
import type { ListedEntry } from "../../analysis/routes/permitted.ts";
import { append, groupBy } from "../../base/memo.ts";
import { comparePlaces, compareText } from "../../base/place.ts";
import { quote } from "../../base/wording.ts";
import { mayHold } from "../../logic/decisions.ts";
import type { Role } from "../../policy/definitions/roles.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import type { Project } from "../../project/project.ts";
import { relevanceOf } from "../../project/relevance.ts";
import type { Report, SteppedRule } from "./finding.ts";
import { hasChecks, lackingDataAt, type Refusal, refusalsOf, refusedRolesOf, refusesAnyRole } from "./refusal.ts";

/** Up to this many files are read from their elements on, which spares a look at every endpoint. */
const MAX_SINGLE_FILES = 30;

const MAX_SENTENCES = 3;

interface Fault extends Refusal {
  link: WrittenLink;
}

function* linksToRefusing(project: Project): Generator<WrittenLink[]> {
  const endpoints = endpointsOf(project);
  for (const served of endpoints.served) {
    const refusing = (): ListedEntry[] => endpoints.entriesOf(served).filter((target) => refusesAnyRole(endpoints.permitsOf(target)));
    // Code that checks reach takes longer to read than its callers take to find.
    const isCostly = served.table.goesByFiles || relevanceOf(project).reachesFile(served.route.file);
    if (isCostly || refusing().length) yield* linksTo(served, project, refusing);
    yield [];
  }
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
  return refusals.map((refusal) => ({ ...refusal, link }));
}

function sentenceOf({ link: { control, event, target }, roles, cause }: Fault): string {
  const verb = /Change$/.test(event) ? "use" : control.name === "form" ? "submit" : "press";
  return `${roles} can ${verb} ${control.label ? quote(control.label) : `<${control.name}>`}, but ${nameOfEndpoint(target)} ${cause}.`;
}

function reportOf(all: Fault[]): Report {
  const faults = all.toSorted((a, b) => comparePlaces(a.link.target.entry.at, b.link.target.entry.at));
  const { link, set } = faults[0]!;
  const related = new Map(faults.flatMap((fault) => fault.related).map((each) => [JSON.stringify(each), each]));
  return {
    message: [...new Set(faults.map(sentenceOf))].slice(0, MAX_SENTENCES).join(" "),
    place: link.control.tag,
    siteStart: link.control.start,
    subject: [...new Set(faults.map((fault) => `${nameOfEndpoint(fault.link.target)} for ${fault.roles}`))].join("; "),
    set,
    related: [...related.values()],
  };
}

export const noRefusedAction: SteppedRule = function* (project, isWanted) {
  if (!project.sets.some((set) => set.roles.size) || !hasChecks(project) || !endpointsOf(project).served.length) return;
  const files = [...project.sourceFiles()].filter(isWanted);
  const areFew = files.length <= MAX_SINGLE_FILES && files.length < project.sourceFiles().size;
  const links: WrittenLink[] = [];
  for (const found of areFew ? linksNear(files, project) : linksToRefusing(project)) {
    links.push(...found.filter(({ control }) => isWanted(control.tag.file)));
    yield [];
  }
  // Controls that stand near each other share most of their work.
  links.sort((a, b) => compareText(a.element.file, b.element.file) || a.element.start - b.element.start);
  const suspects: Suspect[] = [];
  for (const link of links) {
    const suspect = suspectOf(link, project);
    if (suspect.refused.length) suspects.push(suspect);
    yield [];
  }
  const byControl = new Map<string, Fault[]>();
  for (const suspect of [...groupBy(suspects, ({ refused }) => keyOfUsers(refused)).values()].flat()) {
    const { tag, start } = suspect.link.control;
    for (const fault of faultsOf(suspect, project)) append(byControl, `${tag.file} ${start}`, fault);
    yield [];
  }
  yield [...byControl.values()].map(reportOf);
};
