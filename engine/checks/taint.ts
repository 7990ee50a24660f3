import { isNew, remember } from "../base/memo.ts";
import {
  ancestorOf,
  type ast,
  contains,
  functionAround,
  type FunctionNode,
  isCallee,
  isClass,
  isFunction,
  lastName,
  memberName,
  nameOfKey,
  type Node,
  parentOf,
  rewrap,
  unwrap,
  wrappedBy,
} from "../syntax/ast.ts";
import { loweredFrom } from "../syntax/language.ts";
import { isIdiom } from "../syntax/idioms.ts";
import type { Module } from "../syntax/module.ts";
import { inRange } from "../syntax/ranges.ts";
import { type Binding, declaredBy, initOf, keysTo, lookup, namesIn } from "../syntax/scope.ts";
import { messageKeyOf } from "../eval/cells.ts";
import { isMutator } from "../eval/writes.ts";
import { fieldOf, isData, isNews, type Mark, type Marks, memberOf, type Part, THROWS, UI, WHOLE } from "./marks.ts";

/** A place where a permission value is stored under a name, which unread code may hand to anyone who asks for that name. */
export interface NamedWrite {
  kind: "field" | "message";
  key: string;
  /** An assignment, a property, or a call. */
  node: Node;
}

/** How permission values leave a module. */
export interface Outlets {
  /** A callee or tag gets one as an argument. A tag's props are its first. Returns whether the code is the project's own. */
  given(callee: Node, index: number, mark: Mark): boolean;
  /** A top-level name holds one. */
  held(binding: Binding, mark: Mark): void;
  /** This module stores one in what it imports. */
  stored(binding: Binding, mark: Mark, needsCollection: boolean): void;
  exportedDefault(mark: Mark): void;
}

/** The names under which packages take a key and a value to keep or send. */
const SENDS = /^\$?(set|put|write|save|store|update|mutate|emit|publish|post|send|broadcast|trigger)/;
const sends = (name = ""): boolean => SENDS.test(name) || isIdiom("sends", name);

/** The methods that call back with what their receiver holds. */
const HANDS_OUT = /^(map|flatMap|filter|some|every|find\w*|forEach|reduce|sort|toSorted|then|subscribe|pipe)$/;

/** The functions, and the props, that keep what they are given for other code to read. */
const KEEPS = /^(json|defer|data|create|configure|init|hydrate|navigate|redirect|stringify|use\w*(Form|Storage|Store)|Response$)/;
const keeps = (name = ""): boolean => KEEPS.test(name) || sends(name) || isIdiom("mutates", name);
const KEEPING_PROP = /^(context|meta|value|state|store|data|initial\w*|default\w*s|\w+Props)$/;

/** A value with more affected fields than this counts as affected whole. */
const MAX_FIELDS = 24;

function rootOf(wrapped: Node): { root: Node; key?: string } {
  const node = unwrap(wrapped);
  if (node.type !== "MemberExpression" && node.type !== "JSXMemberExpression") return { root: node };
  const inner = rootOf(node.object);
  return inner.root === unwrap(node.object) ? { root: inner.root, key: memberName(node) } : inner;
}

const bindingOf = (node: Node): Binding | undefined =>
  node.type === "Identifier" || node.type === "JSXIdentifier" ? lookup(node.name, node) : undefined;

export function isCollection(binding: Binding | undefined): boolean {
  const init = initOf(binding) && unwrap(initOf(binding)!);
  return init?.type === "NewExpression"
    ? /^(Weak)?(Map|Set)$/.test(lastName(init.callee) ?? "")
    : /^(Array|Object)Expression$/.test(init?.type ?? "");
}

/** A flag, a level or a list that is written out: choosing among such values is a decision. */
const isFixedValue = (node: Node | null): boolean =>
  !!node &&
  (unwrap(node).type === "Literal" ? (unwrap(node) as ast.StringLiteral).value !== null : unwrap(node).type === "ArrayExpression");

