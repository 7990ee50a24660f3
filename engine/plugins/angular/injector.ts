import { argumentsOf, invoke } from "../../eval/calls.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { knownItems } from "../../eval/lists.ts";
import { member, oneOf } from "../../eval/objects.ts";
import { isNothing, literal, type Unknown, type Value } from "../../eval/value.ts";
import { ancestorOf, type ast, isClass, isFunction, lastName, type NameNode, nameOfKey, type Node, parentOf } from "../../syntax/ast.ts";
import type { Binding } from "../../syntax/scope.ts";
import { valueOfDialogToken } from "./dialogs.ts";
import { instanceAround, instanceOf } from "./instance.ts";
import { injections, SELF, selves, standInFor, templates } from "./nodes.ts";

/** A provider may name another token this many times. */
const MAX_ALIASES = 4;

const isSame = (a: Value, b: Value): boolean => a.at.file === b.at.file && a.at.start === b.at.start;

/** Each `{ provide: Token, … }` of the app. Which of them a class gets is not told apart. */
function providersOf(token: Value, name: string, frame: Frame): Value[] {
  return (frame.evaluator.semantics.project?.mentioning(name, "provide") ?? []).flatMap((top) =>
    top.module.properties.flatMap((part) => {
      const isFor =
        nameOfKey(part.key, part.computed) === "provide" &&
        lastName(part.value) === name &&
        isSame(evaluate(part.value, top.around(part)), token);
      return isFor ? evaluate(parentOf(part), top.around(part)) : [];
    }),
  );
}

function providedBy(provider: Value, token: Value, frame: Frame, aliases: number): Value {
  const part = (key: string): Value => member(provider, key, frame);
  const [other] = [part("useClass"), part("useExisting")].filter((one) => !isNothing(one));
  if (other) return injected(other, undefined, frame, aliases + 1);
  const [factory] = [part("useFactory"), part("factory")].filter((one) => !isNothing(one));
  const needs = (knownItems(part("deps"), frame) ?? []).map(({ value }) => injected(value, undefined, frame, aliases + 1));
  return factory ? invoke(factory, needs, token.at, frame) : part("useValue");
}

/** What Angular gives for a token. `name` is what the code calls it. */
export function injected(token: Value, name: string | undefined, frame: Frame, aliases = 0): Value {
  const declared = token.kind === "object" ? token.declared : undefined;
  // One of a package's classes stands for its instance.
  if (token.kind === "unknown" && token.origin) return { ...token, key: `injected ${token.key}`, isTruthy: true };
  // A store that a package makes has a model of its members.
  if (token.kind === "unknown" && token.members) return token;
  if (declared && !declared.node.abstract) return instanceOf(declared).value;
  const made =
    token.kind === "unknown" && token.call?.node.type === "NewExpression" ? argumentsOf(token.call.node, token.call.frame)[1] : undefined;
  const listed = name === undefined || aliases > MAX_ALIASES ? [] : providersOf(token, name, frame);
  const providers = listed.length ? listed : made?.kind === "object" ? [made] : [];
  if (providers.length)
    return oneOf(
      providers.map((provider) => providedBy(provider, token, frame, aliases)),
      token.at,
      frame,
    );
  const unknown: Unknown = { ...frame.evaluator.derived("injected", [token], token.at), names: name ? [[name]] : [], isTruthy: true };
  return declared ? instanceOf(declared).value : unknown;
}

export function valueOfInjection(node: ast.NewExpression, frame: Frame): Value | undefined {
  const template = selves.get(node);
  if (!template && !injections.has(node)) return undefined;
  const token = evaluate(node.callee, frame);
  if (template)
    return token.kind === "object" && token.declared
      ? instanceOf(token.declared, frame.of(template)).value
      : { ...unknownAt(node, frame, () => [token]), isTruthy: true };
  const isOwnTemplate = token.kind === "unknown" && token.origin?.specifier === "@angular/core" && token.origin.path[0] === "TemplateRef";
  const ofDialog = token.kind === "unknown" ? valueOfDialogToken(token, node, frame) : undefined;
  if (ofDialog) return ofDialog;
  return isOwnTemplate ? literal(standInFor(), frame.module.place(node)) : injected(token, lastName(node.callee), frame);
}

/** A template's `this`. What it assigns to that is for the instance to find. */
export function valueOfSelf(_id: NameNode, binding: Binding, frame: Frame): Value | undefined {
  if (binding.name !== SELF || !binding.owner || !templates.has(binding.owner)) return undefined;
  const render = frame.of(binding.owner);
  const type = render.args?.[1];
  if (type?.kind === "object" && type.declared) return instanceOf(type.declared, render).value;
  return evaluate((binding.declaration as ast.VariableDeclarator).init!, render);
}

const bindsThis = (node: Node): node is Node =>
  (isFunction(node) && node.type !== "ArrowFunctionExpression") || node.type === "PropertyDefinition";

/** `this` in a class that Angular makes. */
export function valueOfThisInClass(node: Node, frame: Frame): Value | undefined {
  const binder = ancestorOf(node, bindsThis);
  const part = binder && isFunction(binder) ? parentOf(binder) : binder;
  const owner =
    (part?.type === "MethodDefinition" || part?.type === "PropertyDefinition") && !part.static ? ancestorOf(part, isClass) : undefined;
  return owner && instanceAround(owner, frame)?.seenFrom(node, frame);
}
