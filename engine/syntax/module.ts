import { visitorKeys } from "oxc-parser";
import { append, remember } from "../base/memo.ts";
import type { Place } from "../base/place.ts";
import { type ast, type NameNode, type Node, parentOf, stringOf } from "./ast.ts";
import { type Exports, exportsOf } from "./exports.ts";
import type { Syntax } from "./parse.ts";
import { type Binding, lookup } from "./scope.ts";

const TYPE_KEYS = new Set(["typeAnnotation", "typeArguments", "typeParameters", "returnType", "superTypeArguments", "implements"]);

/** Types hold no checks, so the walk leaves them out. */
const CHILD_KEYS = new Map(Object.entries(visitorKeys).map(([type, keys]) => [type, keys.filter((key) => !TYPE_KEYS.has(key))]));
CHILD_KEYS.set("TSInterfaceDeclaration", []).set("JSXElement", ["openingElement", "children"]);

/** Whether an identifier reads or writes a variable, rather than naming a key, a member or an HTML tag. */
function isReference(id: NameNode): boolean {
  const parent = parentOf(id);
  switch (parent.type) {
    case "MemberExpression":
      return parent.object === id || parent.computed;
    case "JSXMemberExpression":
      return parent.object === id;
    case "Property":
    case "MethodDefinition":
    case "PropertyDefinition":
      return parent.value === id || parent.computed;
    case "JSXOpeningElement":
      return !/^[a-z]/.test(id.name);
    default:
      return !/^(JSXAttribute|JSXNamespacedName|(Import\w*|Export)Specifier|TSEnumMember|TSTypeAlias\w+|TSDeclareFunction|(Labeled|Break|Continue)Statement)$/.test(
        parent.type,
      );
  }
}

/** A parsed file, with the nodes that the engine looks for listed in one walk. */
export class Module {
  readonly file: string;
  readonly text: string;
  readonly program: ast.Program;
  readonly comments: ast.Comment[];
  readonly calls: ast.CallExpression[] = [];
  readonly elements: ast.JSXElement[] = [];
  readonly properties: ast.ObjectProperty[] = [];
  readonly comparisons: (ast.BinaryExpression | ast.SwitchStatement)[] = [];
  readonly dynamicImports: ast.ImportExpression[] = [];
  readonly assignments: ast.AssignmentExpression[] = [];
  readonly returns: ast.ReturnStatement[] = [];
  readonly throws: ast.ThrowStatement[] = [];
  readonly yields: ast.YieldExpression[] = [];
  private readonly names = new Map<string, NameNode[]>();
  private readonly referenceLists = new Map<Binding, NameNode[]>();
  private readonly sortedNames = new Set<string>();
  private knownExports: Exports | undefined;

  constructor(file: string, text: string, { program, comments }: Syntax) {
    this.file = file;
    this.text = text;
    this.program = program;
    this.comments = comments;
    this.visit(program, null);
  }

  get exports(): Exports {
    return (this.knownExports ??= exportsOf(this.program));
  }

  place({ start, end }: { start: number; end: number }): Place {
    return { file: this.file, start, end };
  }

  /** A string's place is inside its quotes. */
  placeOfValue(node: Node): Place {
    return stringOf(node) === undefined ? this.place(node) : { file: this.file, start: node.start + 1, end: node.end - 1 };
  }

  source({ start, end }: { start: number; end: number }): string {
    return this.text.slice(start, end);
  }

  allNames(): Iterable<string> {
    return this.names.keys();
  }

  /** Every identifier with this name, whatever it means. */
  named(name: string): NameNode[] {
    return this.names.get(name) ?? [];
  }

  /** Every read or write of a binding, other than its declaration. */
  references(binding: Binding): NameNode[] {
    // One pass sorts a name's identifiers for all of its bindings, so that a name used in every function stays linear.
    if (!this.sortedNames.has(binding.name)) {
      this.sortedNames.add(binding.name);
      for (const id of this.named(binding.name)) {
        const meant = isReference(id) ? lookup(id.name, id) : undefined;
        if (meant && meant.id !== id) append(this.referenceLists, meant, id);
      }
    }
    return remember(this.referenceLists, binding, () => []);
  }

  private visit(node: Node, parent: Node | null): void {
    (node as { parent: Node | null }).parent = parent;
    switch (node.type) {
      case "Identifier":
      case "JSXIdentifier":
        append(this.names, node.name, node);
        break;
      case "CallExpression":
        this.calls.push(node);
        break;
      case "JSXElement":
        this.elements.push(node);
        break;
      case "Property":
        if (parent?.type === "ObjectExpression") this.properties.push(node as ast.ObjectProperty);
        break;
      case "BinaryExpression":
        if (/^[!=]=/.test(node.operator)) this.comparisons.push(node as ast.BinaryExpression);
        break;
      case "SwitchStatement":
        this.comparisons.push(node);
        break;
      case "AssignmentExpression":
        this.assignments.push(node);
        break;
      case "ReturnStatement":
        this.returns.push(node);
        break;
      case "ThrowStatement":
        this.throws.push(node);
        break;
      case "YieldExpression":
        this.yields.push(node);
        break;
      case "PrivateIdentifier":
        append(this.names, node.name, node as unknown as NameNode);
        break;
      case "ImportExpression":
        this.dynamicImports.push(node);
    }
    for (const key of CHILD_KEYS.get(node.type) ?? []) {
      const child = (node as unknown as Record<string, Node | (Node | null)[] | null>)[key];
      if (Array.isArray(child)) {
        for (const item of child) if (item) this.visit(item, node);
      } else if (child) this.visit(child, node);
    }
  }
}
