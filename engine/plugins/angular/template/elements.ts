import { groupBy } from "../../../base/memo.ts";
import { camelCase, pascalCase } from "../../../base/wording.ts";
import type { ast, Node } from "../../../syntax/ast.ts";
import { callOf, constant, fragmentOf, identifier, inBraces, jsxAttribute, make, memberOf, pointAt } from "../../../syntax/builders.ts";
import { appliedCalls, DIRECTIVE_MARK, PACKAGES, PROPS, references, standInFor } from "../nodes.ts";
import { attributeOf, type Binding, isBound, lowerBindings, lowerEvents, valueOf } from "./attributes.ts";
import { binaryOf, objectOf } from "./expressions.ts";
import { compiler, type ng, rangeOf } from "./parser.ts";
import type { Found } from "./scope.ts";
import { bindingsOf, instantiated } from "./structural.ts";
import { asChild, conditionalOf, declare, lowerChildren, nothingAt, type View } from "./views.ts";

/** The attributes that stand for an element's directives. */
export interface Marks {
  attributes: Node[];
  /** Set once the element is made. */
  element?: Node;
}

type Written = ng.TmplAstElement | ng.TmplAstContent | ng.TmplAstTemplate;

function matches(selector: string, tag: string, bindings: Binding[]): boolean {
  const { CssSelector, SelectorMatcher } = compiler();
  const [matcher, element] = [new SelectorMatcher<true>(), new CssSelector()];
  element.setElement(tag);
  for (const binding of bindings) {
    const text = isBound(binding) ? "" : binding.value;
    element.addAttribute(binding.name, text);
    if (binding.name === "class") for (const name of text.split(/\s+/)) element.addClassName(name);
  }
  try {
    matcher.addSelectables(CssSelector.parse(selector), true);
  } catch {
    // Angular would refuse the class, so it is on no element.
    return false;
  }
  return matcher.match(element, null);
}

function matchedBy(bindings: Binding[], tag: string, { code }: View): Found[] {
  const words = [
    tag,
    ...bindings.flatMap((binding) => (binding.name === "class" && !isBound(binding) ? binding.value.split(/\s+/) : binding.name)),
  ];
  const candidates = new Map(
    words.flatMap((word) => code.scope.declaredAs(word)).map((found) => [`${found.file} ${found.className}`, found]),
  );
  return [...candidates.values()].filter(({ kind, selector }) => kind !== "Pipe" && matches(selector, tag, bindings));
}

/** Each of the app's directives on an element is a call of its class, with all that the element binds. */
export function marksOf(bindings: Binding[], tag: string, isStructural: boolean, tagStart: number, view: View): Marks {
  const { code } = view;
  const inputOf = (binding: Binding): Node =>
    isBound(binding) && code.isTemplate(binding.value)
      ? constant(standInFor(binding.name), pointAt(binding.sourceSpan.end.offset))
      : valueOf(binding, code);
  const own = matchedBy(bindings, tag, view).filter(({ kind, bindsHost }) => kind === "Directive" || bindsHost);
  const isMarked = ({ name }: Binding): boolean =>
    isStructural || own.some(({ kind, words }) => kind === "Directive" && words.some((word) => name.startsWith(word)));
  const attributes = bindings.filter(isMarked).map((binding) => attributeOf(DIRECTIVE_MARK + binding.name, binding, inputOf(binding)));
  const first = bindings.find(isMarked) ?? bindings[0];
  if (!own.length) return { attributes };
  const at = first ? rangeOf(first.sourceSpan) : pointAt(tagStart);
  const calls = own.map((found) => {
    const inputs = bindings
      .filter(({ name }) => name !== "class")
      .map((binding): [string, Node] => [camelCase(binding.name), inputOf(binding)]);
    const call = callOf(identifier(code.scope.nameOf(found), pointAt(at.start)), [objectOf(inputs, at)], at);
    appliedCalls.set(call, { words: found.words, isStructural });
    return call;
  });
  return {
    attributes: [
      ...attributes,
      jsxAttribute(
        DIRECTIVE_MARK.repeat(isStructural ? 1 : 2),
        pointAt(at.start),
        inBraces(make("ArrayExpression", at, { elements: calls })),
        at,
      ),
    ],
  };
}

