import { Decisions, NEVER, permissionPart } from "../../logic/decisions.ts";
import { and, anyOf, FALSE, type Formula, hasPermissions, not, or, TRUE, unresolved } from "../../logic/formula.ts";
import { lookup } from "../../syntax/scope.ts";
import { truthy } from "../../eval/conditions.ts";
import type { Frame } from "../../eval/frame.ts";
import { branchesOf, objectOf, type Plain, type Value } from "../../eval/value.ts";
import { guardOfPackage } from "../flow/packages.ts";
import { gateOfElement, guardOf } from "../guards/gates.ts";
import { presenceOf } from "../markup/presence.ts";
import { type Tag, tagOf, typeOf } from "../markup/tags.ts";
import { soundsLikeDenial, soundsLikePlaceholder, soundsLikeRefusal } from "../routes/request/words.ts";
import { casesOf, failure, refusal, type Stop, under } from "../routes/stops.ts";
import { redirectTo } from "./admission.ts";
import { openingOf } from "./opening.ts";
import { givenProps, partsOf, type Rendering, siteOf } from "./rendering.ts";
import { withState } from "./state.ts";
import type { View } from "./tree.ts";

type Case = [view: Plain, when: Formula];

/** Works out when a view shows its content, and not a redirect, a spinner or a refusal in its place. */
export class Content {
  private readonly rendering: Rendering;
  /** On a sign-in page, a sign-in form is the content. */
  private readonly isSignInPage: boolean;

  constructor(rendering: Rendering, path: string | undefined) {
    this.rendering = rendering;
    this.isSignInPage = soundsLikeRefusal(path ?? "");
  }

  ofView(view: View, visit: Frame): Formula {
    if ("element" in view) return this.of(view.element, TRUE, visit);
    const shown = (type: Plain, when: Formula): Formula => {
      const own = this.rendering.enter(type, view.props?.(visit) ?? objectOf([], type.at), when, visit);
      if (own) return this.of(own.result, own.when, own.frame);
      return and(when, truthy(type.kind === "unknown" ? visit.evaluator.derived("shows", [type], type.at) : type, visit));
    };
    return anyOf(casesOf(view.component, visit).map(([type, when]) => shown(type, when)));
  }

  private of(value: Value, outer: Formula, parent: Frame): Formula {
    const cases = casesOf(value, parent).flatMap(([view, when]) => this.unwrapped(view, when, parent));
    const main = this.mainOf(cases, parent);
    const mains = cases.filter(([view]) => view === main);
    const others = cases.filter(([view]) => view !== main);
    const whenMain = anyOf(mains.map(([, when]) => when));
    // A wrapper that chooses between what it was given and something of its own is a guard, whatever that says.
    const isGuard = !!main && this.isGiven(main, parent) && !others.some(([view]) => this.isGiven(view, parent));
    const asOther = ([view, when]: Case): Formula => {
      const { flow } = this.rendering;
      const standsIn = isGuard || this.isStandIn(view, parent);
      if (standsIn) this.rendering.stops.push(...under(and(outer, when), [this.instead(view, parent)]));
      if (standsIn || !hasPermissions(withState(when, flow, false))) return FALSE;
      const isLeftOut = not(permissionPart(withState(whenMain, flow)));
      return and(outer, when, isLeftOut, unresolved("it shows a different view, which may be a refusal", view.at));
    };
    const instead = anyOf(others.map(asOther));
    return or(main ? this.beneath(main, and(outer, whenMain), parent) : FALSE, instead);
  }

  /** A fragment, or a list of one, is its content. A redirect among other things does not stand in for them. */
  private unwrapped(view: Plain, when: Formula, parent: Frame): Case[] {
    const inner = view.kind === "list" && view.items.length === 1 && view.items[0]!.when === TRUE ? view.items[0]!.value : partsOf(view);
    if (inner) return casesOf(inner, parent).flatMap(([part, there]) => this.unwrapped(part, and(when, there), parent));
    // In `shown && <X />`, the other branch is the falsy test.
    const isFalsy = view.kind === "unknown" && new Decisions().of(and(when, truthy(view, parent))) === NEVER;
    return [[isFalsy ? { kind: "literal", value: null, at: view.at } : view, when]];
  }

  /** Of several views, the content is the last one for a user who holds everything. */
  private mainOf(cases: Case[], parent: Frame): Plain | undefined {
    const shown = cases.filter(([view]) => view.kind !== "literal" && !this.targetOf(view));
    if (shown.length < 2) return shown[0]?.[0];
    const isForHolder = ([, when]: Case): boolean =>
      new Decisions().of(when, (atom) => (atom.kind === "token" || atom.kind === "role" ? true : undefined)) !== NEVER;
    const views = shown.filter(([view]) => !this.isStandIn(view, parent));
    const given = views.filter(([view]) => this.isGiven(view, parent));
    return (given.findLast(isForHolder) ?? views.findLast(isForHolder) ?? views.at(-1) ?? shown.findLast(isForHolder))?.[0];
  }

