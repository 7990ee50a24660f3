import { limitOf, LIMITS } from "../../base/limits.ts";
import { once, remember } from "../../base/memo.ts";
import { holds, type Place } from "../../base/place.ts";
import type { Recorder } from "../../base/store.ts";
import { mayHold, permissionPart } from "../../logic/decisions.ts";
import {
  allOf,
  and,
  anyOf,
  assuming,
  FALSE,
  type Formula,
  hasPermissions,
  ifElse,
  isWays,
  labelled,
  LOOKING,
  not,
  or,
  TRUE,
  unresolved,
} from "../../logic/formula.ts";
import { labelsIn } from "../../logic/labels.ts";
import type { Project } from "../../project/project.ts";
import { ancestorOf, type ast, nameOfKey, type Node } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { renderOf } from "../../eval/components.ts";
import type { Frame } from "../../eval/frame.ts";
import { fromPlugins } from "../../eval/plugin.ts";
import { equals, truthy } from "../../eval/conditions.ts";
import { member, memberAt } from "../../eval/objects.ts";
import { foldChoices, literal, type Plain } from "../../eval/value.ts";
import { IS_NO_CONTROL } from "../flow/events.ts";
import { Flow, type Reach } from "../flow/flow.ts";
import { type Cloned, clonesOn, displayed } from "../flow/jsx.ts";
import { doubtsOfWrapper, guardOfPackage } from "../flow/packages.ts";
import { ARRIVED, under, type Ways } from "../flow/path.ts";
import { guardOfRendered, HOST_CONTROL } from "../markup/controls.ts";
import { ifRelevant } from "../markup/presence.ts";
import { hostNameOf, propsOf, tagOf, typeOf, whenDisabled } from "../markup/tags.ts";
import { writtenLabel } from "../markup/visible-label.ts";
import type { Plugin } from "../plugin.ts";
import { gateOfElement, guardOf, isSameProp } from "./gates.ts";
import { withRivalsDoubted } from "./subjects.ts";

/** An element with its guard. */
export interface Guarded {
  project: Project;
  flow: Flow;
  node: ast.JSXElement;
  name: string;
  /** The whole element. */
  place: Place;
  /** Its name in the opening tag. */
  tag: Place;
  /** What a user would call it, such as a button's text. */
  readonly label: string | undefined;
  /** The element around it in the source. */
  readonly parent: Guarded | undefined;
  /** When it is on the page, or with LOOKING false, when it can be used. */
  readonly shown: Formula;
  /** Permissions have a say. */
  readonly isGuarded: boolean;
  /** A guard starts here, rather than at an element around it or where its component is rendered. */
  readonly isGate: boolean;
}

export interface ElementOptions {
  /** Ignore where the component is rendered, and what is passed to it. */
  local?: boolean;
}

const isElement = (node: Node): node is ast.JSXElement => node.type === "JSXElement";

/** What a tag's type adds: all that the app's own component renders, or the props of a package's. */
function guardOfType(element: ast.JSXElement, frame: Frame, flow: Flow): Formula {
  if (flow.reach === "file" || hostNameOf(element)) return TRUE;
  const ofType = (type: Plain): Formula => {
    if (renderOf(type, propsOf(element, frame), frame)) return and(doubtsOfWrapper(type, flow), guardOfRendered(element, frame, flow));
    const tag = tagOf(type, element, frame);
    return tag.host || fromPlugins(frame, (plugin: Plugin) => plugin.flow?.intoTag?.(tag, [{ kind: "key", key: "children" }], flow))
      ? TRUE
      : guardOfPackage(tag, undefined, flow);
  };
  return foldChoices(typeOf(element, frame), ofType, ifElse);
}

