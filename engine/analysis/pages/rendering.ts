import { sameItems } from "../../base/equality.ts";
import { remember } from "../../base/memo.ts";
import { and, FALSE, type Formula, not, or, TRUE, unresolved } from "../../logic/formula.ts";
import { summaryOf } from "../../syntax/summary.ts";
import { graphOf } from "../../project/module-graph.ts";
import type { Project } from "../../project/project.ts";
import type { ast } from "../../syntax/ast.ts";
import { inRange } from "../../syntax/ranges.ts";
import { returnedBy } from "../../eval/calls.ts";
import { renderOf } from "../../eval/components.ts";
import { whenThrows } from "../../eval/control.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import { childrenIn } from "../../eval/objects.ts";
import { branchesOf, type Entry, list, type ObjectValue, objectOf, type Plain, type Value } from "../../eval/value.ts";
import type { Flow } from "../flow/flow.ts";
import { doubtsOfWrapper, guardOfPackage } from "../flow/packages.ts";
import { mayTurnOnPermissions } from "../flow/state.ts";
import { gateOfElement, guardOf } from "../guards/gates.ts";
import { presenceOf } from "../markup/presence.ts";
import { propsOf, type Tag, tagOf, typeOf } from "../markup/tags.ts";
import { casesOf, refusal, type Stop, under } from "../routes/stops.ts";
import { onlyIf, redirectTo } from "./admission.ts";
import { admissionDespite, departuresIn } from "./departures.ts";
import { madeFrom, readAnyway } from "./exits.ts";
import type { ClientRouter, View } from "./tree.ts";

/** Components are followed this deep. */
const MAX_NESTING = 48;

export type RouterMarkup = Pick<ClientRouter, "isOutlet" | "redirectOf" | "viewOf" | "navigationOf">;

/** What a search looks for. */
export interface Wanted {
  /** For a value, or for a tag's type. */
  is(value: Value, element?: ast.JSXElement): boolean;
  /** The files whose components may render it without being given it. */
  files?: Set<string>;
}

export interface Found {
  when: Formula;
  value: Value;
  tag?: Tag;
  /** The component that renders it. */
  parent: Frame;
}

