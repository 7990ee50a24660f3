import { limitOf } from "../../base/limits.ts";
import { remember } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import type { Formula } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";
import type { ast } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { inRange } from "../../syntax/ranges.ts";
import { guardAt } from "../guards/elements.ts";
import type { ListedEntry } from "../routes/permitted.ts";
import { flowForCalls } from "./actions.ts";
import { Callers } from "./callers.ts";
import { ControlSearch, type Link } from "./controls.ts";
import { Requests } from "./requests.ts";

/** A link, with the element on which its handler is written. That is the control, or stands around it or above it. */
export interface WrittenLink extends Link {
  element: Pick<Place, "file" | "start">;
}

/** Elements share what was evaluated, until it has taken this many steps and the memory that goes with them. */
const MAX_KEPT_WORK = 1_500_000;

/** `local` takes each component as rendered, and knows nothing of its props. */
export function requestsFor(project: Project, reach: "local" | "project"): Requests {
  const shared = project.store.volatile<{ requests?: Requests }>(`requests ${reach}`, () => ({}));
  if ((shared.requests?.flow.evaluator.work ?? Infinity) > MAX_KEPT_WORK) shared.requests = new Requests(flowForCalls(project, reach));
  return shared.requests!;
}

function elementAt({ file, start }: WrittenLink["element"], { flow }: Requests): { node: ast.JSXElement; module: Module } | undefined {
  const module = flow.evaluator.reading.module(file);
  const [node] = module ? inRange(module.elements, { start, end: start + 1 }) : [];
  return node && { node, module: module! };
}

const isSame = (a: Link, b: Link): boolean =>
  a.target === b.target && a.control.start === b.control.start && a.control.tag.file === b.control.tag.file;

/** The links that start at one element. No guard is worked out for them. */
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

/** When a user can use a link's control so that it calls its endpoint. It is judged as an element's guard is. */
export function guardOfLink(link: WrittenLink, project: Project, reach: "local" | "project"): Formula {
  const requests = requestsFor(project, reach);
  const { node, module } = elementAt(link.element, requests)!;
  return guardAt(node, module, requests.flow, (frame) =>
    new ControlSearch(requests, { node, frame }, (other) => isSame(other, link)).ways(),
  );
}

/** The links to some endpoints, element by element. It also yields between the short steps of its search. */
export function* linksTo(targets: ListedEntry[], project: Project): Generator<WrittenLink[]> {
  const [callers, wanted] = [new Callers(project), new Set(targets)];
  for (const target of targets) for (const steps = callers.add(target); !steps.next().done;) yield [];
  for (const [file, starts] of callers.elements)
    for (const start of starts) yield linksFrom({ file, start }, project).filter(({ target }) => wanted.has(target));
}
