import { endpointsOf, nameOfEndpoint } from "../../analysis/calls/endpoints.ts";
import { judgeLink, linksNear, linksTo, type WrittenLink } from "../../analysis/calls/links.ts";
import { answerFor, type Shown } from "../../analysis/guards/answer.ts";
import { append } from "../../base/memo.ts";
import { comparePlaces } from "../../base/place.ts";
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
  for (const target of endpoints.served.flatMap((served) => endpoints.entriesOf(served))) {
    const refuses = (): boolean => refusesAnyRole(endpoints.permitsOf(target));
    // Code that checks reach takes longer to read than its callers take to find.
    if (relevanceOf(project).reachesFile(target.route.file) || refuses()) yield* linksTo(target, project, refuses);
    yield [];
  }
}

/** A control's own component is asked first, since that is far quicker than finding where it is rendered. */
function faultsOf(link: WrittenLink, project: Project): Fault[] {
  const endpoints = endpointsOf(project);
  const permits = endpoints.permitsOf(link.target);
  const refused = refusedRolesOf(permits);
  if (!refused.length) return [];
  const { guard: conditions, alternatives } = judgeLink(link, project, "conditions");
  // Where data chooses between endpoints, a role may only ever get the one that lets it through.
  const hasWayOut = (set: TokenSet, role: Role): boolean =>
    [...alternatives].some((target) => answerFor(endpoints.permitsOf(target), set, [role]).access !== "no");
  const leavesNobody = (guard: Shown): boolean =>
    refused.every(({ set, role }) => answerFor(guard, set, [role]).access === "no" || hasWayOut(set, role));
  if (leavesNobody({ project, shown: conditions }) || leavesNobody({ project, shown: judgeLink(link, project, "state").guard })) return [];

  const { guard } = judgeLink(link, project, "project");
  const lacksData = lackingDataAt([link.control.tag, link.element], project);
  const isSpared = (set: TokenSet, role: Role): boolean => hasWayOut(set, role) || lacksData(set, role);
  return mayHold(guard) ? refusalsOf(guard, permits, project, isSpared).map((refusal) => ({ ...refusal, link })) : [];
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
  const byControl = new Map<string, Fault[]>();
  for (const links of areFew ? linksNear(files, project) : linksToRefusing(project)) {
    yield [];
    for (const link of links.filter(({ control }) => isWanted(control.tag.file))) {
      const faults = faultsOf(link, project);
      for (const fault of faults) append(byControl, `${link.control.tag.file} ${link.control.start}`, fault);
      yield [];
    }
  }
  yield [...byControl.values()].map(reportOf);
};
