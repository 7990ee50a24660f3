import type { PackageCall } from "../../eval/plugin.ts";
import { remember } from "../../base/memo.ts";
import { type ast, contains, functionAround, lastName, memberName, parentOf, rewrap } from "../../syntax/ast.ts";
import { declaredBy } from "../../syntax/scope.ts";
import { argumentOf } from "../../eval/bindings.ts";
import { readsIn } from "../../eval/reads.ts";
import { truthy } from "../../eval/conditions.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import { returnedBy } from "../../eval/calls.ts";
import { enterComponent } from "../../eval/components.ts";
import { permissionsIn } from "../../eval/inputs.ts";
import { childrenIn, oneOf } from "../../eval/objects.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { awaited } from "../../eval/promises.ts";
import { branchesOf, choice, isNothing, literal, type Unknown, type Value } from "../../eval/value.ts";
import type { Flow } from "../../analysis/flow/flow.ts";
import { follow } from "../../analysis/flow/follow.ts";
import { beneath, callStepOf, isUi, keysOf, type Path, type Ways } from "../../analysis/flow/path.ts";
import { ancestorsOf } from "../../analysis/markup/ancestors.ts";
import { propsOf, type Tag, typeOf } from "../../analysis/markup/tags.ts";
import type { FlowModel } from "../../analysis/plugin.ts";
import { REACT } from "./packages.ts";
import { renderChainTo, standsBeside } from "./render-chain.ts";

interface Context {
  /** The call of `createContext`. */
  made: Site;
  fallback: Value;
}

/** A context, which also serves as its provider, or its consumer. */
interface ContextValue extends Unknown {
  context: Context;
  isConsumer?: boolean;
}

const contextIn = (value: Value | undefined): ContextValue | undefined =>
  value && "context" in value ? (value as ContextValue) : undefined;

interface Uses {
  providers: Site<ast.JSXElement>[];
  /** Calls of a hook, and `Consumer` tags. */
  consumers: Site[];
  /** Some use is none of these. */
  escapes: boolean;
}

const usesByContext = new WeakMap<Context, Uses>();

function usesOf(context: Context): Uses {
  return remember(usesByContext, context, () => {
    const uses: Uses = { providers: [], consumers: [], escapes: false };
    const throughName = ({ node, frame }: Site, isConsumer: boolean): boolean => {
      const holder = parentOf(rewrap(node));
      const binding = holder.type === "VariableDeclarator" && holder.id.type === "Identifier" ? declaredBy(holder.id) : undefined;
      const own = (): Site[] => frame.module.references(binding!).map((read) => ({ node: read, frame }));
      const reads = binding && (binding.owner ? own() : (frame.evaluator.semantics.project?.readsOf(binding, frame.module) ?? own()));
      reads?.forEach((read) => note(read, isConsumer));
      return !!reads;
    };
    const note = (site: Site, isConsumer: boolean): void => {
      const [node, frame] = [rewrap(site.node), site.frame];
      const parent = parentOf(node);
      const member = memberName(parent);
      if (member !== undefined) return void (member !== "displayName" && note({ node: parent, frame }, member === "Consumer"));
      if (parent.type === "JSXOpeningElement")
        uses[isConsumer ? "consumers" : "providers"].push({ node: parentOf(parent) as ast.JSXElement, frame });
      else if (parent.type === "CallExpression" && /^use(Context)?$/.test(lastName(parent.callee) ?? ""))
        uses.consumers.push({ node: parent, frame });
      else if (!throughName({ node, frame }, isConsumer) && !/^(JSXClosingElement|ExportDefaultDeclaration)$/.test(parent.type))
        uses.escapes = true;
    };
    note(context.made, false);
    return uses;
  });
}

const providedBy = ({ node, frame }: Site<ast.JSXElement>): Value =>
  propsOf(node, frame).get("value") ?? literal(undefined, frame.module.place(node));

/** Providers are stacked a few deep in one component, and rarely more than two components deep. */
const MAX_WRAPPERS = 12;

/** The provider that an element is, or that the app's own component puts around its children. */
function providerAt(element: ast.JSXElement, frame: Frame, context: Context, depth = 0): Site<ast.JSXElement> | undefined {
  const type = typeOf(element, frame);
  if (contextIn(type)?.context === context) return contextIn(type)!.isConsumer ? undefined : { node: element, frame };
  const { providers } = usesOf(context);
  // Only a component that may lead to one is worth evaluating.
  const called =
    type.kind === "function" && depth < MAX_WRAPPERS && element.children.length
      ? enterComponent(type, propsOf(element, frame), element, frame)
      : undefined;
  const inner = (value: Value): Site<ast.JSXElement>[] =>
    branchesOf(value).flatMap((branch) => {
      const { node, frame: there } = (branch.kind === "element" && branch.site) || {};
      if (!node || !there || there.running(called!.fn) !== called || (node.type !== "JSXElement" && node.type !== "JSXFragment")) return [];
      const own = node.type === "JSXElement" ? providerAt(node, there, context, depth + 1) : undefined;
      return own ? [own] : childrenIn(node).flatMap((child) => (child.type === "JSXElement" ? inner(evaluate(child, there)) : []));
    });
  return called && providers.length ? inner(awaited(returnedBy(called)))[0] : undefined;
}

