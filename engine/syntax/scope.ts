import {
  type ast,
  functionAround,
  type FunctionNode,
  isFunction,
  type NameNode,
  nameOfKey,
  type Node,
  parentOf,
  stringOf,
  unwrap,
} from "./ast.ts";

export interface Import {
  specifier: string;
  /** An export's name, `default`, or `*` for the whole module. */
  name: string;
}

export interface Binding {
  name: string;
  /** The identifier that declares it. */
  id: Node;
  /** A VariableDeclarator, a function, class or enum, a catch clause, or for a parameter its function. */
  declaration: Node;
  kind: "variable" | "parameter" | "declared" | "import";
  /** The function whose call creates it; undefined at the top of a module. */
  owner: FunctionNode | undefined;
  import?: Import;
}

type Scope = Map<string, Binding>;

// Kept on the node, since a weak map with this many keys slows every collection.
const SCOPE = Symbol("scope");
const scopeAt = (node: Node & { [SCOPE]?: Scope }): Scope => (node[SCOPE] ??= scopeOf(node));

/** The identifiers that a pattern declares. */
export function* namesIn(pattern: Node | null): Generator<NameNode> {
  if (pattern?.type === "Identifier") yield pattern;
  else if (pattern?.type === "AssignmentPattern") yield* namesIn(pattern.left);
  else if (pattern?.type === "RestElement") yield* namesIn(pattern.argument);
  else if (pattern?.type === "TSParameterProperty") yield* namesIn(pattern.parameter);
  else if (pattern?.type === "ArrayPattern") for (const element of pattern.elements) yield* namesIn(element);
  else if (pattern?.type === "ObjectPattern")
    for (const part of pattern.properties) yield* namesIn(part.type === "Property" ? part.value : part);
}

/** The names that statements declare. */
export function namesDeclaredBy(statements: Node[]): string[] {
  return statements.flatMap((statement): string[] => {
    if (statement.type === "ExportNamedDeclaration") return statement.declaration ? namesDeclaredBy([statement.declaration]) : [];
    if (statement.type === "ImportDeclaration") return statement.specifiers.map(({ local }) => local.name);
    if (statement.type === "VariableDeclaration")
      return statement.declarations.flatMap(({ id }) => [...namesIn(id)].map(({ name }) => name));
    const isValue =
      statement.type === "FunctionDeclaration" || statement.type === "ClassDeclaration" || statement.type === "TSEnumDeclaration";
    return isValue && statement.id ? [statement.id.name] : [];
  });
}

/** The keys that lead from a destructured value to one of its names. */
export function keysTo(id: Node): string[] {
  const parent = parentOf(id);
  if (parent.type === "AssignmentPattern") return keysTo(parent);
  if (parent.type === "Property") return [...keysTo(parent.parent!), nameOfKey(parent.key, parent.computed) ?? "?"];
  return parent.type === "ArrayPattern" ? [...keysTo(parent), String((parent.elements as unknown[]).indexOf(id))] : [];
}

export function requiredBy(node: Node | null): string | undefined {
  const call = node && unwrap(node);
  const isRequire = call?.type === "CallExpression" && call.callee.type === "Identifier" && call.callee.name === "require";
  return isRequire && call.arguments[0] ? stringOf(call.arguments[0]) : undefined;
}

function importOf(specifier: ast.ImportDeclarationSpecifier, source: string): Import {
  if (specifier.type === "ImportSpecifier") return { specifier: source, name: nameOfKey(specifier.imported, false)! };
  return { specifier: source, name: specifier.type === "ImportDefaultSpecifier" ? "default" : "*" };
}

const NESTING_KEYS = ["body", "consequent", "alternate", "init", "left", "cases", "block", "handler", "finalizer"];
const HOLDS_STATEMENTS = /^(Program|SwitchCase|CatchClause|(Block|If|For\w*|\w*While|Switch|Try|Labeled|With)Statement)$/;