/** An object that is written into the call of a hook, which keeps nothing, tells that hook how to work. */
function isOptions(object: Node): boolean {
  const call = parentOf(rewrap(object));
  return call.type === "CallExpression" && /^use[A-Z]/.test(lastName(call.callee) ?? "") && !keeps(lastName(call.callee));
}

const decidesStatements = (parent: Node): boolean =>
  /^(Expression|Return)Statement$|^ArrowFunctionExpression$/.test(parentOf(rewrap(parent)).type);

/** A call that is made for its effect, or whose result is passed on, may be one that never returns. */
const mayStandAsExit = (call: Node): boolean =>
  /^(Expression|Return)Statement$|^(Await|Logical|Conditional)Expression$/.test(parentOf(rewrap(call)).type);

/** The nodes of one module that a permission value may reach. It goes by scopes alone, so it may say too much, but it is cheap. */
export class Taint {
  readonly module: Module;
  readonly writes: NamedWrite[] = [];
  /** The fields that go into unread code. */
  readonly handedOver = new Set<string>();
  /** Pairs of a field and one that holds it. */
  readonly nestings: [inner: string, outer: string][] = [];
  private readonly outlets: Outlets;
  private readonly nodes = new Map<Node, Marks>();
  private readonly bindings = new Map<Binding, Marks>();
  /** The functions, or the module, in which a permission value decides which statements run. */
  private readonly tested = new Set<Node>();
  /** The calls that may throw for some roles only, and the code around them. */
  readonly throwing = new Set<Node>();
  private readonly endingFrom = new Map<Node | undefined, number>();
  private readonly lastExits = new Map<Node, number>();
  private readonly written = new Set<Node>();
  private readonly pending: [Node, Mark][] = [];

  constructor(module: Module, outlets: Outlets) {
    this.module = module;
    this.outlets = outlets;
  }

  private get followsClasses(): boolean {
    return !!loweredFrom.get(this.module.program)?.followsClasses;
  }

  reached(): Iterable<Node> {
    return this.nodes.keys();
  }

  testing(): Iterable<Node> {
    return this.tested.keys();
  }

  add(node: Node, mark: Mark | undefined): void {
    if (mark) this.pending.push([node, mark]);
  }

  /** A check may give its outcome, and may throw. */
  addCheck(site: Node): void {
    this.add(site, { part: WHOLE, isOutcome: true });
    this.addThrow(site, undefined);
  }

  addBinding(binding: Binding | undefined, given: Mark): void {
    const marks = binding && remember(this.bindings, binding, (): Marks => new Map());
    // What is stored in a variable further out outlives the call that passed it in.
    const bound = given.bound && binding && contains(given.bound, binding.id) ? given.bound : undefined;
    const mark: Mark = { ...given, part: marks && marks.size > MAX_FIELDS && isData(given.part) ? WHOLE : given.part, bound };
    if (!marks || !isNews(marks, mark)) return;
    for (const reference of this.module.references(binding)) this.add(reference, mark);
    if (!binding.owner && mark.part !== UI) this.outlets.held(binding, mark);
  }

  addPattern(pattern: Node | null | undefined, mark: Mark): void {
    if (pattern?.type === "AssignmentPattern") return this.addPattern(pattern.left, mark);
    const inner = (key: string | undefined, target: Node | null): void => {
      const taken = target?.type === "RestElement" ? mark : memberOf(key, mark);
      if (taken) this.addPattern(target?.type === "RestElement" ? target.argument : target, taken);
    };
    if (pattern?.type === "ObjectPattern")
      for (const each of pattern.properties)
        inner(each.type === "Property" ? nameOfKey(each.key, each.computed) : undefined, each.type === "Property" ? each.value : each);
    else if (pattern?.type === "ArrayPattern") pattern.elements.forEach((each, index) => inner(String(index), each));
    else for (const id of namesIn(pattern ?? null)) this.addBinding(declaredBy(id), mark);
  }

