import type { ast, FunctionNode, Node } from "../../syntax/ast.ts";

/* What the lowered syntax means beyond what it says. */

/** The static member that holds a class's template, as a function of its tag's props. A directive's gives nothing. */
export const TEMPLATE = "$template";

/** The variable in which a template has its component. No name of the user's can hide it. */
export const SELF = "this";

export const PROPS = "$props";

/** What a template takes from packages is imported from here, and its own helpers too. */
export const PACKAGES = "angular:";

/** What stands before the name of an attribute that only a directive reads. */
export const DIRECTIVE_MARK = "*";

/** Each of the app's own directives on an element is a call of its class, with its inputs. `words` are those that select it. */
export const appliedCalls = new WeakMap<Node, { words: string[]; isStructural: boolean }>();

/** A directive gets this text in place of a template. The one that it stands on has no name. */
export const standInFor = (input = ""): string => `template ${input}`;

/** The classes that Angular makes, with the name and the options of their decorator. */
export const decorated = new WeakMap<Node, { kind: string; options?: ast.ObjectExpression }>();

/** `inject(Token)` and a constructor's parameter are lowered to `new Token()`, which the engine follows by its class. */
export const injections = new WeakSet<Node>();

/** The functions that templates are lowered to, each with the class that it is for and that class's file. */
export const templates = new WeakMap<Node, { className: string; file: string }>();

/** The `new Component()` that a template's `this` starts as, with the template. */
export const selves = new WeakMap<Node, FunctionNode>();

/** For the call that asks whether a directive shows a template which it is given: the directive's element. */
export const slotHosts = new WeakMap<Node, ast.JSXElement>();

/** The variables that `#name` declares for an element. */
export const references = new WeakMap<Node, Node[]>();

/** The statements that stand for handing a reference to the class's view queries. */
export const queried = new WeakSet<Node>();

/** A two-way binding is lowered to an assignment and to a call of `set`. Only one of them fits its target. */
export const twoWayWrites = new WeakSet<Node>();
