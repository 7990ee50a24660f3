import { throughGetter } from "../../analysis/flow/classes.ts";
import type { Flow } from "../../analysis/flow/flow.ts";
import { follow } from "../../analysis/flow/follow.ts";
import { beneath, isUi, keysOf, merged, type Path, signatureOf, underKeys, type Ways } from "../../analysis/flow/path.ts";
import { intoParameter, intoPattern } from "../../analysis/flow/variables.ts";
import { pascalCase } from "../../base/wording.ts";
import { argumentsOf } from "../../eval/calls.ts";
import { classMember, usesOfThis } from "../../eval/classes.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import type { Plain } from "../../eval/value.ts";
import { writeAt } from "../../eval/writes.ts";
import { ancestorOf, type ast, isClass, lastName, memberName, type Node, parentOf, stringOf } from "../../syntax/ast.ts";
import { lookup } from "../../syntax/scope.ts";
import { type Instance, instanceAround, instanceIn, instanceOf, templateOf } from "./instance.ts";
import { valueOfSelf } from "./injector.ts";
import { inputsOf, markOf, type Member, membersOf, nameOf, outputNameOf } from "./members.ts";
import { injections, queried, references, SELF, TEMPLATE } from "./nodes.ts";
import { throughRenderSites } from "./sites.ts";
import { usesOf } from "./uses.ts";

