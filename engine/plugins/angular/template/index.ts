import type { ast, FunctionNode, Node } from "../../../syntax/ast.ts";
import { fragmentOf, identifier, make, memberOf, pointAt, type Range } from "../../../syntax/builders.ts";
import { PROPS, SELF, selves, templates } from "../nodes.ts";
import { constOf, Expressions } from "./expressions.ts";
import { parseTemplate } from "./parser.ts";
import type { Scope } from "./scope.ts";
import { blockOf, conditionalOf, lowerChildren, menusIn, nothingAt, partsOfView, type View } from "./views.ts";

/** A class that has a template. */
export interface Owner {
  className: string;
  file: string;
  /** Its name in the template's file. */
  local: string;
}

/** A template is a function of its tag's props, whose `this` is an instance of its class. */
export function templateFunction(name: string, owners: Owner[], statements: Node[], result: Node, range: Range): FunctionNode {
  const at = pointAt(range.start);
  const made = owners.map(({ local }) => make("NewExpression", at, { callee: identifier(local, at), arguments: [] }));
  // Which of several classes it serves is for each tag to say.
  const self = made.reduce((others, one, index) => conditionalOf(memberOf(identifier(PROPS, at), `$class ${index}`, at), one, others, at));
  const fn = make<FunctionNode>("FunctionDeclaration", range, {
    id: identifier(name, at),
    params: [identifier(PROPS, at)],
    body: blockOf([constOf(SELF, self), ...statements], result, range),
    async: false,
    generator: false,
  });
  templates.set(fn, owners[0]!);
  for (const node of made) selves.set(node, fn);
  return fn;
}

export const emptyTemplate = (name: string, owner: Owner, range: Range): FunctionNode =>
  templateFunction(name, [owner], [], nothingAt(range), range);

/** Lowers a stretch of a file. Throws an InputError when it does not parse. */
export function lowerTemplate(
  text: string,
  range: Range,
  scope: Scope,
  queries: Set<string>,
): { statements: Node[]; result: Node; comments: ast.Comment[] } {
  const { nodes, comments } = parseTemplate(scope.file, text, range);
  const code = new Expressions(text, scope);
  const outer: View = { code, queries, statements: [], afterwards: [], menus: menusIn(text.slice(range.start, range.end)) };
  const { statements, result } = partsOfView(nodes, [], outer, (view) => fragmentOf(lowerChildren(nodes, view), range));
  return { statements: [...code.declarations(pointAt(range.start)), ...statements], result, comments };
}
