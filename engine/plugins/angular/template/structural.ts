import type { ast, Node } from "../../../syntax/ast.ts";
import { arrowOf, callOf, constant, fragmentOf, identifier, memberOf, pointAt, type Range } from "../../../syntax/builders.ts";
import { slotHosts } from "../nodes.ts";
import { type Binding, isBound, valueOf } from "./attributes.ts";
import { branching, matching } from "./blocks.ts";
import { elementOf, type Marks, marksOf } from "./elements.ts";
import { constOf, objectOf } from "./expressions.ts";
import { compiler, type ng, rangeOf } from "./parser.ts";
import {
  asChild,
  blockOf,
  conditionalOf,
  lowerChildren,
  lowerNode,
  nothingAt,
  partsOfView,
  placeInLoop,
  repeated,
  scoped,
  type Variable,
  type View,
} from "./views.ts";

const isWrittenOut = ({ tagName, templateAttrs }: ng.TmplAstTemplate): boolean =>
  !templateAttrs.length && /(^|:)ng-template$/.test(tagName ?? "");

/** What a template's directives are given: by the star's short form, or as the attributes of an `ng-template`. */
export const bindingsOf = (node: ng.TmplAstTemplate): Binding[] =>
  isWrittenOut(node) ? [...node.attributes, ...node.inputs] : node.templateAttrs;

/** Whether a directive stands on a template, which is else only a value. */
export const isStructural = (node: ng.TmplAstTemplate): boolean => bindingsOf(node).length > 0;

const named = (node: ng.TmplAstTemplate, name: string): ng.AST | undefined =>
  bindingsOf(node)
    .filter(isBound)
    .find((binding) => binding.name === name)?.value;

/** Its content, with the directives that we do not lower ourselves on the outermost element. */
function partsOf(node: ng.TmplAstTemplate, variables: Variable[], view: View, marks?: Marks): ReturnType<typeof partsOfView> {
  const [range, [only]] = [rangeOf(node.sourceSpan), node.children];
  return partsOfView(node.children, variables, view, (inner) => {
    if (isWrittenOut(node) || only instanceof compiler().TmplAstTemplate)
      return elementOf(node, "template", [], lowerChildren(node.children, inner), marks);
    const [first, ...others] = lowerNode(only!, inner, marks);
    return first && !others.length ? first : fragmentOf([...(first ? [first] : []), ...others].map(asChild), range);
  });
}

const contextOf = ({ value }: ng.TmplAstVariable): string => value || "$implicit";

/** A template is a function of its context. */
export function lowerTemplateFunction(node: ng.TmplAstTemplate, view: View): Node {
  const range = rangeOf(node.sourceSpan);
  const variables = node.variables.map((variable): Variable => {
    const at = rangeOf(variable.sourceSpan);
    return [variable.name, memberOf(identifier("$context", at), contextOf(variable), at)];
  });
  const { statements, result } = partsOf(node, variables, view);
  return arrowOf([identifier("$context", pointAt(range.start))], blockOf(statements, result, range), range);
}

export const instantiated = (template: Node, context?: Node): Node =>
  callOf(template, [context ?? objectOf([], pointAt(template.end))], { start: template.start, end: template.end + 1 });

function lowerIf(node: ng.TmplAstTemplate, test: Node, view: View): Node {
  const [{ code }, range] = [view, rangeOf(node.sourceSpan)];
  const given = (name: string): Node | undefined => {
    const template = named(node, name);
    return (
      template &&
      instantiated(
        code.value(template),
        objectOf(
          ["$implicit", "ngIf"].map((key) => [key, code.value(named(node, "ngIf")!)]),
          test,
        ),
      )
    );
  };
  const content = (variables: Variable[]): Node => {
    const { statements, result } = partsOf(node, variables, view);
    return given("ngIfThen") ?? scoped(statements, result, { start: range.start + 1, end: range.end });
  };
  return branching(
    test,
    node.variables.map(({ name }) => name),
    content,
    given("ngIfElse") ?? nothingAt(range),
    range,
  );
}

