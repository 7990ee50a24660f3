import { mayHold, permissionPart } from "../../logic/decisions.ts";
import { and, anyOf, bestOf, FALSE, type Formula, labelled, LOOKING, not, or, TRUE } from "../../logic/formula.ts";
import { type ast, contains } from "../../syntax/ast.ts";
import { isIdiom } from "../../syntax/idioms.ts";
import { equals } from "../../eval/conditions.ts";
import type { Frame } from "../../eval/frame.ts";
import { literal } from "../../eval/value.ts";
import type { Flow } from "../flow/flow.ts";
import { switchesOf } from "../flow/packages.ts";
import { popupPartOf, whenOpened } from "./popups.ts";
import { ifRelevant } from "./presence.ts";
import { whenInertByStyle } from "./styles.ts";
import { propOf, type Tag, whenDisabled, whenSet } from "./tags.ts";
import { type Rendered, TreeWalk } from "./tree.ts";

export const HOST_CONTROL = /^(button|input|select|textarea|option|fieldset)$/;
const NAMED_CONTROL = /(Button|Btn|Switch|Checkbox|Toggle|Input|Select|Slider|TextField|Textarea|Item|Link|Trigger)$/;

/** These put nothing on the page themselves. */
const rendersNothing = ({ host, name }: Tag): boolean =>
  /^(template|slot)$|Provider$|Context$/.test(host ?? name) || isIdiom("transparent", host ?? name);

/** When a control cannot be used, by a prop or by the classes that stand for one. */
export const whenUnusable = (tag: Tag): Formula => or(whenDisabled(tag), whenSet(tag, "aria-disabled"), whenInertByStyle(tag));

function isControl(tag: Tag): boolean {
  if (whenSet(tag, "asChild") === TRUE || tag.host === "fieldset") return false;
  if (tag.host) return HOST_CONTROL.test(tag.host) || tag.host === "a" || !!propOf(tag, "onClick");
  return NAMED_CONTROL.test(tag.name) || !!propOf(tag, "disabled") || !!propOf(tag, "isDisabled");
}

export interface Control {
  tag: Tag;
  when: Formula;
  isUsable: Formula;
  /** A package's `asChild` takes it over, as a popup's trigger does, and gives it another type. */
  isLent: boolean;
}

/** The controls that are in sight without a click, in what `start` walks. */
export function controlsIn(start: (walk: TreeWalk) => void, flow: Flow, isEnough: (found: Control[]) => boolean = () => false): Control[] {
  const found: Control[] = [];
  const within = (begin: (walk: TreeWalk) => void, disabled: Formula, isLent: boolean): void => {
    const walk: TreeWalk = new TreeWalk(flow, ({ tag, when }) => {
      if (isEnough(found)) walk.stop();
      if (!tag || popupPartOf(tag) === "content" || isEnough(found)) return false;
      // A look-alike that stands in for a disabled control counts as one.
      if (
        isControl(tag) ||
        (tag.host && whenInertByStyle(tag) === TRUE && /div|span/.test(tag.host) && !!propOf(tag, "className") && isStandIn(tag))
      ) {
        const inner = tag.host ? [] : controlsIn((inside) => inside.children(tag), flow);
        const isUsable = and(
          not(or(disabled, whenUnusable(tag))),
          inner.length ? anyOf(inner.map((control) => and(control.when, control.isUsable))) : TRUE,
        );
        found.push({ tag, when, isUsable, isLent });
        return false;
      }
      const passedDown = tag.host && tag.host !== "fieldset" ? FALSE : whenDisabled(tag);
      const lends = whenSet(tag, "asChild") === TRUE && !/Submit/.test(tag.name);
      if (passedDown === FALSE && !lends) return true;
      within((inside) => inside.children(tag, when), or(disabled, passedDown), isLent || lends);
      return false;
    });
    begin(walk);
  };
  within(start, FALSE, false);
  return found;
}

/** A decoration lets clicks through; a stand-in shows that it takes none. */
const isStandIn = ({ element, frame }: Tag): boolean => /not-allowed|disabled/.test(frame.module.source(element.openingElement));

/** When a form can be sent. One without a button that we can see is sent by the keyboard. */
export function whenSubmittable(form: Pick<Tag, "element" | "frame">, flow: Flow): Formula {
  const submits = ({ tag }: Control): boolean => {
    const type = propOf(tag, "type") ?? propOf(tag, "htmlType");
    return type ? equals(type.value, literal("submit", type.value.at), tag.frame) === TRUE : tag.host === "button";
  };
  const buttons = controlsIn((walk) => walk.children(form), flow).filter(submits);
  return buttons.length ? ifRelevant(bestOf(buttons.map(({ when, isUsable }) => and(when, isUsable)))) : TRUE;
}

/** When a tag puts anything on the page. */
function whenRenders(element: ast.JSXElement, frame: Frame, flow: Flow): Formula {
  const ways: Formula[] = [];
  const walk: TreeWalk = new TreeWalk(flow, ({ tag, when }: Rendered) => {
    const part = tag && popupPartOf(tag);
    const isAsked = tag?.element === element;
    if (tag && !isAsked && isIdiom("redirects", tag.name)) return false;
    const isTransparent = tag && (part === "root" || rendersNothing(tag)) && propOf(tag, "children") !== undefined;
    if (tag && (isTransparent || (!isAsked && tag.element.children.length && (part === "root" || rendersNothing(tag))))) {
      walk.children(tag, and(when, switchesOf(tag, "children", flow)));
      return false;
    }
    ways.push(and(when, !tag || tag.host ? TRUE : part === "content" ? whenOpened(tag, flow) : switchesOf(tag, undefined, flow)));
    if (ways.at(-1) === TRUE) walk.stop();
    return false;
  });
  walk.element(element, frame, TRUE);
  return anyOf(ways);
}

/** A tag stands for what its component renders: it is there when that is anything, and disabled when its one control is. */
export function guardOfRendered(element: ast.JSXElement, frame: Frame, flow: Flow): Formula {
  const at = frame.module.place(element.openingElement);
  const renders = ifRelevant(whenRenders(element, frame, flow));
  const isOwn = ({ tag }: Control): boolean =>
    tag.frame.module !== frame.module || tag.element === element || !contains(element, tag.element);
  const areSeveral = (found: Control[]): boolean => found.slice(0, -1).some(({ when }) => mayHold(and(when, found.at(-1)!.when)));
  const found = controlsIn((walk) => walk.element(element, frame, TRUE), flow, areSeveral);
  const controls = areSeveral(found) ? [] : found;
  const hasOwnControl = controls.length > 0 && controls.every(isOwn) && controls.some(({ tag }) => tag.element !== element);
  const disabled = hasOwnControl ? ifRelevant(anyOf(controls.map(({ when, isUsable }) => and(when, not(isUsable)))), FALSE) : FALSE;
  const usable = anyOf(controls.map(({ when, isUsable }) => and(when, isUsable)));
  // Where the tag has no say in the checks, they are the component's own, and an answer points there.
  const hasSay = flow.relevance.reaches(element.openingElement, frame.module) && element.openingElement.attributes.length > 0;
  const control = controls[0]?.tag;
  const enabledAt = hasSay || !control ? at : control.frame.module.place(control.element.openingElement);
  return and(
    hasSay ? labelled(renders, frame.module.place(element.openingElement.name)) : renders,
    disabled === FALSE ? TRUE : or(labelled(or(usable, not(permissionPart(disabled))), enabledAt), LOOKING),
  );
}