/** What a consumer gets: the value of the nearest provider, or where we cannot see that far, of any. */
function valueOfContext(context: Context, { node, frame }: Site, unknown: Unknown): Value {
  const { providers, escapes } = usesOf(context);
  const plain: Unknown = { ...unknown, inputs: undefined };
  const present = (value: Value): Value =>
    value.kind === "object" && isNothing(context.fallback) ? { ...value, present: truthy(plain, frame) } : value;
  const candidates = [
    ...providers.map((provider) => present(providedBy({ ...provider, frame: provider.frame.around(provider.node) }))),
    ...(isNothing(context.fallback) ? [] : [context.fallback]),
    // A package or an unread file may provide it too.
    ...(escapes || !providers.length || !frame.evaluator.semantics.project ? [plain] : []),
  ];
  const any = oneOf(candidates, unknown.at, frame);
  const mayMatter = (value: Value): boolean => permissionsIn(value, frame).length > 0 || readsIn(value, frame).length > 0;
  if (!providers.length || !frame.evaluator.semantics.project || !candidates.some(mayMatter)) return any;
  for (const above of ancestorsOf(node, frame)) {
    if ("generic" in above) {
      // Which provider is nearest lies with the callers, so each is asked.
      const callers = frame.evaluator.derived("provider", [argumentOf(above.generic, 0, unknown.at)], unknown.at);
      return candidates.length > 1 ? choice(truthy(callers, frame), candidates[0]!, oneOf(candidates.slice(1), unknown.at, frame)) : any;
    }
    // A hook runs before the tags in which it stands are rendered.
    if (node.type === "CallExpression" && contains(above.element, node) && functionAround(above.element) === functionAround(node)) continue;
    const provider = providerAt(above.element, above.frame, context);
    if (provider) return providedBy(provider);
  }
  const chain = escapes ? undefined : renderChainTo({ node, frame });
  return chain && providers.every((provider) => standsBeside(provider, chain)) ? context.fallback : any;
}

/** What a provider is given goes to every consumer. */
function toConsumers(context: Context, frame: Frame, path: Path, flow: Flow): Ways {
  const { consumers, escapes } = usesOf(context);
  const through = ({ node, frame: around }: Site): Ways =>
    flow.at(node, around, (there) => (node.type === "JSXElement" ? flow.escape(path, there) : follow(node, there, path, flow)));
  const ways = flow.once(`context ${context.made.frame.id} ${context.made.node.start} ${keysOf(path)} ${callStepOf(path)?.id}`, () =>
    flow.untilOpen(consumers, through),
  );
  return escapes || (!ways.length && isUi(path)) ? [...ways, ...flow.escape(path, frame)] : ways;
}

export function intoContextTag({ type, element, frame, name }: Tag, path: Path, flow: Flow): Ways | undefined {
  const [key] = keysOf(path);
  const { context, isConsumer } = contextIn(type) ?? {};
  if (!context)
    return key === "children" && /^\w*(Context)?Provider$/.test(name) && memberName(element.openingElement.name) === "Provider"
      ? flow.escape(path, frame)
      : undefined;
  if (key === "value" && !isConsumer)
    return flow.evaluator.semantics.project ? toConsumers(context, frame, beneath(path), flow) : flow.escape(path, frame);
  const step = path[1];
  if (!isConsumer || step?.kind !== "call") return flow.escape(path, frame);
  return step.enter({
    args: [valueOfContext(context, { node: element, frame }, { ...(type as Unknown), key: `${frame.id} consumes ${element.start}` })],
    from: frame,
  });
}

/** `this.context`, for a class whose `contextType` is known. */
export function valueOfContextType(type: Value, site: Site, unknown: Unknown): Value {
  const { context } = contextIn(type) ?? {};
  return context ? valueOfContext(context, site, unknown) : unknown;
}

export const CONTEXT_MODELS: FlowModel[] = [
  {
    name: /^createContext$/,
    from: REACT,
    value({ node, frame, args: [fallback], result }: PackageCall): Value | undefined {
      const context: Context = { made: { node, frame }, fallback: fallback ?? literal(undefined, result.at) };
      const provider: ContextValue = { ...result, inputs: undefined, context, isTruthy: true, isTracked: true };
      const members = (key: string): ContextValue | undefined =>
        key === "Provider" ? provider : key === "Consumer" ? { ...provider, isConsumer: true } : undefined;
      return { ...provider, members };
    },
  },
  {
    name: /^use(Context)?$/,
    from: REACT,
    value({ node, frame, args: [given], result }: PackageCall): Value | undefined {
      const { context } = contextIn(given) ?? {};
      return context
        ? valueOfContext(context, { node, frame }, result)
        : given?.kind === "unknown" && given.promise
          ? awaited(given)
          : undefined;
    },
  },
];
