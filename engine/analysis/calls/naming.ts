import type { Place } from "../../base/place.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import { importersOf } from "../../project/import-sites.ts";
import { type ast, attributeOf, contains, lastName, parentOf } from "../../syntax/ast.ts";
import { lookup } from "../../syntax/scope.ts";
import type { Flow } from "../flow/flow.ts";
import { isShipped } from "../flow/imports.ts";
import type { Tag } from "../markup/tags.ts";
import { visibleLabel } from "../markup/visible-label.ts";

/** A control as people know it. It is plain data. */
export interface NamedControl {
  /** Its name in the opening tag. */
  tag: Place;
  start: number;
  name: string;
  /** The text that it shows. */
  label?: string;
}

type Written = Site<ast.JSXElement>;

/** The tags through which one is rendered, from the outermost in the statement of `root`. */
function tagsLeadingTo({ element, frame }: Pick<Tag, "element" | "frame">, root: Written): Written[] {
  const statement = root.frame.module.program.body.find((top) => contains(top, root.node))!;
  const siteOf = (inner: Frame | undefined): Site | undefined =>
    inner && (inner.site?.node.type === "JSXElement" ? inner.site : (siteOf(inner.outer) ?? siteOf(inner.invoker)));
  const site = frame.module === root.frame.module && contains(statement, element) ? undefined : siteOf(frame);
  return [...(site ? tagsLeadingTo({ element: site.node as ast.JSXElement, frame: site.frame }, root) : []), { node: element, frame }];
}

/** Whether a tag's component is rendered at other places too. */
function isShared({ node, frame: { module, evaluator } }: Written, { project }: Flow): boolean {
  const { name } = node.openingElement;
  const binding = name.type === "JSXIdentifier" ? lookup(name.name, name) : undefined;
  if (!binding) return true;
  if (module.references(binding).filter((read) => parentOf(read).type === "JSXOpeningElement").length > 1) return true;
  const target = binding.import && evaluator.reading.imported(binding.import, module.file);
  if (!target || !("module" in target)) return false;
  // The module graph knows no re-exports outside the project, as in a kit of components.
  if (!project.governs(target.module.file)) return true;
  const names = "local" in target ? (target.module.exports.namesOf.get(target.local) ?? []) : ["default"];
  return names.flatMap((each) => importersOf(target.module.file, each, project)).filter(({ file }) => isShipped(file, project)).length > 1;
}

/**
 * The tag at which a control is reported. That of the app's own component stands for it where the component is shared or is
 * itself the button. A component that is rendered once is a part of the page, and the control is within it.
 */
export function nameControl(control: Tag, root: Written, flow: Flow): NamedControl {
  const tags = tagsLeadingTo(control, root);
  const isButton = ({ node }: Written): boolean =>
    !!(attributeOf(node, "onClick") ?? attributeOf(node, "type")) ||
    (control.host === "button" && lastName(node.openingElement.name) === "Button");
  const chosen = tags.find((tag) => tag === tags.at(-1) || isButton(tag) || isShared(tag, flow))!;
  const { module } = chosen.frame;
  const { name } = chosen.node.openingElement;
  const label =
    control.host === "form"
      ? undefined
      : tags
          .slice(tags.indexOf(chosen))
          .filter((tag) => isButton(tag) || tag === tags.at(-1) || attributeOf(tag.node, "onSelect"))
          .map(visibleLabel)
          .find(Boolean);
  return { tag: module.place(name), start: chosen.node.start, name: module.source(name), label };
}