  addParameter(fn: FunctionNode, index: number, mark: Mark): void {
    const rest = fn.params.findLast(({ type }) => type === "RestElement");
    const pattern = fn.params[index] ?? rest;
    // What an inner function stores in a variable of the outer one still goes no further than that.
    const bound = mark.bound && contains(mark.bound, fn) ? mark.bound : fn;
    this.addPattern(pattern, { ...mark, part: pattern === rest ? WHOLE : mark.part, bound });
    if (pattern) this.marksOf(pattern);
  }

  /** Goes on until nothing is left. */
  run(): void {
    for (let next = this.pending.pop(); next; next = this.pending.pop()) {
      const [node, mark] = next;
      if (node.parent && node !== mark.bound && isNews(this.marksOf(node), mark)) this.handOn(node, node.parent, mark);
    }
  }

  private handOn(node: Node, parent: Node, mark: Mark): void {
    const { part } = mark;
    const up = (inner: Part | undefined = part, to = parent): void => void (inner && this.add(to, { ...mark, part: inner }));
    const asWhole = isData(part) ? WHOLE : part;
    if ((node.type === "FunctionDeclaration" || node.type === "ClassDeclaration") && node.id)
      return this.addBinding(declaredBy(node.id), mark);
    if (wrappedBy(parent) === node) return up();
    switch (parent.type) {
      case "VariableDeclarator":
        this.marksOf(parentOf(parent));
        return this.addPattern(parent.id, parent.init === node ? mark : { ...mark, part: asWhole });
      case "AssignmentPattern":
        return parent.right === node ? this.addPattern(parent.left, mark) : undefined;
      case "ForOfStatement":
      case "ForInStatement":
        if (parent.left.type === "VariableDeclaration") this.addPattern(parent.left.declarations[0]!.id, { ...mark, part: asWhole });
        return part === WHOLE ? this.addTest(node, mark) : undefined;
      case "IfStatement":
      case "WhileStatement":
      case "ForStatement":
      case "SwitchStatement":
      case "SwitchCase":
        return part === WHOLE ? this.addTest(node, mark) : undefined;
      case "LogicalExpression":
      case "ConditionalExpression": {
        const isTest = node === (parent.type === "LogicalExpression" ? parent.left : parent.test);
        if (isTest && part === WHOLE && decidesStatements(parent)) this.addControlled(node, mark);
        return parent.type === "LogicalExpression" || !isTest || part === WHOLE ? up() : undefined;
      }
      case "ReturnStatement":
      case "YieldExpression":
        return up(part, functionAround(node) ?? parent);
      case "MemberExpression":
      case "JSXMemberExpression":
        // A field that is copied under a computed key may come out of anything.
        if (memberName(parent) === undefined && parentOf(parent).type === "AssignmentExpression") this.handOver(mark);
        return parent.object === node
          ? this.add(parent, memberOf(isCallee(parent) && part === WHOLE ? undefined : memberName(parent), mark))
          : up(asWhole);
      case "Property":
      case "MethodDefinition":
      case "PropertyDefinition":
        return this.addMember(parent, node, mark);
      case "AssignmentExpression":
        return parent.right === node ? this.addAssigned(parent, mark) : undefined;
      case "JSXAttribute":
      case "JSXSpreadAttribute":
        return this.addProp(parent, mark);
      case "JSXOpeningElement":
        // A component with checks of its own may guard what it is given, but gives nothing back.
        return parent.name === node ? void this.marksOf(parent) : up(UI);
      case "JSXElement":
      case "JSXFragment":
        return up(UI);
      case "CallExpression":
      case "NewExpression":
        return this.addCalled(parent, node, mark);
      case "ExportDefaultDeclaration":
        return part === UI ? undefined : this.outlets.exportedDefault(mark);
      case "ClassDeclaration":
        if (!this.followsClasses || parent.superClass !== node || part[0] !== ".") return;
        this.addReadsOfThis(part.slice(1), WHOLE);
        return up();
      case "SpreadElement":
        return up();
      case "ArrayExpression":
        return up(
          node.type === "SpreadElement"
            ? asWhole
            : fieldOf(isReturned(parent) ? String(parent.elements.indexOf(node as never)) : undefined, part),
        );
      case "ObjectExpression":
      case "ArrowFunctionExpression":
      case "SequenceExpression":
        return up();
      default:
        return /Statement$|Declaration$|Specifier$/.test(parent.type) ? undefined : up(asWhole);
    }
  }

