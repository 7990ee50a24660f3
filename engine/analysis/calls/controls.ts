import type { Place } from "../../base/place.ts";
import { enterComponent, renderOf } from "../../eval/components.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import { branchesOf, foldChoices, type Plain, type Value } from "../../eval/value.ts";
import { isTemplate } from "../../files/paths.ts";
import { allOf, and, FALSE, type Formula, hasPermissions, not, or, TRUE } from "../../logic/formula.ts";
import { ancestorOf, type ast, attributeOf, functionAround, lastName, nameOfKey, type Node } from "../../syntax/ast.ts";
import { inRange } from "../../syntax/ranges.ts";
import { usable } from "../flow/events.ts";
import { clonesOn, displayed } from "../flow/jsx.ts";
import { doubtsOfWrapper, guardOfPackage } from "../flow/packages.ts";
import { isPossible, under, type Ways, whichever, within } from "../flow/path.ts";
import { gateOfElement, guardOf } from "../guards/gates.ts";
import { guardOfRendered, whenUnusable } from "../markup/controls.ts";
import { OPEN_PROPS } from "../markup/popups.ts";
import { propOf, propsOf, type Tag, tagOf, typeOf, whenDisabled, whenSet } from "../markup/tags.ts";
import type { ListedEntry } from "../routes/permitted.ts";
import { endpointsOf } from "./endpoints.ts";
import { postedBy, postedByButton, waysToSubmit } from "./forms.ts";
import { urlIn } from "./models.ts";
import { nameControl, type NamedControl } from "./naming.ts";
import { alternativesTo, type Request, type Requests } from "./requests.ts";

/** A control, and an endpoint that using it calls. */
export interface Link {
  control: NamedControl;
  /** The prop that holds its handler. */
  event: string;
  target: ListedEntry;
  /** Where the request is sent. */
  at: Place;
}

const SUBMITS = /^(onSubmit|onFinish|action)$/;

/** The events by which a user asks for something. Focus, keys and the pointer's moves are not among them. */
const EVENTS =
  /^(on(Click|DoubleClick|Dblclick|Press|Select|Change|CheckedChange|ValueChange|PressedChange|Confirm|Ok|Action|Submit|Finish)|action|formAction)$/;

/** Props that by convention hold text, looks or state. */
const NO_HANDLER =
  /^(children|key|ref|style|value|href|src|open|loading|disabled\w*|class|text|title|label|icon|id|(is|has)[A-Z]\w*)$|[cC]lassName$|Tooltip$/;

/** A function is looked for this deep in a prop, as in `items={[{ onSelect }]}`. */
const MAX_PROP_DEPTH = 4;

/** A handler is followed down through this many components. */
const MAX_COMPONENTS = 6;

const isElement = (node: Node): node is ast.JSXElement => node.type === "JSXElement";

/** What stands around a control and lends it its role, as `<MenuItem asChild disabled>` does, disables it too. */
function whenLentDisabled(node: Node, frame: Frame): Formula {
  const outer = ancestorOf(node, isElement);
  if (!outer || functionAround(outer) !== functionAround(node)) return FALSE;
  const lends = !!attributeOf(outer, "asChild") || /(Item|Button|Trigger|^button)$/.test(lastName(outer.openingElement.name) ?? "");
  const there = { element: outer, frame: frame.around(outer) };
  return or(lends ? whenDisabled(there) : FALSE, whenLentDisabled(outer, frame));
}

/** Follows the handlers of one written element down to the controls that run them, and on to endpoints. */
export class ControlSearch {
  /** What the handlers of the wanted links may write to in their stead. */
  readonly alternatives: ListedEntry[] = [];
  private readonly requests: Requests;
  private readonly root: Site<ast.JSXElement>;
  private readonly isWanted: (link: Link) => boolean;
  private linksSeen = 0;

  /** `isWanted` is told of each link. Guards are worked out only for those that it wants. */
  constructor(requests: Requests, root: Site<ast.JSXElement>, isWanted: (link: Link) => boolean) {
    this.requests = requests;
    this.root = root;
    this.isWanted = isWanted;
  }

  /** The ways to use a wanted control so that it calls its endpoint, given that the element is evaluated. */
  ways(): Ways {
    return this.throughElement(this.root.node, this.root.frame, undefined, 0);
  }

  /** With `given`, only those endpoints count: the component's others are found from its own code. */
  private throughElement(element: ast.JSXElement, frame: Frame, given: Set<ListedEntry> | undefined, depth: number): Ways {
    const { flow } = this.requests;
    const mayCarry = (part: ast.JSXAttributeItem): boolean =>
      part.type === "JSXSpreadAttribute" ||
      part.value?.type === "JSXExpressionContainer" ||
      /^.\??\//.test(part.value ? frame.module.source(part.value) : "");
    if (!element.openingElement.attributes.some(mayCarry)) return [];
    const throughType = (type: Plain): Ways =>
      renderOf(type, propsOf(element, frame), frame)
        ? this.throughComponent(type, element, frame, given, depth)
        : this.throughTag(tagOf(type, element, frame), given);
    const inside = foldChoices(typeOf(element, frame), throughType, whichever).filter(isPossible);
    if (!inside.length) return [];
    const gate = gateOfElement(element, frame, flow.project);
    const own = and(gate ? guardOf(gate) : TRUE, not(whenDisabled({ element, frame })), not(whenLentDisabled(element, frame)));
    // A gate that copies its child may give it any prop.
    const shown = displayed(element, frame, flow).filter((way) => !clonesOn(way).length || !hasPermissions(way));
    return within(under(own, shown).map(usable), inside);
  }