const HOOK = /^(constructor$|ng(On|Do|After)[A-Z]|\()/;

const followAt = ({ node, frame }: Site, path: Path, flow: Flow): Ways => flow.at(node, frame, (there) => follow(node, there, path, flow));

/** The reads of `this.name` in an instance's classes and in its template. */
function ownReadsOf(name: string, instance: Instance): Site[] {
  const inClasses = instance.classes.flatMap(({ node: owner, frame }) => {
    const ofSuper = frame.module
      .named(name)
      .map(parentOf)
      .filter((read) => read.type === "MemberExpression" && read.object.type === "Super");
    return [...usesOfThis(name, owner, frame), ...ofSuper].map((node) => ({ node, frame }));
  });
  return [...inClasses, ...instance.readsInTemplate(name, true)].filter(({ node }) => writeAt(node)?.kind !== "assign");
}

/** What a member holds, which for a signal is what calling it gives. */
const throughMemberValue = (part: Member, instance: Instance, path: Path, flow: Flow): Ways =>
  throughReads(nameOf(part), instance, part.value?.type === "CallExpression" ? [{ kind: "result" }, ...path] : path, flow);

/** What an element's component has goes to whoever has a reference to the element. */
const throughReferences = ({ node, frame }: Site, path: Path, flow: Flow): Ways =>
  (references.get(node) ?? []).flatMap((declaration) => {
    const [{ id }] = (declaration as ast.VariableDeclaration).declarations as [ast.VariableDeclarator];
    return flow.at(id, frame, (there) => intoPattern(id, there, path, flow));
  });

/** Others get an instance by injection, by a query, by a reference to its tag, or by being its subclass. */
function throughOthers(name: string, instance: Instance, path: Path, flow: Flow): Ways {
  const [own, held] = [instance.classes[0]!, underKeys([name], path)];
  const part = instance.partNamed(name)?.node;
  if (part?.accessibility === "private" || part?.key.type === "PrivateIdentifier") return [];
  return usesOf(own, flow).flatMap((use): Ways => {
    if (!use) return flow.escape(path, own.frame);
    const [{ frame }, parent] = [use, parentOf(use.node)];
    if (injections.has(parent)) return followAt({ node: parent, frame }, held, flow);
    if (isClass(parent)) return instance.rendering ? [] : throughReads(name, instanceOf({ node: parent, frame }), path, flow);
    const query = ancestorOf(use.node, (above): above is ast.PropertyDefinition => above.type === "PropertyDefinition");
    const asker = query && markOf(query, /^([vV]iew|[cC]ontent)Child(ren)?$/) && instanceAround(ancestorOf(query, isClass)!, frame);
    if (asker) return throughMemberValue(query, asker, held, flow);
    const alias = parent.type === "VariableDeclarator" ? lastName(parent.id) : lastName(use.node);
    const tags = frame.module.elements.filter((element) => references.has(element) && lastName(element.openingElement.name) === alias);
    return tags.flatMap((node) => throughReferences({ node, frame }, held, flow));
  });
}

function throughReads(name: string, instance: Instance, path: Path, flow: Flow): Ways {
  const [{ node, frame }] = instance.classes as [Site];
  return flow.once(`member ${frame.id} ${node.start} ${name} ${signatureOf(path)}`, () =>
    merged([...ownReadsOf(name, instance).flatMap((read) => followAt(read, path, flow)), ...throughOthers(name, instance, path, flow)]),
  );
}

/** Angular calls a component's hooks wherever it is shown. For the state that they write, it is enough that it exists. */
function calledByAngular(instance: Instance, frame: Frame, path: Path, flow: Flow): Ways {
  const [own, [head]] = [instance.classes[0]!, path];
  const template = instance.rendering ? undefined : templateOf(own);
  const call = (): Ways => (head?.kind === "call" ? head.enter({ from: frame }) : flow.escape(path, frame));
  return template && flow.search.goal === "ui" ? flow.at(template.node.body!, template.frame, call) : call();
}

/** Where a member of a class that Angular makes is used. */
export function throughMemberOfInstance(name: string, owner: ast.Class, frame: Frame, path: Path, flow: Flow): Ways | undefined {
  if (name === TEMPLATE) return throughRenderSites({ node: owner, frame }, path, flow);
  const instance = classMember(owner, name, true) ? undefined : instanceAround(owner, frame);
  if (!instance) return undefined;
  const [part, [head]] = [classMember(owner, name), path];
  if (HOOK.test(name) || (part && markOf(part, /^HostListener$/))) return calledByAngular(instance, frame, path, flow);
  const input = inputsOf(owner).find(
    ({ member }) => member.type === "MethodDefinition" && head?.kind === "call" && head.fn === member.value,
  );
  if (input && head?.kind === "call") return head.enter({ args: [instance.prop(input.alias)], from: frame });
  const reads = (inner: Path): Ways => throughReads(name, instance, inner, flow);
  return part?.type === "MethodDefinition" && part.kind === "get" ? throughGetter(path, frame, reads) : reads(path);
}

function instanceOfTemplate(rendering: Frame): Instance | undefined {
  const binding = rendering.fn?.body ? lookup(SELF, rendering.fn.body) : undefined;
  const self = binding && valueOfSelf(binding.id as never, binding, rendering);
  return self && instanceIn(self);
}

/** A listener runs where the component emits its output. */
function intoOutput(prop: string, instance: Instance, path: Path, flow: Flow): Ways | undefined {
  const [step, model] = [path[1], /^onUpdate:(.*)/.exec(prop)?.[1]];
  const isNamed = (name: string): boolean => (model ? name === `${model}Change` : prop === `on${pascalCase(name)}`);
  const members = instance.classes.flatMap(({ node }) =>
    [
      membersOf(node).find((part) => isNamed(outputNameOf(part) ?? "?")) ?? [],
      inputsOf(node).find(({ signal, alias }) => signal && isNamed(`${alias}Change`))?.member ?? [],
    ].flat(),
  );
  if (step?.kind !== "call" || !members[0]) return undefined;
  return ownReadsOf(nameOf(members[0]), instance).flatMap(({ node, frame }) => {
    const [method, call] = [memberName(parentOf(node)) ?? "", parentOf(parentOf(node))];
    if (call.type !== "CallExpression" || !/^(emit|next|set|update)$/.test(method)) return [];
    return flow.at(call, frame, (there) => step.enter({ args: method === "update" ? undefined : argumentsOf(call, there), from: there }));
  });
}

/** Follows a prop into the app's own component: to its content, an input or an output. */
export function intoInstance(_type: Plain, called: Frame, path: Path, flow: Flow): Ways | undefined {
  const [instance, [prop = ""]] = [instanceOfTemplate(called), keysOf(path)];
  if (!instance) return undefined;
  if (prop === "children" || prop.startsWith("#")) {
    // An `ng-template` among the children is not projected, but asked for.
    const queries = isUi(path)
      ? []
      : instance.classes.flatMap(({ node }) => membersOf(node).filter((part) => markOf(part, /^[cC]ontentChild$/)));
    const asked = queries.flatMap((part) => throughMemberValue(part, instance, beneath(path), flow));
    return asked.length ? asked : intoParameter(0, called, path, flow);
  }
  for (const { node, frame } of instance.classes) {
    const { member } = inputsOf(node).find(({ alias }) => alias === prop) ?? {};
    if (member?.type === "MethodDefinition") return intoParameter(0, frame.call(member.value, [instance.prop(prop)]), beneath(path), flow);
    if (member)
      return inputsOf(node).some(({ alias, signal }) => alias === prop && signal)
        ? throughMemberValue(member, instance, beneath(path), flow)
        : throughReads(nameOf(member), instance, beneath(path), flow);
  }
  return intoOutput(prop, instance, path, flow) ?? [];
}

/** A reference that the class asks for goes into the field that asks. */
export function intoQuery(node: Node, frame: Frame, path: Path, flow: Flow): Ways | undefined {
  if (!queried.has(node)) return undefined;
  const self = lookup(SELF, node)!;
  const instance = instanceOfTemplate(frame.of(self.owner));
  const asksForIt = (part: Member): boolean => stringOf(markOf(part, /^[vV]iewChild(ren)?$/)?.arguments[0] ?? part) === lastName(node);
  const ways = instance?.classes
    .flatMap((owner) => membersOf(owner.node).filter(asksForIt))
    .flatMap((part) => throughMemberValue(part, instance, path, flow));
  return ways?.length ? ways : undefined;
}