  private addMember(holder: Node, node: Node, mark: Mark): void {
    const { key: written, computed } = holder as ast.ObjectProperty;
    const [key, owner] = [nameOfKey(written, computed), parentOf(holder)];
    if (owner.type === "ObjectPattern") return this.addPattern((holder as ast.BindingProperty).value, { ...mark, part: WHOLE });
    if (holder.type === "Property" && isData(mark.part) && !mark.isIndirect && !isOptions(owner)) this.note("field", key, holder);
    if (mark.part[0] === "." && key !== undefined) this.nestings.push([mark.part.slice(1), key]);
    if (holder.type !== "Property" || isFunction(node)) this.addReadsOfThis(key, mark.part);
    this.add(holder.type === "Property" ? owner : parentOf(owner), { ...mark, part: fieldOf(key, mark.part) });
  }

  private addAssigned(assignment: ast.AssignmentExpression, mark: Mark): void {
    const target = unwrap(assignment.left);
    this.marksOf(assignment);
    if (target.type !== "MemberExpression") {
      for (const id of namesIn(target)) this.store(bindingOf(id), target.type === "Identifier" ? mark : { ...mark, part: WHOLE });
      return;
    }
    const { root, key } = rootOf(target);
    this.store(bindingOf(root), { ...mark, part: fieldOf(key, mark.part) });
    if (isData(mark.part) && !mark.isIndirect) this.note("field", memberName(target), assignment);
    this.handOver(mark);
    if (root.type === "ThisExpression") this.addField(root, key, mark);
  }

  private addField(self: Node, key: string | undefined, { part, isIndirect }: Mark): void {
    this.addReadsOfThis(key, isData(part) ? WHOLE : part);
    const owner = this.followsClasses && isData(part) ? ancestorOf(self, isClass) : undefined;
    if (owner) this.add(owner, { part: fieldOf(key, part), isIndirect });
  }

  private addProp(attribute: ast.JSXAttribute | ast.JSXSpreadAttribute, mark: Mark): void {
    const opening = parentOf(attribute) as ast.JSXOpeningElement;
    const prop = attribute.type === "JSXAttribute" ? nameOfKey(attribute.name, false) : undefined;
    this.marksOf(attribute);
    this.add(opening, { ...mark, part: UI });
    if (!isData(mark.part) || /^on[A-Z]/.test(prop ?? "")) return;
    // What is provided under a name reaches all that read the name.
    const isProvider = prop === "value" && (memberName(opening.name) === "Provider" || /Context$/.test(lastName(opening.name) ?? ""));
    if (isProvider) this.store(bindingOf(rootOf(opening.name).root), { ...mark, bound: undefined });
    else if (
      !this.outlets.given(opening.name, 0, { ...mark, part: prop === undefined ? mark.part : `.${prop}` }) &&
      KEEPING_PROP.test(prop ?? "")
    )
      this.handOver(mark);
  }