  private beneath(view: Plain, outer: Formula, parent: Frame): Formula {
    const { rendering } = this;
    if (view.kind === "list") {
      for (const [part, when] of view.items.flatMap((item) => casesOf(item.value, parent)))
        if (this.targetOf(part)) rendering.depart({ ...this.instead(part, parent), when }, outer);
    }
    const site = siteOf(view);
    if (!site) return outer;
    const when = and(outer, presenceOf(site.node, site.frame, rendering.flow));
    const types = casesOf(typeOf(site.node, site.frame), parent);
    return anyOf(types.map(([type, isType]) => this.inTag(tagOf(type, site.node, site.frame), view, and(when, isType), parent)));
  }

  private inTag(tag: Tag, view: Plain, when: Formula, parent: Frame): Formula {
    const { rendering } = this;
    const { element: node, frame, type } = tag;
    const props = givenProps({ node, frame });
    const children = props.get("children");
    const gate = gateOfElement(node, frame, rendering.flow.project);
    if (gate) {
      rendering.stops.push(refusal({ kind: "hidden" }, view.at, and(when, not(guardOf(gate)))));
      return children ? this.of(children, and(when, guardOf(gate)), parent) : and(when, guardOf(gate));
    }
    const passed = rendering.router.viewOf?.(tag);
    if (passed) return "element" in passed ? this.of(passed.element, when, parent) : and(when, this.ofView(passed, parent));
    const own = rendering.enter(type, props, when, parent, { node, frame });
    if (!children) return own ? this.of(own.result, own.when, own.frame) : and(when, this.ofPackage(tag, undefined));
    const places = own ? rendering.searchIn(own.result, { is: (value) => value === children }, own.when, own.frame) : [];
    if (own && !places.length) return this.of(own.result, own.when, own.frame);
    const shown = own ? anyOf(places.map((place) => place.when)) : and(when, this.ofPackage(tag, "children"));
    // A choice inside a frame counts only when one side is a redirect, or says that access is denied.
    const isRefusal = (side: Plain): boolean => !!this.targetOf(side) || soundsLikeDenial(openingOf(side, parent));
    const isWhole = children.kind !== "choice" || branchesOf(children).some(isRefusal) || (!tag.host && !own);
    return isWhole && children.kind !== "literal" ? this.of(children, shown, places[0]?.parent ?? parent) : shown;
  }

  private ofPackage(tag: Tag, key: string | undefined): Formula {
    if (tag.type.kind === "unknown" && tag.type.isLost) return unresolved(tag.type.cause ?? "its file cannot be read", tag.type.at);
    return tag.host || this.rendering.router.isOutlet(tag.type) ? TRUE : guardOfPackage(tag, key, this.rendering.flow);
  }

  private targetOf(view: Plain): Value | undefined {
    const site = siteOf(view);
    const type = site && typeOf(site.node, site.frame);
    return type && type.kind !== "choice" ? this.rendering.router.redirectOf?.(tagOf(type, site.node, site.frame)) : undefined;
  }

  /** Whether a component got a view from its caller: as an element, as a component, or through an outlet. */
  private isGiven(view: Plain, { fn, module, args: [props] = [] }: Frame): boolean {
    const site = siteOf(view);
    if (!site || !fn) return false;
    if (props?.kind === "object" && props.entries().some(({ value }) => value() === view)) return true;
    const [{ name }, type] = [site.node.openingElement, typeOf(site.node, site.frame)];
    if (type.kind !== "choice" && this.rendering.router.isOutlet(type)) return true;
    return name.type === "JSXIdentifier" && site.frame.module === module && lookup(name.name, name)?.kind === "parameter";
  }

  private isRefusal(view: Plain, frame: Frame): boolean {
    return soundsLikeRefusal(openingOf(view, frame)) && !this.isSignInPage;
  }

  private isStandIn(view: Plain, frame: Frame): boolean {
    return view.kind === "literal" || !!this.targetOf(view) || this.isRefusal(view, frame) || soundsLikePlaceholder(openingOf(view, frame));
  }

  private instead(view: Plain, frame: Frame): Stop {
    const [target, site] = [this.targetOf(view), siteOf(view)];
    if (target) return redirectTo(target, view.at, frame);
    if (view.kind === "literal") return failure({ kind: "blank" }, view.at);
    const tag = site?.frame.module.source(site.node.openingElement.name);
    return (this.isRefusal(view, frame) ? refusal : failure)({ kind: "stand-in", tag }, view.at);
  }
}