const tagOf = (node: Written): string => ("tagName" in node ? (node.tagName ?? "ng-template") : node.name).replace(/^:\w+:/, "");

export function elementOf(node: Written, name: string, attributes: Node[], children: Node[], marks?: Marks): ast.JSXElement {
  const opening = rangeOf(node.startSourceSpan);
  const written = { start: opening.start + 1, end: opening.start + 1 + tagOf(node).length };
  const openingElement = make("JSXOpeningElement", opening, {
    name: make("JSXIdentifier", written, { name }),
    attributes: [...(marks?.attributes ?? []), ...attributes],
    selfClosing: false,
  });
  const element = make<ast.JSXElement>("JSXElement", rangeOf(node.sourceSpan), { openingElement, children, closingElement: null });
  if (marks) marks.element = element;
  return element;
}

/** Content with a `select` is a prop of its own. */
const propOfSlot = (selector: string): string => (selector === "*" ? "children" : `#${selector}`);

function lowerOutlet(node: ng.TmplAstContent, view: View, marks?: Marks): Node {
  const range = rangeOf(node.sourceSpan);
  const given = (): Node =>
    memberOf(identifier(PROPS, pointAt(range.start)), propOfSlot(node.selector), { start: range.start + 1, end: range.end });
  const fallback = lowerChildren(node.children, view);
  return elementOf(
    node,
    "slot",
    [],
    [inBraces(fallback.length ? conditionalOf(given(), given(), fragmentOf(fallback, range), range) : given())],
    marks,
  );
}

/** A block with one element at its root is projected as that element is. */
function slotOf(node: ng.TmplAstNode, slots: string[]): string {
  const c = compiler();
  const block = node instanceof c.TmplAstIfBlock ? node.branches[0] : node instanceof c.TmplAstForLoopBlock ? node : undefined;
  const [root, other] = block?.children.filter((child) => !(child instanceof c.TmplAstText) || child.value.trim()) ?? [];
  if (root && !other) return slotOf(root, slots);
  if (!(node instanceof c.TmplAstElement || node instanceof c.TmplAstTemplate)) return "*";
  const alias = node.attributes.find(({ name }) => name === "ngProjectAs")?.value;
  return (
    slots.find(
      (slot) => slot !== "*" && (alias === undefined ? matches(slot, tagOf(node), [...node.attributes, ...node.inputs]) : slot === alias),
    ) ?? "*"
  );
}

/** What the elements within one need to know of it. */
function viewWithin(node: ng.TmplAstElement, outer: View): View {
  const c = compiler();
  const beneath = (parent: ng.TmplAstNode): Binding[] => {
    if (parent instanceof c.TmplAstTemplate) return [...bindingsOf(parent), ...parent.children.flatMap(beneath)];
    const isOwn = parent instanceof c.TmplAstElement && (parent === node || !parent.inputs.some(({ name }) => name === "ngSwitch"));
    return isOwn ? parent.children.flatMap(beneath) : [];
  };
  const valuesOf = (name: RegExp): ng.AST[] =>
    beneath(node).flatMap((binding) => (isBound(binding) && name.test(binding.name) ? binding.value : []));
  const subject = node.inputs.find(({ name }) => name === "ngSwitch")?.value;
  if (subject) return { ...outer, switched: { subject, cases: valuesOf(/^ngSwitchCase$/) } };
  const isTable = [node.name, ...node.attributes.map(({ name }) => name)].some((name) => /^(mat|cdk)-table$/.test(name));
  const hidesRow = (kind: string): ng.AST | undefined => {
    const isRow = ({ name }: Binding): boolean => name.slice("mat".length) === `${kind}RowDef`;
    const rows = node.children.flatMap((child) =>
      child instanceof c.TmplAstTemplate && bindingsOf(child).some(isRow) ? child.children : [],
    );
    return rows.length === 1 && rows[0] instanceof c.TmplAstElement
      ? rows[0].inputs.find(({ name }) => name === "hidden")?.value
      : undefined;
  };
  return isTable ? { ...outer, hidesRow, columns: valuesOf(/^(mat|cdk)(RowDefColumns|HeaderRowDef)$/) } : outer;
}

