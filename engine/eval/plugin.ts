import { remember } from "../base/memo.ts";
import type { Place } from "../base/place.ts";
import type { Formula } from "../logic/formula.ts";
import { type ast, lastName, memberName, type NameNode, type Node, unwrap } from "../syntax/ast.ts";
import type { SyntaxPlugin } from "../syntax/plugin.ts";
import type { Binding, Import } from "../syntax/scope.ts";
import type { Frame } from "./frame.ts";
import type { FunctionValue, ObjectValue, Unknown, Value } from "./value.ts";

/** A call of a package's function. */
export interface PackageCall {
  name: string;
  node: ast.CallExpression;
  frame: Frame;
  args: Value[];
  /** The call as an unknown value, into which its arguments flow. */
  result: Unknown;
}

/** What some of a package's functions do. */
export interface Model {
  name: RegExp;
  /** The specifiers that export them. Without it, the name is a convention that any package or object may follow. */
  from?: RegExp;
  /** The name is too common to be taken for this function where nothing imports it. */
  needsImport?: boolean;
  /** Undefined leaves the result unknown. */
  value?(call: PackageCall): Value | undefined;
  /** When it returns rather than throws. */
  returns?(args: () => Value[], frame: Frame): Formula;
}

/** What the evaluator asks of a plugin. Each answer may be undefined, which leaves the question to the next. */
export interface EvalPlugin extends SyntaxPlugin {
  models?: Model[];
  /** For an import that leads to no file of the project. */
  valueOfImport?(wanted: Import, unread: Unknown): Value | undefined;
  /** For a name that a template reads by rules of its own. */
  valueOfRead?(id: NameNode, binding: Binding, frame: Frame): Value | undefined;
  /** For a name that nothing declares. */
  valueOfGlobal?(name: string, at: Place, frame: Frame): Value | undefined;
  /** For a `new` that a framework or a package gives a meaning. */
  valueOfNew?(node: ast.NewExpression, frame: Frame): Value | undefined;
  valueOfThis?(node: Node, frame: Frame): Value | undefined;
  /** For a member that a class gets from a package's base class. */
  valueOfInherited?(name: string, owner: ast.Class, frame: Frame): Value | undefined;
  /** What flows into the parameters of a callback whose call we have not been shown. */
  givenTo?(frame: Frame): (() => Value[]) | undefined;
  /** For an object or class that serves as a component: the function that renders it, and its arguments. */
  renderOf?(component: ObjectValue, props: Value, frame: Frame): { fn: FunctionValue; args: Value[] } | undefined;
}

export function fromPlugins<T, P extends EvalPlugin = EvalPlugin>(
  frame: Frame,
  ask: (plugin: P) => T | undefined,
  plugins = frame.evaluator.reading.plugins,
): T | undefined {
  for (const plugin of plugins) {
    const answer = ask(plugin as P);
    if (answer !== undefined) return answer;
  }
  return undefined;
}

/** The name that a package knows a callee by, whatever it was imported as. */
export function nameInPackage(target: Unknown, callee: Node): string {
  const written = unwrap(callee);
  const exported = target.origin?.path.at(-1);
  if (exported !== undefined && exported !== "default") return exported;
  return memberName(written) ?? (written.type === "Identifier" || written.type === "JSXIdentifier" ? written.name : "");
}

/** A global, or an import that leads nowhere, may be any package's: bundlers import on their own, and a file may be missing. */
const mayBeFromAnywhere = ({ specifier, path }: NonNullable<Unknown["origin"]>): boolean =>
  specifier === undefined ? path.length === 1 || /^[A-Z]/.test(path[0]!) : /^([.#~]|@\/|auto-import:)/.test(specifier);

const modelsByName = new WeakMap<readonly EvalPlugin[], Map<string, Model[]>>();

function modelsNamed(name: string, frame: Frame): Model[] {
  const plugins: readonly EvalPlugin[] = frame.evaluator.reading.plugins;
  return remember(
    remember(modelsByName, plugins, () => new Map<string, Model[]>()),
    name,
    () => plugins.flatMap(({ models = [] }) => models.filter((model) => model.name.test(name))),
  );
}

/** The model of a function that we cannot read. It goes by the resolved import, so a renamed or re-exported one is found too. */
export function modelOf(target: Unknown, callee: Node, frame: Frame): Model | undefined {
  const named = modelsNamed(nameInPackage(target, callee), frame);
  const { origin } = target;
  return (
    named.find(({ from }) => origin?.specifier !== undefined && from?.test(origin.specifier)) ??
    named.find(({ from, needsImport }) => !from || (origin && !needsImport && mayBeFromAnywhere(origin)))
  );
}

/** Whether some model says when a function of this name returns. It spares resolving every callee. */
export function mayNeverReturn(callee: Node | string, frame: Frame): boolean {
  const name = typeof callee === "string" ? callee : (lastName(callee) ?? "");
  return modelsNamed(name, frame).some(({ returns }) => returns);
}
