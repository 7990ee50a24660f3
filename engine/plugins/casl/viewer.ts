import { remember } from "../../base/memo.ts";
import type { Place } from "../../base/place.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Semantics } from "../../eval/evaluator.ts";
import { list, literal, mapChoices, type Plain, stringIn, type Unknown, type Value } from "../../eval/value.ts";
import { permissionAtoms } from "../../logic/formula.ts";
import type { Named } from "../../policy/definitions/types.ts";
import { record } from "../../policy/presets/record.ts";
import { fact } from "../../policy/presets/rules.ts";
import { type ast, type FunctionNode, lastName, memberName } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { Reading } from "../../syntax/modules.ts";
import type { Policy } from "./ruling.ts";
import { Run } from "./run.ts";
import { fieldIn, type Member, type Shape, shapesOfType, stringsIn } from "./shapes.ts";

/** Code that builds an ability: a function, or the top of a module. */
export interface Entry {
  fn: FunctionNode | undefined;
  module: Module;
  reading: Reading;
}

/** How an input may hold a role: as it is, in a list, or in a list of records. */
const HOLDERS: ((role: Value, at: Place) => Value)[] = [
  (role) => role,
  (role, at) => list([role], at),
  (role, at) => list([record({}, at, (key) => (/^(name|slug|key|code|type)$|role/i.test(key) ? role : fact(key, at)))], at),
];

/** The input that the code tells roles apart by. */
interface Discriminant {
  id: string;
  holder: (typeof HOLDERS)[number];
  names: Member[];
  /** Its type lists all the names. */
  isListed: boolean;
}

const MAX_INPUTS = 16;
const FLAG = /^is_?(\w*(?:admin|administrator|owner|moderator|manager|editor|staff|superuser))$/i;

/** The name of the role that stands for every user whom the code does not single out. */
const OTHER = "other";

/** The same in each run, whatever variables the value has passed through. */
const idOf = ({ at, names }: Unknown): string => `${at.file} ${at.start} ${names.at(-1)?.join(".")}`;

const keyOf = ({ file, start }: Place): string => `${file} ${start}`;

function roleOfFlag({ names, parameter }: Unknown): string | undefined {
  const path = names.at(-1) ?? [];
  return path.length > 1 || parameter
    ? FLAG.exec(path.at(-1) ?? "")?.[1]!.replace(/^[A-Z](?![A-Z])/, (first) => first.toLowerCase())
    : undefined;
}

function runWith({ fn, module, reading }: Entry, replace: (input: Unknown) => Value, enums?: Map<string, Value>): Run {
  const named: Semantics["named"] = (node, frame, whole) => {
    const owner = node.type === "MemberExpression" ? (lastName(node.object) ?? "") : "";
    const isOfClass = memberName(node) === "name" && /^[A-Z]/.test(owner) && (whole.kind !== "literal" || whole.value === undefined);
    if (isOfClass) return literal(owner, frame.module.place((node as ast.MemberExpression).object));
    // An enum of roles often comes from generated code that is not in the repository.
    if (whole.kind === "unknown" && whole.origin && /^(?=[A-Z])\w*Roles?$/.test(owner))
      return literal(memberName(node), frame.module.place(node));
    if (whole.kind === "literal" && node.type === "MemberExpression") enums?.set(keyOf(whole.at), evaluate(node.object, frame));
    return mapChoices(whole, (value: Plain) => (value.kind === "unknown" && value.names.length ? replace(value) : value));
  };
  return new Run(fn, module, reading, named);
}

function typeOf({ parameter }: Unknown): Shape[] {
  const [index, ...keys] = parameter?.path ?? [];
  const written = parameter?.frame.fn!.params[Number(index)];
  const pattern = written?.type === "AssignmentPattern" ? written.left : written;
  const type = pattern && "typeAnnotation" in pattern ? pattern.typeAnnotation?.typeAnnotation : undefined;
  const shapes = type ? keys.reduce(fieldIn, shapesOfType(type, parameter!.frame)) : [];
  return shapes.flatMap((shape) => (shape.kind === "list" ? shape.items() : shape));
}

const distinct = (names: Member[]): Member[] => names.filter(({ name }, index) => names.findIndex((one) => one.name === name) === index);