  private throughTag(tag: Tag, given: Set<ListedEntry> | undefined, rendered?: () => Formula): Ways {
    const { flow } = this.requests;
    const { element, frame, host } = tag;
    const written = element.openingElement.attributes.flatMap((part) => (part.type === "JSXAttribute" ? nameOfKey(part.name, false)! : []));
    const isSpread = written.length < element.openingElement.attributes.length;
    const names = isSpread
      ? propsOf(element, frame)
          .entries()
          .map(({ key }) => key)
      : written;
    return [...new Set(names)].flatMap((event) => {
      const isForm = SUBMITS.test(event) && (host === "form" || (!host && /form/i.test(tag.name)));
      const handler = EVENTS.test(event) && (isForm || event !== "action") ? propOf(tag, event)?.value : undefined;
      const posted = isForm && event === "action" ? postedBy(tag) : event === "formAction" ? postedByButton(tag) : undefined;
      const all = posted ? this.requests.ofEffect(posted, handler!.at, frame) : handler ? this.requests.ofHandler(handler, frame) : [];
      const requests = all.filter(({ target }) => given?.has(target) ?? true);
      const through = (control: Tag): Ways => this.waysOf(requests, nameControl(control, this.root, flow), event);
      const ways = !requests.length ? [] : isForm ? waysToSubmit(tag, flow, through) : through(tag);
      if (!ways.some(isPossible)) return [];
      const isFrozen = event === "onChange" ? whenSet(tag, "readOnly", "readonly") : FALSE;
      const shown = rendered?.() ?? (host ? TRUE : guardOfPackage(tag, event, flow));
      return under(usable(allOf([shown, not(whenUnusable(tag)), not(isFrozen)])), ways);
    });
  }

  private waysOf(requests: Request[], control: NamedControl, event: string): Ways {
    this.linksSeen += requests.length;
    const wanted = requests.filter(({ target, at }) => this.isWanted({ control, event, target, at }));
    this.alternatives.push(...wanted.flatMap((request) => alternativesTo(request, requests)));
    return wanted.map(({ when }) => when());
  }

  private throughComponent(type: Plain, element: ast.JSXElement, frame: Frame, outer: Set<ListedEntry> | undefined, depth: number): Ways {
    const { flow } = this.requests;
    const props = propsOf(element, frame);
    const carried = props.entries().flatMap(({ key, value }) => (NO_HANDLER.test(key) ? [] : this.targetsIn(value(), frame, 0)));
    const given = new Set(carried.filter((target) => outer?.has(target) ?? true));
    const called = given.size && depth < MAX_COMPONENTS ? enterComponent(type, props, element, frame) : undefined;
    if (!called) return [];
    const before = this.linksSeen;
    const ways = inRange(called.module.elements, isTemplate(called.module.file) ? called.module.program : classAround(called.fn!)).flatMap(
      (inner) => flow.at(inner, called, (there) => this.throughElement(inner, there, given, depth + 1)),
    );
    // A template's root takes the listeners that its component does not emit for.
    if (this.linksSeen === before && isTemplate(called.module.file) && attributeOf(element, "onClick"))
      return this.throughTag(tagOf(type, element, frame), given, () => guardOfRendered(element, frame, flow));
    // A dialog of the app's may keep its content in ways that we lose, but it is of no use while closed.
    const opening = OPEN_PROPS.filter((name) => attributeOf(element, name));
    const isOpen = opening.length ? whenSet({ element, frame }, ...opening) : TRUE;
    return ways.some(isPossible) ? under(and(isOpen, doubtsOfWrapper(type, flow)), ways) : [];
  }

  /** The endpoints that the functions or URLs in a prop may call. */
  private targetsIn(value: Value, frame: Frame, depth: number): ListedEntry[] {
    const inner = (part: Value): ListedEntry[] => (depth < MAX_PROP_DEPTH ? this.targetsIn(part, frame, depth + 1) : []);
    return branchesOf(value).flatMap((branch) => {
      if (branch.kind === "list") return branch.items.flatMap((item) => inner(item.value));
      if (branch.kind === "object") return [...branch.entries().map((entry) => entry.value()), branch.rest() ?? []].flat().flatMap(inner);
      const url = urlIn(branch);
      if (url !== undefined) return depth ? [] : endpointsOf(this.requests.flow.project).atUrl(url, frame.module.file);
      return this.requests.ofHandler(branch, frame).map(({ target }) => target);
    });
  }
}

/** A class component's other methods render too. */
const classAround = (fn: Node): Node => (fn.parent?.type === "MethodDefinition" ? fn.parent.parent! : fn);