  private addCalled(call: ast.CallExpression | ast.NewExpression, from: Node, mark: Mark): void {
    const { part, bound } = mark;
    const callee = unwrap(call.callee);
    const index = (call.arguments as Node[]).indexOf(from);
    // A hook's list of dependencies only says when to run it again.
    if (index > 0 && from.type === "ArrayExpression" && isFunction(call.arguments[index - 1]!)) return;
    if (part !== UI && parentOf(call).type === "ExpressionStatement" && callee.type === "Identifier") this.addFilled(call, from, mark);
    if (index < 0 && part === THROWS) return this.addThrow(call, bound);
    // A package that is given a function or a name, such as a context, gives back much the same.
    const keepsPart = index < 0 || !isData(part) || (index === 0 && (isFunction(from) || /^use[A-Z]?/.test(lastName(callee) ?? "")));
    const isLoaded = index >= 0 && !keepsPart && (part !== WHOLE || parentOf(call).type === "AwaitExpression");
    this.add(call, { part: keepsPart ? part : WHOLE, bound, isIndirect: mark.isIndirect || isLoaded });
    if (!isData(part)) return;
    const callbacks =
      index < 0 && !HANDS_OUT.test(memberName(callee) ?? "")
        ? []
        : call.arguments.filter((argument) => argument !== from && isFunction(argument));
    for (const callback of callbacks as FunctionNode[])
      for (const parameter of callback.params) this.addPattern(parameter, { ...mark, part: WHOLE });
    if (index < 0) return;
    if (!mark.isIndirect) this.throwing.add(call).add(parentOf(rewrap(call)));
    // What a callback gives goes to whoever the package calls it for, unless that is the caller.
    const isHandler =
      isFunction(from) &&
      !HANDS_OUT.test(memberName(callee) ?? "") &&
      !/^use[A-Z]/.test(lastName(callee) ?? "") &&
      !isIdiom("passesThrough", lastName(callee));
    const isKeptOption = isOptions(from) && KEEPING_PROP.test(part.slice(1));
    if (!this.outlets.given(callee, index, mark) && (keeps(lastName(callee)) || isHandler || isKeptOption)) this.handOver(mark);
    if (parentOf(rewrap(call)).type === "ExpressionStatement" && callee.type === "Identifier") this.addThrow(call, bound);
    if (index > 0 && !mark.isIndirect && sends(lastName(callee))) this.note("message", messageKeyOf(call), call);
    if (index > 0 && lastName(callee) === "assign") this.store(bindingOf(rootOf(call.arguments[0]!).root), mark);
    this.addChanged(call, { ...mark, part: WHOLE });
  }

  /** A function that has a permission value, or is given one, may put it into an object or list that it gets. */
  private addFilled(call: ast.CallExpression | ast.NewExpression, from: Node, { bound, isIndirect }: Mark): void {
    for (const binding of call.arguments.map((part) => (part === from ? undefined : bindingOf(part))))
      if (binding?.owner && isCollection(binding)) this.store(binding, { part: WHOLE, bound, isIndirect });
  }

  /** The receiver of a method that changes it, or the state that was declared together with a setter. */
  private addChanged(call: ast.CallExpression | ast.NewExpression, mark: Mark): void {
    const callee = unwrap(call.callee);
    const { root, key } = rootOf(callee.type === "MemberExpression" ? callee.object : callee);
    const binding = bindingOf(root);
    if (callee === root && binding && parentOf(binding.id).type === "ArrayPattern")
      this.addPattern((parentOf(binding.id) as ast.ArrayPattern).elements[0], mark);
    // A store that was taken apart is read through its `subscribe`.
    const [taken, ...deeper] = callee === root && binding?.kind === "variable" ? keysTo(binding.id) : [];
    if (!deeper.length && /^(set|update)$/.test(taken ?? ""))
      this.addPattern((binding!.declaration as ast.VariableDeclarator).id, { ...mark, part: ".subscribe" });
    const isUpdate = memberName(callee) === "update" && call.arguments.length === 1 && isFunction(call.arguments[0]!);
    if (!isMutator(memberName(callee)) && !isUpdate) return;
    if (root.type === "ThisExpression" && this.followsClasses && call.arguments.length === 1) this.addField(root, key, mark);
    // A client of a database or cache has such methods too, but keeps nothing itself.
    const needsCollection = key !== undefined || call.arguments.length !== 1 || memberName(callee) === "delete";
    this.marksOf(call);
    this.store(binding, { ...mark, part: fieldOf(key, WHOLE) }, needsCollection);
  }

  private store(binding: Binding | undefined, mark: Mark, needsCollection = false): void {
    if (binding?.import) return isData(mark.part) ? this.outlets.stored(binding, mark, needsCollection) : undefined;
    if (!needsCollection || binding?.owner || isCollection(binding)) this.addBinding(binding, mark);
  }

