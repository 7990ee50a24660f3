import { limitOf } from "../../base/limits.ts";
import { remember } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import type { Frame } from "../../eval/frame.ts";
import { anyOf, FALSE, type Formula } from "../../logic/formula.ts";
import { graphOf } from "../../project/module-graph.ts";
import type { Project } from "../../project/project.ts";
import { type ast, lastName, type Node } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { Reading } from "../../syntax/modules.ts";
import { inRange } from "../../syntax/ranges.ts";
import type { Flow } from "../flow/flow.ts";
import { isShipped } from "../flow/imports.ts";
import type { Ways } from "../flow/path.ts";
import { guardAt } from "../guards/elements.ts";
import { audienceOf, keyOfUsers, type User } from "../guards/viewer.ts";
import type { ListedEntry } from "../routes/permitted.ts";
import { flowForCalls } from "./actions.ts";
import { Callers } from "./callers.ts";
import { ControlSearch, type Link } from "./controls.ts";
import { endpointsOf, type Served } from "./endpoints.ts";
import { Requests } from "./requests.ts";

/** A link, with the element on which its handler is written. That is the control, or stands around it or above it. */
export interface WrittenLink extends Link {
  element: Pick<Place, "file" | "start">;
}

/** All that one question may take. A rule asks hundreds, and has nothing to say of one that it gives up. */
const MAX_WORK = 700_000;

const MAX_IMPORTERS = 30;

/** `local` takes each component as rendered, and knows nothing of its props. */
export function requestsFor(project: Project, reach: "local" | "project", users: User[] = []): Requests {
  const shared = project.store.volatile<{ requests?: Requests; users?: string }>(`requests ${reach}`, () => ({}));
  if (!shared.requests || shared.requests.flow.evaluator.isSpent || shared.users !== keyOfUsers(users))
    shared.requests = new Requests(flowForCalls(project, reach, audienceOf(users)));
  shared.users = keyOfUsers(users);
  const { evaluator } = shared.requests.flow;
  evaluator.ceiling = evaluator.work + MAX_WORK;
  return shared.requests;
}

function elementAt({ file, start }: WrittenLink["element"], { flow }: Requests): { node: ast.JSXElement; module: Module } | undefined {
  const module = flow.evaluator.reading.module(file);
  const [node] = module ? inRange(module.elements, { start, end: start + 1 }) : [];
  return node && { node, module: module! };
}

const isSame = (a: Link, b: Link): boolean =>
  a.target === b.target && a.control.start === b.control.start && a.control.tag.file === b.control.tag.file;

/** The links that start at one element. No guard is worked out for them, so one may be in a branch that never runs. */
export function linksFrom(element: WrittenLink["element"], project: Project): WrittenLink[] {
  const find = (): WrittenLink[] => {
    const requests = requestsFor(project, "local");
    const { node, module } = elementAt(element, requests) ?? {};
    const { flow } = requests;
    const links: WrittenLink[] = [];
    const note = (link: Link): boolean => !links.some((other) => isSame(other, link)) && !links.push({ ...link, element });
    try {
      flow.begin();
      if (node)
        flow.apart("ui", () =>
          flow.at(node, flow.evaluator.top(module!), (frame) => new ControlSearch(requests, { node, frame }, note).ways()),
        );
    } catch (error) {
      limitOf(error);
    }
    return links;
  };
  const known = project.store.volatile("links", () => new Map<string, WrittenLink[]>());
  return remember(known, `${element.file} ${element.start}`, find);
}

export interface JudgedLink {
  /** When a user can use the control so that it calls its endpoint. It is judged as an element's guard is. FALSE past the cap. */
  guard: Formula;
  /** The endpoints that the control may write to instead, as its data has it. */
  alternatives: Set<ListedEntry>;
}

function guardWithoutState(node: Node, module: Module, flow: Flow, body: (frame: Frame) => Ways): Formula {
  try {
    flow.begin();
    return anyOf(flow.apart("ui", () => flow.at(node, flow.evaluator.top(module), body)));
  } catch (error) {
    limitOf(error);
    return FALSE;
  }
}