function lowerFor(node: ng.TmplAstTemplate, items: ng.AST, view: View): Node {
  const [{ code }, range] = [view, rangeOf(node.sourceSpan)];
  const item = node.variables.find((variable) => contextOf(variable) === "$implicit");
  const others = node.variables.filter((variable) => variable !== item);
  const variables = others.map(({ name, value, sourceSpan }): Variable => [
    name,
    /Of$/.test(value) ? code.value(items) : placeInLoop(value, rangeOf(sourceSpan), code),
  ]);
  const name = item?.name ?? "$item";
  return repeated(
    code.value(items),
    name,
    code.within(new Map([[name, {}]]), () => partsOf(node, variables, view)),
    range,
  );
}

function lowerCase(node: ng.TmplAstTemplate, { subject, cases }: NonNullable<View["switched"]>, view: View): Node {
  const [own, range] = [named(node, "ngSwitchCase"), rangeOf(node.sourceSpan)];
  const { statements, result } = partsOf(node, [], view);
  const [content, test] = [scoped(statements, result, range), matching(subject, own ? [own] : cases, view.code)];
  return !test
    ? content
    : own
      ? conditionalOf(test, content, nothingAt(range), range)
      : conditionalOf(test, nothingAt(range), content, range);
}

/** What any other directive hands to its template is worked out from what it is given. */
function variablesOf(node: ng.TmplAstTemplate, { code }: View): Variable[] {
  const inputs = bindingsOf(node)
    .filter(isBound)
    .filter(({ value }) => !code.isTemplate(value));
  const [first] = inputs;
  return node.variables.map((variable): Variable => {
    const at = rangeOf(variable.sourceSpan);
    const isOwnValue = first && /Let$/.test(first.name) && [first.name, "$implicit"].includes(contextOf(variable));
    if (isOwnValue)
      return [variable.name, /^(ngrx|rx)/.test(first.name) ? code.piped("async", [valueOf(first, code)], at) : valueOf(first, code)];
    const given = inputs.filter(({ name }) => !/Columns$/.test(name)).map((binding) => valueOf(binding, code));
    return [variable.name, code.helper("context", [constant(`${at.start}`, at), ...given], at)];
  });
}

/** A directive of the app's or a package's stays on its element. Each template that it is given is shown beside that, if it says so. */
function lowerOther(node: ng.TmplAstTemplate, view: View): Node[] {
  const [{ code }, range] = [view, rangeOf(node.sourceSpan)];
  const marks = marksOf(bindingsOf(node), "ng-template", true, range.start, view);
  const { statements, result } = partsOf(node, variablesOf(node, view), view, marks);
  const slots = bindingsOf(node)
    .filter(isBound)
    .filter(({ value }) => code.isTemplate(value));
  const besides = slots.map(({ name, value, sourceSpan }) => {
    const at: Range = rangeOf(sourceSpan);
    const test = code.helper("shows", [constant(name, pointAt(at.start))], at);
    slotHosts.set(test, marks.element as ast.JSXElement);
    return conditionalOf(test, instantiated(code.value(value)), nothingAt(at), at);
  });
  return [scoped(statements, besides.length ? fragmentOf([result, ...besides].map(asChild), range) : result, range)];
}

export function lowerStructural(node: ng.TmplAstTemplate, view: View): Node[] {
  const { code, switched } = view;
  const has = (name: RegExp): boolean => bindingsOf(node).some((binding) => name.test(binding.name));
  const [test, outlet] = [named(node, "ngIf"), named(node, "ngTemplateOutlet")];
  const items = named(node, "ngForOf") ?? named(node, "cdkVirtualForOf") ?? named(node, "rxForOf");
  // Other templates may name this one too, and then it holds what we cannot tell.
  for (const { name, sourceSpan } of isWrittenOut(node) ? node.references : []) {
    const at = rangeOf(sourceSpan);
    view.statements.push(constOf(name, code.helper("reference", [constant(name, at)], at)));
  }
  if (test) return [lowerIf(node, code.value(test), view)];
  if (items) return [lowerFor(node, items, view)];
  if (switched && has(/^ngSwitch(Case|Default)$/)) return [lowerCase(node, switched, view)];
  const [, kind] = bindingsOf(node).flatMap(({ name }) => /^(?:mat|cdk)(Header|Footer|)CellDef$/.exec(name) ?? []);
  const hidden = kind === undefined ? undefined : view.hidesRow?.(kind);
  if (hidden) return lowerOther(node, view).map((cell) => conditionalOf(code.value(hidden), nothingAt(cell), cell, cell));
  if (!outlet) return lowerOther(node, view);
  const context = named(node, "ngTemplateOutletContext");
  return [instantiated(code.value(outlet), context && code.value(context))];
}
