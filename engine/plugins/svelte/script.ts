import { type ast, lastName, nameOfKey, type Node, unwrap } from "../../syntax/ast.ts";
import { constant, identifier, make, pointAt, propertyOf, type Range } from "../../syntax/builders.ts";
import { namesDeclaredBy, namesIn } from "../../syntax/scope.ts";
import { declarationOf, handles, markReactive, PROPS } from "./nodes.ts";

/** A component's own `<script>`, as the statements of its function. */
export interface Instance {
  /** Imports and types. */
  shared: Node[];
  body: Node[];
  /** The props that Svelte 4 declares with `export let`. */
  props: string[];
}

const patternOf = (properties: Node[], range: Range): Node => make("ObjectPattern", range, { properties });

/** `export let size = 1` is `let { size = 1 } = $$props`. */
function takeProp(declarator: ast.VariableDeclarator, prop: string): void {
  const { id, init } = declarator;
  const taken = init ? make("AssignmentPattern", declarator, { left: id, right: init }) : id;
  const key = identifier(prop, pointAt(id.start));
  const property = { ...propertyOf(key, taken, declarator), computed: false } as Node;
  Object.assign(declarator, { id: patternOf([property], declarator), init: identifier(PROPS, pointAt(declarator.end)) });
}

const isVariable = (node: Node | null): node is ast.VariableDeclaration => node?.type === "VariableDeclaration" && node.kind !== "const";

/** `$: total = a + b` declares `total`, unless something else does. */
function lowerReactive({ body }: ast.LabeledStatement, declared: Set<string>): Node {
  const assignment = body.type === "ExpressionStatement" ? body.expression : undefined;
  markReactive(body);
  if (assignment?.type !== "AssignmentExpression" || assignment.operator !== "=") return body;
  const names = [...namesIn(assignment.left)].map(({ name }) => name);
  if (!names.length || names.some((name) => declared.has(name) || name.startsWith("$"))) return body;
  for (const name of names) declared.add(name);
  return declarationOf("let", assignment.left, assignment.right, body);
}

/** What a component exports, other than its props, goes to whoever binds it. */
function handleOf(exported: Map<string, string>, at: Range): Node {
  const properties = [...exported].map(([local, name]) => propertyOf(constant(name, at), identifier(local, at), at));
  const expression = make("ObjectExpression", at, { properties });
  handles.add(expression);
  return make("ExpressionStatement", at, { expression });
}

/** `outer` are the names that `<script module>` declares. */
export function lowerInstance(statements: Node[], outer: string[], end: number): Instance {
  const instance: Instance = { shared: [], body: [], props: [] };
  const declared = new Set([...outer, ...namesDeclaredBy(statements)]);
  const exported = new Map<string, string>();
  for (const statement of statements) {
    if (statement.type !== "ExportNamedDeclaration") continue;
    for (const name of namesDeclaredBy([statement])) exported.set(name, name);
    for (const { local, exported: name } of statement.source ? [] : statement.specifiers)
      exported.set(lastName(local)!, nameOfKey(name, false)!);
  }
  for (const written of statements) {
    const statement = written.type === "ExportNamedDeclaration" ? written.declaration : written;
    if (!statement) continue;
    for (const declarator of isVariable(statement) ? statement.declarations : []) {
      const local = lastName(declarator.id) ?? "";
      if (!exported.has(local)) continue;
      instance.props.push(exported.get(local)!);
      takeProp(declarator, exported.get(local)!);
      exported.delete(local);
    }
    if (/^(Import|TSTypeAlias|TSInterface)/.test(statement.type)) instance.shared.push(statement);
    else
      instance.body.push(
        statement.type === "LabeledStatement" && statement.label.name === "$" ? lowerReactive(statement, declared) : statement,
      );
  }
  if (exported.size) instance.body.push(handleOf(exported, pointAt(end)));
  return instance;
}

/** `$$restProps`: the props that no `export let` takes. */
export function restOfProps(props: string[], at: Range): Node {
  const taken = props.map((prop) => propertyOf(constant(prop, at), identifier(`$$taken ${prop}`, at), at));
  const rest = make("RestElement", at, { argument: identifier("$$restProps", at) });
  return declarationOf("const", patternOf([...taken, rest], at), identifier(PROPS, at), at);
}

/** The variables that hold all of a component's props, or the rest of them. */
export function namesOfProps(body: Node[]): Set<string> {
  const declarators = body.flatMap((statement) => (statement.type === "VariableDeclaration" ? statement.declarations : []));
  const names = declarators.flatMap(({ id, init }) => {
    if (!init || unwrap(init).type !== "Identifier" || lastName(init) !== PROPS) return [];
    const rest = id.type === "ObjectPattern" ? id.properties.find((part) => part.type === "RestElement")?.argument : id;
    return (rest && lastName(rest)) ?? [];
  });
  return new Set([PROPS, ...names]);
}