/** What the element's own attributes add. A gate with a fallback shows something either way. */
function ownGuard(element: ast.JSXElement, frame: Frame, flow: Flow): Formula {
  const gate = gateOfElement(element, frame, flow.project);
  const isFallback = (part: Node): boolean =>
    part.type === "JSXAttribute" && isSameProp(nameOfKey(part.name, false)!, gate!.check.fallback ?? "fallback");
  const hasFallback = gate?.check.effect === "hides" && element.openingElement.attributes.some(isFallback);
  const disabled = frame.evaluator.semantics.isPlain?.(element.openingElement, frame)
    ? FALSE
    : ifRelevant(whenDisabled({ element, frame }), FALSE);
  return and(
    gate ? (hasFallback ? TRUE : guardOf(gate)) : guardOfType(element, frame, flow),
    disabled === FALSE ? TRUE : or(not(disabled), LOOKING),
  );
}

/** What the conventional props ask that an element gets when it is copied. */
function guardOfClone({ props, at }: Cloned, way: Formula, frame: Frame): Formula {
  const isSet = (name: string): Formula => truthy(member(props, name, frame), frame);
  const isUnshown = equals(memberAt(props, ["style", "display"], frame), literal("none", at), frame);
  const disabled = and(or(isSet("disabled"), isSet("isDisabled")), permissionPart(way));
  return and(labelled(not(or(isSet("hidden"), isUnshown)), at), disabled === FALSE ? TRUE : or(labelled(not(disabled), at), LOOKING));
}

/** When `body` arrives, over all the calls that reach a node. Past a limit, the guard is unresolved. */
export function guardAt(node: Node, module: Module, flow: Flow, body: (frame: Frame) => Ways): Formula {
  try {
    flow.begin();
    const ways = flow.apart("ui", () => flow.at(node, flow.evaluator.top(module), body));
    return withRivalsDoubted(flow.evaluator.semantics.project ? alone(flow.state.resolveWays(ways)) : anyOf(ways));
  } catch (error) {
    return unresolved({ kind: "limit", limit: limitOf(error) }, module.place(node));
  }
}

const alone = (guard: Formula): Formula => (isWays(guard) && guard.parts.length === 1 ? guard.parts[0]! : guard);

const ownGuardIn = (element: ast.JSXElement, frame: Frame, flow: Flow): Formula =>
  flow.memo(frame, element, "own guard", () => ownGuard(element, frame, flow));

/** The ways of an element in one run of its code. */
export const waysOfElement = (element: ast.JSXElement, frame: Frame, flow: Flow, ways = displayed(element, frame, flow)): Ways =>
  under(
    ownGuardIn(element, frame, flow),
    ways.map((way) => and(way, ...clonesOn(way).map((clone) => guardOfClone(clone, way, frame)))),
  );

export function asControl(guard: Formula, element: ast.JSXElement): Formula {
  const host = hostNameOf(element);
  return assuming(guard, IS_NO_CONTROL, !!host && !HOST_CONTROL.test(host));
}

function shownOf(element: ast.JSXElement, module: Module, flow: Flow): Formula {
  const own = (frame: Frame): Formula => ownGuardIn(element, frame, flow);
  let isLost = true;
  const shown = guardAt(element, module, flow, (frame) => {
    const ways = displayed(element, frame, flow);
    isLost &&= !ways.length;
    return waysOfElement(element, frame, flow, ways);
  });
  // Nothing that we can see uses the element, so the code around it has to do.
  const whole =
    !isLost || shown.kind === "unresolved"
      ? shown
      : guardAt(element, module, flow, (frame) => under(allOf([own(frame), ...gatesAround(element, frame, flow)]), ARRIVED));
  return hasPermissions(whole) || mayHold(whole) ? asControl(whole, element) : FALSE;
}

function gatesAround(node: Node, frame: Frame, flow: Flow): Formula[] {
  const outer = ancestorOf(node, isElement);
  if (!outer) return [];
  const gate = gateOfElement(outer, frame.around(outer), flow.project);
  const isChild = node.start >= outer.openingElement.end;
  return [
    ...gatesAround(outer, frame, flow),
    ...(gate ? [isChild ? guardOf(gate) : unresolved("it is never used", frame.module.place(node))] : []),
  ];
}

/** The elements of one file, each worked out when it is first asked about. */
export class Elements {
  private readonly flow: Flow;
  private readonly module: Module;
  private readonly known = new Map<Node, Guarded>();