/** The members of the one enum or object that all the names were read from. It also lists the roles that get no rule of their own. */
function siblingsOf(names: Named[], enums: Map<string, Value>): Named[] {
  const [owner, other] = new Set(names.map(({ place }) => enums.get(keyOf(place))));
  const members = owner?.kind === "object" && other === undefined && !owner.rest() ? owner.entries().map(({ value }) => value()) : [];
  return members.every(stringIn) && names.every(({ place }) => enums.has(keyOf(place)))
    ? members.map((value) => ({ name: stringIn(value)!, place: value.at }))
    : [];
}

/** Tries each input as the role, and sees which names the rules then turn on. */
function discriminantOf(entry: Entry, inputs: Unknown[]): Discriminant | undefined {
  const isNamed = ({ names }: Unknown): boolean => names.some((name) => /role/i.test(name.slice(-2).join()));
  const likely = [...inputs.filter(isNamed), ...inputs.filter((input) => !isNamed(input))].slice(0, MAX_INPUTS);
  for (const input of likely) {
    const [id, shapes] = [idOf(input), typeOf(input)];
    const typed = stringsIn(shapes);
    for (const holder of HOLDERS) {
      const enums = new Map<string, Value>();
      const run = runWith(entry, (value) => (idOf(value) === id ? holder({ kind: "role", at: value.at }, value.at) : value), enums);
      const { rules } = run.policy();
      const tests = [
        ...run.tests,
        ...rules.flatMap(({ when, actions, subjects }) => [when, ...[...actions, ...subjects].map((term) => term.when)]),
      ];
      const compared = tests.flatMap(permissionAtoms).flatMap((atom) => (atom.kind === "role" ? { name: atom.role, place: atom.at } : []));
      const siblings = typed.length ? [] : siblingsOf(compared, enums);
      const names = distinct([...typed, ...siblings, ...compared]).map(
        (named) => compared.find(({ name }) => name === named.name) ?? named,
      );
      // One name that an input is held against is as likely a status as a role.
      if (compared.length && (names.length > 1 || isNamed(input)))
        return { id, holder, names, isListed: siblings.length > 0 || (typed.length > 0 && typed.length === shapes.length) };
    }
  }
  // Ranks and respelled names show in no comparison, but the input's type lists them.
  const listed = likely.find((input) => isNamed(input) && stringsIn(typeOf(input)).length > 1);
  return listed && { id: idOf(listed), holder: HOLDERS[0]!, names: stringsIn(typeOf(listed)), isListed: true };
}

/** What the code builds for each role that it tells apart. `any` is what it may build for anyone. */
export function policiesOf(entry: Entry): { any: Policy; roles: (Member & { policy: Policy })[] } {
  const inputs = new Map<string, Unknown>();
  const any = runWith(entry, (input) => (remember(inputs, idOf(input), () => input), input)).policy();
  const read = [...inputs.values()].filter(({ origin }) => !origin?.specifier || origin.path.length > 1);
  const discriminant = discriminantOf(entry, read);
  // Beside named roles, `isOwner` and its kin are most likely about one record.
  const flags = read.filter((input) => (discriminant ? /admin|staff|superuser/i : /./).test(roleOfFlag(input) ?? ""));
  const ids = [...flags.map(idOf), ...(discriminant ? [discriminant.id] : [])];
  const policyOf = (name: string, value?: number): Policy =>
    runWith(entry, (input) => {
      const [id, flag] = [idOf(input), ids.includes(idOf(input)) && roleOfFlag(input)];
      if (id === discriminant?.id) return discriminant.holder(literal(value ?? name, input.at), input.at);
      if (flag) return literal(flag.toLowerCase() === name.toLowerCase(), input.at);
      // The viewer is signed in, so whatever holds the role is there.
      return ids.some((one) => one.startsWith(`${id}.`)) ? { ...input, isTruthy: true } : input;
    }).policy();

  const listed = discriminant?.names ?? [];
  const flagged = flags.map((flag) => ({ name: roleOfFlag(flag)!, place: flag.at }));
  const names = distinct([
    ...listed,
    ...flagged.filter(({ name }) => !listed.some((one) => one.name.toLowerCase() === name.toLowerCase())),
  ]);
  const roles = names.map((named) => ({ ...named, policy: policyOf(named.name, named.value) }));
  const others = names.length && !discriminant?.isListed && !names.some(({ name }) => name === OTHER) ? policyOf(OTHER) : undefined;
  const place = others?.rules[0]?.at ?? (discriminant ? undefined : flags[0]?.at);
  return { any, roles: others && place ? [...roles, { name: OTHER, place: { ...place, end: place.start + 1 }, policy: others }] : roles };
}
