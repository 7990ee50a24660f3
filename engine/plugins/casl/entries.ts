import { InputError } from "../../base/place.ts";
import { quote } from "../../base/wording.ts";
import { valueOfExport } from "../../eval/bindings.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import type { Source } from "../../policy/config/types.ts";
import { type ast, contains, functionAround, lastName, memberName, nameOfKey, type Node, unwrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { Reading } from "../../syntax/modules.ts";
import { type Binding, initOf, lookup, topBindings } from "../../syntax/scope.ts";
import { isRead } from "./rules.ts";
import { isUpdate, Run } from "./run.ts";
import { type Entry, policiesOf } from "./viewer.ts";

const MAKES_ABILITY = /^(AbilityBuilder|defineAbility|create\w*Ability|\w*Ability)$/;

/** The places in a module where rules may be built or handed over. */
function makersIn(module: Module): Node[] {
  const constructed = [...module.allNames()]
    .filter((name) => MAKES_ABILITY.test(name))
    .flatMap((name) => module.named(name).flatMap(({ parent }) => (parent?.type === "NewExpression" ? parent : [])));
  const isMaker = (callee: Node): boolean =>
    /^(defineAbility|create\w*Ability)$/.test(lastName(callee) ?? "") ||
    isUpdate(callee, module) ||
    (memberName(callee) === "build" && module.text.includes("AbilityBuilder"));
  const renamed = [...topBindings(module.program)].filter(
    (binding) => MAKES_ABILITY.test(binding.import?.name ?? "") && binding.import!.specifier.startsWith("@casl/"),
  );
  const made = renamed.flatMap((binding) => module.references(binding)).filter(({ parent }) => /^(Call|New)Expression$/.test(parent!.type));
  return [...constructed, ...made, ...module.calls.filter(({ callee }) => isMaker(unwrap(callee)))];
}

/** For `{ admin: defineAbility(…) }`: the call that makes each entry, also where a constant holds it. */
function abilitiesIn(binding: Binding | undefined): { key: ast.PropertyKey; call: Node }[] | undefined {
  const table = initOf(binding) && unwrap(initOf(binding)!);
  const entries = (table?.type === "ObjectExpression" ? table.properties : []).map((part) => {
    const written = part.type === "Property" && !part.computed ? unwrap(part.value) : undefined;
    const made = written?.type === "Identifier" ? initOf(lookup(written.name, written)) : written;
    const call = made && unwrap(made);
    const isAbility = (call?.type === "CallExpression" || call?.type === "NewExpression") && /abilit/i.test(lastName(call.callee) ?? "");
    return isAbility ? { key: (part as ast.ObjectProperty).key, call } : undefined;
  });
  return entries.length > 1 && entries.every((entry) => !!entry) ? entries : undefined;
}

/** The top-level names whose code may build abilities or list raw rules. An empty one stands for the code outside any. */
export function buildersIn(module: Module): string[] {
  const makers = makersIn(module);
  const declared = [...topBindings(module.program)].filter(({ kind }) => kind !== "import");
  const holdsRules = (node: Node): boolean => /\bactions?["']?\s*:/.test(module.source(node)) && /\bsubject\b/.test(module.source(node));
  const named = declared.filter(
    (binding) =>
      makers.some((maker) => contains(binding.declaration, maker)) ||
      holdsRules(binding.declaration) ||
      (makers.length > 0 && abilitiesIn(binding)),
  );
  const isLoose = makers.some((maker) => !named.some(({ declaration }) => contains(declaration, maker)));
  return [...named.map(({ name }) => name), ...(isLoose ? [""] : [])];
}

/** What the code that a source names builds. Of several places there, the one that tells most roles apart counts. */
export function policiesIn(module: Module, { selector, place }: Source, reading: Reading): ReturnType<typeof policiesOf> | undefined {
  const [name, method] = selector;
  const table = name === undefined ? undefined : abilitiesIn(lookup(name, module.program));
  if (table) {
    const roles = table.map(({ key, call }) => ({
      name: nameOfKey(key, false)!,
      place: module.placeOfValue(key),
      policy: new Run(undefined, module, reading, (_node, _frame, value) => value).policy(call),
    }));
    if (roles.some(({ policy }) => policy.rules.length)) return { any: roles[0]!.policy, roles };
  }
  const declaration = name === undefined ? module.program : lookup(name, module.program)?.declaration;
  const makers = declaration ? makersIn(module).filter((maker) => contains(declaration, maker)) : [];
  const own = name === undefined ? undefined : valueOfExport(module, name, new Evaluator(reading));
  const entries: Entry[] = [...new Set(makers.map(functionAround))].map((fn) => ({ fn, module, reading }));
  if (own?.kind === "function" && !method && !entries.some(({ fn }) => fn === own.node))
    entries.push({ fn: own.node, module: own.frame.module, reading });
  const found = entries.map(policiesOf);
  const known = ({ any, roles }: (typeof found)[number]): number =>
    [any, ...roles.map(({ policy }) => policy)].filter(({ rules }) => rules.some(isRead)).length;
  const [best] = found.sort((a, b) => known(b) - known(a));
  if (best && !known(best))
    throw new InputError(`Cannot work out any rule of ${quote(name ?? "this file")} without running the code.`, place);
  return best;
}
