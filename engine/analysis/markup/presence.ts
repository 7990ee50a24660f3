import { allOf, FALSE, type Formula, not, TRUE, unresolved } from "../../logic/formula.ts";
import { type ast, attributeOf, nameOfKey } from "../../syntax/ast.ts";
import type { Frame } from "../../eval/frame.ts";
import { fromPlugins } from "../../eval/plugin.ts";
import type { Flow } from "../flow/flow.ts";
import { mayTurnOnPermissions } from "../flow/state.ts";
import type { Plugin } from "../plugin.ts";
import { whenHiddenByStyle } from "./styles.ts";
import { hidingClassesOf } from "./stylesheets.ts";
import { hostNameOf, type Tag, whenSet } from "./tags.ts";

/** A condition that no permission can decide is left out, since it changes no answer and a fixed one may be undone by CSS. */
export const ifRelevant = (formula: Formula, otherwise = TRUE): Formula => (mayTurnOnPermissions(formula) ? formula : otherwise);

/** A class may hide its element by an attribute that holds a permission value, its own or an ancestor's. */
function doubtOfSelectors({ element, frame }: Pick<Tag, "element" | "frame">, { project, relevance }: Flow): Formula {
  const attribute = attributeOf(element, "className") ?? attributeOf(element, "class");
  const classes = attribute?.value ? frame.module.source(attribute.value).split(/[\s"'`]+/) : [];
  const isReached = (part: ast.JSXAttributeItem): boolean =>
    part.type === "JSXAttribute" &&
    /^(data|aria)-/.test(nameOfKey(part.name, false)!) &&
    relevance.reaches(part, frame.module) &&
    classes.some((name) => name.endsWith(":hidden") && name.includes(nameOfKey(part.name, false)!.slice(5)));
  const isHidden =
    classes.length > 0 &&
    (classes.some((name) => hidingClassesOf(project).byPermission.has(name)) || element.openingElement.attributes.some(isReached));
  return isHidden ? unresolved({ kind: "style rule" }, frame.module.place(attribute!)) : TRUE;
}

/** When the attributes of an HTML element, or of a package's component, leave it in sight. */
export function inSight(tag: Pick<Tag, "element" | "frame">, flow: Flow): Formula {
  const { element, frame } = tag;
  if (frame.evaluator.semantics.isPlain?.(element.openingElement, frame)) return TRUE;
  return flow.memo(frame, element, "in sight", () => {
    const isOwn = (name: string): boolean =>
      flow.reach !== "file" &&
      flow.relevance.reaches(element.openingElement, frame.module) &&
      hidingClassesOf(flow.project).always.has(name);
    const hidden = [whenSet(tag, "hidden"), whenHiddenByStyle(tag, isOwn)].map((when) => not(ifRelevant(when, FALSE)));
    return allOf([...hidden, flow.reach === "file" ? TRUE : doubtOfSelectors(tag, flow)]);
  });
}

/** What an element's directives ask, and for an HTML element its attributes too. */
export function presenceOf(element: ast.JSXElement, frame: Frame, flow: Flow): Formula {
  const directives = fromPlugins(frame, (plugin: Plugin) => plugin.flow?.directives?.(element, frame, flow)) ?? [];
  return allOf([...directives, hostNameOf(element) ? inSight({ element, frame }, flow) : TRUE]);
}