  private addThrow(call: Node, bound: Mark["bound"]): void {
    for (let node: Node = call; ; node = parentOf(node)) {
      this.marksOf(node);
      this.throwing.add(node);
      if (isFunction(parentOf(node)) || !parentOf(node).parent) break;
    }
    const fn = functionAround(call);
    if (fn) this.add(fn, { part: THROWS, bound });
  }

  /** A statement's test decides what its function returns, or whether that throws. */
  private addTest(test: Node, mark: Mark): void {
    const [statement, fn] = [parentOf(test).type === "SwitchCase" ? parentOf(parentOf(test)) : parentOf(test), functionAround(test)];
    this.addControlled(test, mark);
    const exits = inRange(this.module.returns, statement).filter((exit) => functionAround(exit) === fn);
    if (fn && exits.length) this.add(fn, { ...mark, isIndirect: mark.isIndirect || !exits.some(({ argument }) => isFixedValue(argument)) });
  }

  /** What is thrown or written after a test may differ with its outcome. */
  private addControlled(test: Node, { bound, isIndirect }: Mark): void {
    const fn = functionAround(test);
    if (fn && this.lastExitOf(fn) > test.start) this.add(fn, { part: THROWS, bound });
    this.tested.add(fn ?? this.module.program);
    const statement = parentOf(test);
    const endsEarly = inRange(this.module.returns, statement).length > 0;
    // Each later test of a function that ends early would cover the same code again.
    if (endsEarly && (this.endingFrom.get(fn) ?? Infinity) <= test.start) return;
    if (endsEarly) this.endingFrom.set(fn, test.start);
    const controlled = { start: test.end, end: endsEarly ? (fn?.end ?? Infinity) : statement.end };
    for (const assignment of inRange(this.module.assignments, controlled))
      this.addAssigned(assignment, {
        part: WHOLE,
        bound,
        isIndirect: isIndirect || (assignment.start > statement.end && !isFixedValue(assignment.right)),
      });
    // What a server does for a user who passed its guard, such as a write to a database, taints nothing.
    const isLocal = ({ callee }: ast.CallExpression): boolean => !bindingOf(rootOf(callee).root)?.import;
    for (const call of inRange(this.module.calls, controlled).filter(isLocal)) this.addChanged(call, { part: WHOLE, bound, isIndirect });
  }

  /** Where the last of a function's own statements that may throw starts. */
  private lastExitOf(fn: FunctionNode): number {
    const lastOf = (exits: Node[]): number => exits.findLast((exit) => functionAround(exit) === fn)?.start ?? -1;
    const { throws, calls } = this.module;
    return remember(this.lastExits, fn, () => Math.max(lastOf(inRange(throws, fn)), lastOf(inRange(calls, fn).filter(mayStandAsExit))));
  }

  /** Asking for them counts the node as reached. */
  private marksOf(node: Node): Marks {
    return remember(this.nodes, node, () => new Map());
  }

  handOver({ part, isIndirect }: Mark): void {
    if (part[0] === "." && !isIndirect) this.handedOver.add(part.slice(1));
  }

  private note(kind: NamedWrite["kind"], key: string | undefined, node: Node): void {
    if (key !== undefined && isNew(this.written, node)) this.writes.push({ kind, key, node });
  }

  private addReadsOfThis(name: string | undefined, part: Part): void {
    for (const id of this.module.named(name ?? "")) {
      const read = parentOf(id);
      if (read.type === "MemberExpression" && memberName(read) === name && read.object.type === "ThisExpression") this.add(read, { part });
    }
  }
}

/** A list that a function returns is a tuple, whose items are taken apart again. */
const isReturned = (list: Node): boolean =>
  /^(ReturnStatement|ArrowFunctionExpression)$/.test(parentOf(rewrap(list)).type) && (list as ast.ArrayExpression).elements.length <= 3;