function judge(link: WrittenLink, requests: Requests, guardOf: typeof guardAt): JudgedLink {
  const { node, module } = elementAt(link.element, requests)!;
  const alternatives = new Set<ListedEntry>();
  const guard = guardOf(node, module, requests.flow, (frame) => {
    const search = new ControlSearch(requests, { node, frame }, (other) => isSame(other, link));
    const ways = search.ways();
    for (const target of search.alternatives) alternatives.add(target);
    return ways;
  });
  const { work, ceiling } = requests.flow.evaluator;
  return { guard: work > ceiling ? FALSE : guard, alternatives };
}

/** By the conditions in the control's own component. It lets in more users than the whole project does, never fewer. */
export const judgeLocally = (link: WrittenLink, project: Project): JudgedLink =>
  judge(link, requestsFor(project, "local"), guardWithoutState);

/** With its state and render sites. The guard holds for these users alone. */
export const judgeForUsers = (link: WrittenLink, project: Project, users: User[]): JudgedLink =>
  judge(link, requestsFor(project, "project", users), guardAt);

/** The elements that may call an endpoint of one route. It yields between the short steps of its search. */
export function* callersOf(served: Served, project: Project): Generator<void, WrittenLink["element"][]> {
  const callers = new Callers(project, new Reading(project.modules));
  yield* callers.find(served);
  return [...callers.elements].flatMap(([file, starts]) => starts.map((start) => ({ file, start })));
}

/** The links to the endpoints of one route, element by element. `wanted` is asked only when some element may call one. */
export function* linksTo(served: Served, project: Project, wanted: () => ListedEntry[]): Generator<WrittenLink[]> {
  const search = callersOf(served, project);
  let step = search.next();
  for (; !step.done; step = search.next()) yield [];
  const targets = step.value.length ? wanted() : [];
  for (const element of targets.length ? step.value : [])
    yield linksFrom(element, project).filter(({ target }) => targets.includes(target));
}

/** The tags in other files that render the components of one. A component that many files use is reported at their own tags. */
function* sitesOf(home: string, project: Project, reading: Reading): Generator<WrittenLink["element"]> {
  const importers = graphOf(project).importsOf(home);
  for (const { file, local } of importers.length > MAX_IMPORTERS ? [] : importers) {
    const module = isShipped(file, project) ? reading.module(file) : undefined;
    for (const { start, openingElement } of module?.elements ?? [])
      if (module!.source(openingElement.name) === local) yield { file, start };
  }
}

/** The elements whose links may have their controls in a file. A handler is written in its control's file, or where that is rendered. */
export function elementsNear(file: string, project: Project): WrittenLink["element"][] {
  const reading = new Reading(project.modules);
  const elements = reading.module(file)?.elements ?? [];
  return elements.length && isShipped(file, project)
    ? [...elements.map(({ start }) => ({ file, start })), ...sitesOf(file, project, reading)]
    : [];
}

/** The links of one element: as their control, or as the element on which their handler is written. */
export function linksOfControl({ file, start }: WrittenLink["element"], project: Project): WrittenLink[] {
  const reading = new Reading(project.modules);
  const around = reading.module(file)?.elements.filter((element) => element.start <= start && start < element.end) ?? [];
  const hasHandler = ({ openingElement: { attributes } }: ast.JSXElement): boolean =>
    attributes.some((part) => part.type === "JSXAttribute" && /^(on[A-Z]|action$|formAction$)/.test(lastName(part.name) ?? ""));
  const isOwn = ({ control, element }: WrittenLink): boolean =>
    (control.tag.file === file && control.start === start) || (element.file === file && element.start === start);
  const holders = around.filter((element) => element.start === start || hasHandler(element));
  if (!holders.some(({ openingElement }) => openingElement.attributes.length) || !endpointsOf(project).served.length) return [];
  const own = holders.flatMap((holder) => linksFrom({ file, start: holder.start }, project)).filter(isOwn);
  return own.length || !holders.some(hasHandler)
    ? own
    : [...sitesOf(file, project, reading)].flatMap((site) => linksFrom(site, project)).filter(isOwn);
}