/** Visits the `var` declarations nested in a function's statements, which belong to the whole function. */
function eachHoisted(node: Node | null | undefined, visit: (declaration: Node) => void): void {
  if (node?.type === "VariableDeclaration" && node.kind === "var") visit(node);
  if (!node || !HOLDS_STATEMENTS.test(node.type)) return;
  for (const key of NESTING_KEYS) {
    const held = (node as unknown as Record<string, Node | Node[] | undefined>)[key];
    if (Array.isArray(held)) for (const part of held) eachHoisted(part, visit);
    else if (held) eachHoisted(held, visit);
  }
}

function scopeOf(node: Node): Scope {
  const scope: Scope = new Map();
  const owner = isFunction(node) ? node : functionAround(node);
  const add = (id: NameNode, declaration: Node, kind: Binding["kind"], imported?: Import): void => {
    if (!scope.has(id.name)) scope.set(id.name, { name: id.name, id, declaration, kind, owner, import: imported });
  };
  const declare = (statement: Node | null): void => {
    switch (statement?.type) {
      case "ExportNamedDeclaration":
      case "ExportDefaultDeclaration":
        return declare(statement.declaration);
      case "VariableDeclaration":
        for (const declarator of statement.declarations) {
          const specifier = requiredBy(declarator.init);
          for (const id of namesIn(declarator.id)) {
            const keys = specifier === undefined ? undefined : keysTo(id);
            if (keys && keys.length < 2) add(id, declarator, "import", { specifier: specifier!, name: keys[0] ?? "*" });
            else add(id, declarator, "variable");
          }
        }
        return;
      case "ImportDeclaration":
        for (const specifier of statement.specifiers)
          add(specifier.local, specifier, "import", importOf(specifier, statement.source.value));
        return;
      case "FunctionDeclaration":
      case "ClassDeclaration":
      case "TSEnumDeclaration":
      case "TSModuleDeclaration":
        if (statement.id?.type === "Identifier") add(statement.id, statement, "declared");
    }
  };

  if (isFunction(node)) {
    for (const parameter of node.params) for (const id of namesIn(parameter)) add(id, node, "parameter");
    eachHoisted(node.body, declare);
    if (node.type === "FunctionExpression" && node.id) add(node.id, node, "declared");
  } else if (node.type === "CatchClause") for (const id of namesIn(node.param)) add(id, node, "variable");
  else if (node.type === "SwitchStatement") node.cases.flatMap((branch) => branch.consequent).forEach(declare);
  else if (node.type === "ForStatement") declare(node.init);
  else if (node.type === "ForOfStatement" || node.type === "ForInStatement") declare(node.left);
  else {
    const statements = (node as ast.BlockStatement).body;
    const isVar = (statement: Node): boolean => statement.type === "VariableDeclaration" && statement.kind === "var";
    (node.type === "BlockStatement" ? statements.filter((statement) => !isVar(statement)) : statements).forEach(declare);
    if (node.type === "Program") eachHoisted(node, declare);
  }
  return scope;
}

const SCOPE_TYPES = new Set([
  ...["Program", "BlockStatement", "StaticBlock", "TSModuleBlock", "SwitchStatement", "CatchClause"],
  ...["ForStatement", "ForOfStatement", "ForInStatement", "ArrowFunctionExpression", "FunctionExpression", "FunctionDeclaration"],
]);

/** What a name means at a node; undefined for a global. Scopes are built when first asked for. */
export function lookup(name: string, at: Node): Binding | undefined {
  for (let node: Node | null | undefined = at; node; node = node.parent) {
    if (!SCOPE_TYPES.has(node.type)) continue;
    const binding = scopeAt(node).get(name);
    if (binding) return binding;
  }
  return undefined;
}

/** What a variable's declaration gives it. */
export const initOf = (binding: Binding | undefined): Node | undefined =>
  (binding?.declaration.type === "VariableDeclarator" && binding.declaration.init) || undefined;

export const topBindings = (program: ast.Program): Iterable<Binding> => scopeAt(program).values();

/** The binding that a declaration's own name creates. A function's name lives outside it, beyond its parameters. */
export function declaredBy(id: NameNode): Binding | undefined {
  const parent = parentOf(id);
  return lookup(id.name, parent.type === "FunctionDeclaration" && parent.id === id ? parentOf(parent) : id);
}