/** A table shows only the columns that its rows list. */
function ifListed(element: Node, bindings: Binding[], { columns = [], code }: View): Node {
  const column = bindings.find(({ name }) => /^(mat|cdk)ColumnDef$/.test(name));
  if (!column || !columns.length) return element;
  const at = rangeOf(column.sourceSpan);
  const tests = columns
    .map((list) => code.value(list))
    .map((list) => callOf(memberOf(list, "includes", pointAt(list.end)), [valueOf(column, code)], list));
  return conditionalOf(
    tests.reduce((left, right) => binaryOf("||", left, right, at)),
    element,
    nothingAt(element),
    element,
  );
}

function nameOf(tag: string, component: Found | undefined, { code }: View): string {
  if (component) return code.tagFor(component, tag);
  if (tag === "ng-container") return "template";
  return tag.includes("-")
    ? code.scope.fromPackage(`${PACKAGES}tags`, pascalCase(tag))
    : tag.replace(/^./, (letter) => letter.toLowerCase());
}

export function lowerElement(node: ng.TmplAstElement | ng.TmplAstContent, outer: View, marks: Marks = { attributes: [] }): Node[] {
  if (node instanceof compiler().TmplAstContent) return [lowerOutlet(node, outer, marks)];
  const [{ code }, tag, view] = [outer, tagOf(node), viewWithin(node, outer)];
  const all = [...node.attributes, ...node.inputs];
  const [outlet, context] = ["ngTemplateOutlet", "ngTemplateOutletContext"].map((name) => node.inputs.find((input) => input.name === name));
  const bindings = all.filter((binding) => binding !== outlet && binding !== context);
  const component = matchedBy(bindings, tag, view).find(({ kind }) => kind === "Component");
  const own = marksOf(bindings, tag, false, node.sourceSpan.start.offset, view).attributes;
  const marked = new Set(own.map((attribute) => (attribute as ast.JSXAttribute).name.name));
  const plain = bindings.filter(({ name }) => !marked.has(DIRECTIVE_MARK + name));
  const attributes = [...own, ...lowerBindings(plain, tag, code), ...lowerEvents(node.outputs, code)];

  const slots = component && node.children.length ? code.scope.slotsOf(component) : [];
  const children: Node[] = outlet ? [asChild(instantiated(code.value(outlet.value), context && code.value(context.value)))] : [];
  for (const [slot, nodes] of groupBy(node.children, (child) => (slots.length ? slotOf(child, slots) : "*"))) {
    const [content, range] = [
      lowerChildren(nodes, view),
      { start: nodes[0]!.sourceSpan.start.offset, end: nodes.at(-1)!.sourceSpan.end.offset },
    ];
    if (slot === "*") children.push(...content);
    else attributes.push(jsxAttribute(propOfSlot(slot), pointAt(range.start), inBraces(fragmentOf(content, range)), range));
  }
  const element = elementOf(node, nameOf(tag, component, view), attributes, children, marks);
  // A menu is shown where its reference leads.
  if (!component && node.references.some(({ name }) => view.menus.has(name))) return (declare(node.references, element, outer), []);
  const at = pointAt(element.start);
  if (node.references.length)
    references.set(element, declare(node.references, code.helper("reference", [constant(`${at.start}`, at)], at), outer));
  return [ifListed(element, bindings, view)];
}