/** The files that hold one of some words, or with `from` that import one from there, and those that import such a file, however indirectly. */
export function filesLeadingTo(words: string[], project: Project, from?: RegExp): Set<string> {
  const takes = (file: string): boolean =>
    !from ||
    summaryOf(file, project.modules).imports.some(
      ({ specifier, name }) => from.test(specifier) && [...words, "*", "default"].includes(name),
    );
  // A file that hands on a whole package names nothing of it.
  const handing = (): string[] =>
    from ? project.mentions.of("export").filter((file) => /export \* from ["'][@\w]/.test(project.files.text(file))) : [];
  return project.store.volatile(
    `files leading to ${words} ${from}`,
    () => {
      const files = new Set([...words.flatMap((word) => project.mentions.of(word)), ...handing()].filter(takes));
      for (const file of files) for (const edge of graphOf(project).importsOf(file)) files.add(edge.file);
      return files;
    },
    sameItems,
  );
}

const pinned = new WeakMap<ObjectValue, ObjectValue>();

/** A tag's props, whose children are the same value each time, so that they can be looked for. */
export function givenProps({ node, frame }: Site<ast.JSXElement>): ObjectValue {
  const props = propsOf(node, frame);
  return remember(pinned, props, () => {
    const children = props.get("children");
    return { ...props, get: (key) => (key === "children" ? children : props.get(key)) };
  });
}

export const siteOf = (value: Value): Site<ast.JSXElement> | undefined =>
  value.kind === "element" && value.site?.node.type === "JSXElement" ? (value.site as Site<ast.JSXElement>) : undefined;

/** What a value shows in its own place, with no component between. */
export function partsOf(value: Plain): Value | undefined {
  if (value.kind === "function")
    return inRange(value.frame.module.elements, value.node).length ? returnedBy(value.frame.anyCall(value.node)) : undefined;
  const { node, frame } = (value.kind === "element" && value.site) || {};
  if (node?.type !== "JSXFragment") return undefined;
  const children = childrenIn(node).map((child) => evaluate(child, frame!));
  return children.length === 1 ? children[0] : list(children, value.at);
}

function slotsOf(site: Site<ast.JSXElement>, isHost: boolean): Pick<Entry, "key" | "value">[] {
  const props = givenProps(site);
  const others = isHost ? [] : props.entries().filter(({ key }) => !/^(on[A-Z]|children$|class|style$|sx$|key$)/.test(key));
  return [...(props.get("children") ? [{ key: "children", value: () => props.get("children")! }] : []), ...others];
}

/** Renders a route's view, down through the app's own components, and notes what turns the visitor away meanwhile. */
export class Rendering {
  readonly flow: Flow;
  readonly router: RouterMarkup;
  readonly stops: Stop[] = [];
  readonly departures: Stop[] = [];
  /** That no check sends the browser elsewhere while the view shows, or lies where we did not look. */
  stays = TRUE;
  private readonly holding = new Map<Wanted, Map<Value, boolean>>();

  constructor(flow: Flow, router: RouterMarkup) {
    this.flow = flow;
    this.router = router;
  }

  /** Runs one of the app's own components. Undefined for a package's. */
  enter(type: Plain, props: Value, when: Formula, parent: Frame, site?: Site): { result: Value; when: Formula; frame: Frame } | undefined {
    const render = renderOf(type, props, parent);
    if (!render?.fn.node.body) return undefined;
    let depth = 0;
    for (let above: Frame | undefined = parent; above; above = above.invoker, depth++)
      if (site && above.site?.node === site.node) return undefined;
    if (depth > MAX_NESTING) {
      const doubt = this.flow.pastLimit("it is nested too deep to follow", render.fn.at, render.fn.frame);
      return void (this.stays = and(this.stays, or(not(when), doubt ?? TRUE)));
    }
    const frame = render.fn.frame.call(render.fn.node, render.args, parent, { site });
    const throws = whenThrows(frame);
    if (mayTurnOnPermissions(throws)) this.stops.push(refusal({ kind: "throw" }, render.fn.at, and(when, throws)));
    for (const stop of departuresIn(frame, this.router)) this.depart(stop, when);
    return { result: readAnyway(returnedBy(frame), frame), when: and(when, not(throws), doubtsOfWrapper(type, this.flow)), frame };
  }

  /** A redirect that comes while the content shows. */
  depart(stop: Stop, around: Formula): void {
    const { passes, stops } = onlyIf(around, admissionDespite(stop, this.flow));
    this.departures.push(...stops);
    this.stays = and(this.stays, passes);
  }

  /** Where a view renders what is wanted. */
  search(view: View, wanted: Wanted, visit: Frame): Found[] {
    if ("element" in view) return this.searchIn(view.element, wanted, TRUE, visit);
    return casesOf(view.component, visit).flatMap(([type, when]): Found[] => {
      if (wanted.is(type)) return [{ when, value: type, parent: visit }];
      const inner = this.enter(type, view.props?.(visit) ?? objectOf([], type.at), when, visit);
      return inner ? this.searchIn(inner.result, wanted, inner.when, inner.frame) : [];
    });
  }

  searchIn(value: Value, wanted: Wanted, when: Formula, parent: Frame): Found[] {
    if (when === FALSE) return [];
    if (wanted.is(value)) return [{ when, value, parent }];
    const within = (part: Value, there: Formula): Found[] => this.searchIn(part, wanted, and(when, there), parent);
    if (value.kind === "choice") return [...within(value.then, value.when), ...within(value.otherwise, not(value.when))];
    if (value.kind === "list") return value.items.flatMap((item) => within(item.value, item.when));
    const site = siteOf(value);
    if (!site) return this.looseIn(value, parent).flatMap((part) => within(part, TRUE));
    const shown = and(when, presenceOf(site.node, site.frame, this.flow));
    return casesOf(typeOf(site.node, site.frame), parent).flatMap(([type, isType]) =>
      this.searchTag(tagOf(type, site.node, site.frame), value, wanted, and(shown, isType), parent),
    );
  }

  private searchTag(tag: Tag, value: Value, wanted: Wanted, when: Formula, parent: Frame): Found[] {
    const { element: node, frame, type } = tag;
    if (wanted.is(type, node)) return [{ when, value: type, tag, parent }];
    const target = this.router.redirectOf?.(tag);
    if (target) this.stops.push(...under(when, [redirectTo(target, value.at, frame)]));
    if (target || !this.mayHold(value, wanted, parent)) return [];
    const passed = this.router.viewOf?.(tag);
    if (passed) return this.search(passed, wanted, parent).map((found) => ({ ...found, when: and(when, found.when) }));
    const gate = gateOfElement(node, frame, this.flow.project);
    const own = gate ? undefined : this.enter(type, givenProps({ node, frame }), when, parent, { node, frame });
    const found = own ? this.searchIn(own.result, wanted, own.when, own.frame) : [];
    if (found.length) return found;
    if (gate) this.stops.push(refusal({ kind: "hidden" }, value.at, and(when, not(guardOf(gate)))));
    const isLost = own && this.flow.relevance.reachesWithin(own.frame.fn!, own.frame.module);
    const guardOfSlot = (key: string): Formula => {
      if (gate) return key === (gate.check.fallback ?? "fallback") ? not(gate.passes) : guardOf(gate);
      if (own) return isLost ? unresolved("we cannot see when it shows what it is given", frame.module.place(node.openingElement)) : TRUE;
      return tag.host ? TRUE : guardOfPackage(tag, key, this.flow);
    };
    return slotsOf({ node, frame }, !!tag.host).flatMap(({ key, value: slot }) =>
      this.mayHold(slot(), wanted, parent) ? this.searchIn(slot(), wanted, and(when, guardOfSlot(key)), parent) : [],
    );
  }

  /** What a fragment, a render function or the result of a package's call holds. */
  private looseIn(value: Plain, frame: Frame): Value[] {
    if (value.kind !== "unknown") return [partsOf(value) ?? []].flat();
    const read = readAnyway(value, frame);
    return read === value ? madeFrom(value, 1).filter((part) => part !== value && part.kind !== "function") : [read];
  }

  /** It enters no component, so that only those on the way are evaluated. */
  private mayHold(value: Value, wanted: Wanted, frame: Frame): boolean {
    const known = remember(this.holding, wanted, () => new Map<Value, boolean>());
    if (known.has(value)) return known.get(value)!;
    known.set(value, false);
    frame.evaluator.step();
    const site = siteOf(value);
    const types = site ? branchesOf(typeOf(site.node, site.frame)) : [];
    const leadsThere = (type: Plain): boolean =>
      wanted.is(type, site!.node) || !!wanted.files?.has(renderOf(type, givenProps(site!), frame)?.fn.frame.module.file ?? "");
    const parts = (): Value[] | undefined => {
      if (site && types.some((type) => this.router.viewOf?.(tagOf(type, site.node, site.frame)))) return undefined;
      if (site) return slotsOf(site, types[0]!.kind === "literal").map((slot) => slot.value());
      if (value.kind === "choice") return [value.then, value.otherwise];
      return value.kind === "list" ? value.items.map((item) => item.value) : this.looseIn(value, frame);
    };
    const holds = wanted.is(value) || types.some(leadsThere) || (parts()?.some((part) => this.mayHold(part, wanted, frame)) ?? true);
    return known.set(value, holds).get(value)!;
  }
}
