import { equals } from "../../eval/conditions.ts";
import { literal, stringIn } from "../../eval/value.ts";
import { and, type Formula, TRUE } from "../../logic/formula.ts";
import { type ast, attributeOf, stringOf, unwrap } from "../../syntax/ast.ts";
import { inRange } from "../../syntax/ranges.ts";
import type { Flow } from "../flow/flow.ts";
import { usable } from "../flow/events.ts";
import { displayed } from "../flow/jsx.ts";
import { under, type Ways } from "../flow/path.ts";
import { type Control, controlsIn } from "../markup/controls.ts";
import { propOf, type Tag } from "../markup/tags.ts";
import { type Effect, urlIn } from "./models.ts";

function submits({ tag }: Control): boolean {
  const type = propOf(tag, "htmlType") ?? propOf(tag, "nativeType") ?? propOf(tag, "type");
  const isSubmit = type ? equals(type.value, literal("submit", type.value.at), tag.frame) === TRUE : tag.host === "button";
  return isSubmit && !attributeOf(tag.element, "formAction");
}

const isWrittenAsSubmit = (element: ast.JSXElement): boolean =>
  ["type", "htmlType"].some((name) => stringOf(attributeOf(element, name)?.value ?? element) === "submit");

const whenUsable = ({ when, isUsable }: Control): Formula => and(when, isUsable);

/** The elements that are written as a form's submit buttons: within it, or anywhere in its file with its id. */
function writtenButtonsOf({ element, frame: { module } }: Tag): ast.JSXElement[] {
  const sourceOf = (owner: ast.JSXElement, name: string): string | undefined => {
    const value = attributeOf(owner, name)?.value;
    return value ? (stringOf(unwrap(value)) ?? module.source(unwrap(value))) : undefined;
  };
  const id = sourceOf(element, "id");
  const inside = inRange(module.elements, element).filter(isWrittenAsSubmit);
  return [...inside, ...module.elements.filter((each) => id !== undefined && sourceOf(each, "form") === id)];
}

/**
 * The ways to send a form, each through `visit`, which is told of the control. That is a submit button, or the form itself
 * where we see that it has no button at all.
 */
export function waysToSubmit(form: Tag, flow: Flow, visit: (control: Tag) => Ways): Ways {
  const throughAll = (buttons: Control[]): Ways => buttons.flatMap((button) => under(whenUsable(button), visit(button.tag)));
  const controls = controlsIn((walk) => walk.children(form), flow);
  const own = controls.filter((control) => submits(control) && !control.isLent);
  const declared = own.filter(({ tag }) => isWrittenAsSubmit(tag.element));
  // A button that is given no type submits too, but among several only the last is meant to.
  if (own.length) return throughAll(declared.length ? declared : own.slice(-1));
  const written = writtenButtonsOf(form).flatMap((element) =>
    flow.at(element, form.frame, (frame) => {
      const ways = throughAll(controlsIn((walk) => walk.element(element, frame, TRUE), flow).filter(submits));
      return ways.length ? displayed(element, frame, flow).flatMap((way) => under(usable(way), ways)) : [];
    }),
  );
  const isField = ({ tag, isUsable }: Control): boolean => isUsable === TRUE && /^(input|select|textarea)$/.test(tag.host ?? "");
  const { module } = form.frame;
  const isWhole = !propOf(form, "id") && !/\b(children|slot)\b/.test(module.source(form.element)) && !writtenButtonsOf(form).length;
  return form.host && isWhole && controls.every(isField) ? visit(form) : written;
}

/** What the browser sends for a form whose action is a URL. With a handler, the form is most likely sent by that instead. */
export function postedBy(form: Tag): Effect | undefined {
  const [url, given] = [urlIn(propOf(form, "action")?.value), propOf(form, "method")];
  const method = given ? stringIn(given.value)?.toUpperCase() : "GET";
  return url && method && !propOf(form, "onSubmit") ? { address: { kind: "url", url, method } } : undefined;
}

/** A button's form may be anywhere, so only a URL that names an action is known to be posted to. */
export function postedByButton(button: Tag): Effect | undefined {
  const url = urlIn(propOf(button, "formAction")?.value);
  return url?.includes("?/") ? { address: { kind: "url", url, method: "POST" } } : undefined;
}