  constructor(module: Module, flow: Flow) {
    this.flow = flow;
    this.module = module;
  }

  all(): Guarded[] {
    return this.module.elements.toSorted((a, b) => a.start - b.start).map((element) => this.of(element));
  }

  at(offset: number): Guarded | undefined {
    const around = this.module.elements.filter((element) => holds(element, offset) && offset < element.end);
    const innermost = around.sort((a, b) => b.start - a.start || a.end - b.end)[0];
    return innermost && this.of(innermost);
  }

  of(element: ast.JSXElement): Guarded {
    return remember(this.known, element, () => {
      const { module, flow } = this;
      const { name } = element.openingElement;
      const shown = once(() =>
        flow.record(() =>
          this.plausible(
            element,
            flow.evaluator.atMost(LIMITS.elementSteps, () => shownOf(element, module, flow)),
          ),
        ),
      );
      const label = once(() => flow.record(() => writtenLabel(element, module, flow.evaluator.reading)));
      const parent = (): Guarded | undefined => {
        const outer = ancestorOf(element, isElement);
        return outer && this.of(outer);
      };
      const isGate = (): boolean => {
        const statement = module.program.body.find((top) => holds(top, element.start)) ?? element;
        const inherited = new Set(labelsIn(parent()?.shown ?? TRUE).map(({ key }) => key));
        return labelsIn(shown()).some(({ key, at }) => !inherited.has(key) && at.file === module.file && holds(statement, at.start));
      };
      return {
        project: flow.project,
        flow,
        node: element,
        name: module.source(name),
        place: module.place(element),
        tag: module.place(name),
        get label() {
          return label();
        },
        get parent() {
          return parent();
        },
        get shown() {
          return shown();
        },
        get isGuarded() {
          return hasPermissions(shown());
        },
        get isGate() {
          return isGate();
        },
      };
    });
  }

  /**
   * A prop that no site passes may yet come from `cloneElement` or a default, so its absence alone does not hide an element.
   * When the sites are past a limit, the component's own guard still says who never sees it.
   */
  private plausible(element: ast.JSXElement, shown: Formula): Formula {
    const isOverLimit = shown.kind === "unresolved" && shown.at.start === element.start && shown.at.file === this.module.file;
    if ((shown !== FALSE && !isOverLimit) || this.flow.reach !== "project") return shown;
    const local = elementsOf(this.flow.project, this.module.file, "local")?.at(element.start)?.shown ?? FALSE;
    if (isOverLimit) return allOf([local, shown]);
    return hasPermissions(local) ? allOf([local, unresolved("no render site that we found shows it", this.module.place(element))]) : local;
  }
}

/** The work on one reach's guards. It holds until a file that it has read changes, or what permissions reach in one. */
interface Shared {
  record: Recorder;
  flow?: Flow;
  byFile: Map<string, Elements | undefined>;
}

function elementsOf(project: Project, file: string, reach: Reach): Elements | undefined {
  const { store } = project;
  const shared = store.local<Shared>(`elements ${reach}`, () => ({ record: store.recorder(), byFile: new Map() }));
  return shared.record(() => {
    if (!shared.byFile.has(file) && (shared.flow?.evaluator.isSpent ?? true)) {
      shared.flow = new Flow(project, reach);
      shared.byFile.clear();
    }
    return remember(shared.byFile, file, () => {
      const module = shared.flow!.evaluator.reading.module(file);
      return module && new Elements(module, shared.flow!);
    });
  });
}

/** The innermost element at an offset. Undefined also when the file does not parse. */
export const elementAt = (project: Project, file: string, offset: number, { local }: ElementOptions = {}): Guarded | undefined =>
  elementsOf(project, file, local ? "local" : "project")?.at(offset);

/** In source order. */
export const elementsIn = (project: Project, file: string, { local }: ElementOptions = {}): Guarded[] =>
  elementsOf(project, file, local ? "local" : "project")?.all() ?? [];
