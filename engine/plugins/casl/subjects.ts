import { argumentsOf } from "../../eval/calls.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { literal, mapChoices, type Plain, stringIn, type Value } from "../../eval/value.ts";
import type { Named } from "../../policy/definitions/types.ts";
import { lastName, unwrap } from "../../syntax/ast.ts";
import { fieldIn, type Shape, shapesOfSchema, stringsIn } from "./shapes.ts";

export const isFromCasl = (value: Value, name: RegExp): boolean =>
  value.kind === "unknown" && !!value.origin?.specifier?.startsWith("@casl/") && name.test(value.origin.path.at(-1) ?? "");

/** The fields by which `detectSubjectType` usually tells a record's type, and those that may as well hold data. */
const SURE_TAGS = ["__caslSubjectType__", "__typename", "__type"];
const TAGS = [...SURE_TAGS, "modelName", "kind"];

/** The subject type of a record with this shape. */
export const typeOfRecord = (shape: Shape & { kind: "record" }, tags = TAGS): Named | undefined =>
  tags.map((tag) => stringsIn(fieldIn([shape], tag))).find((names) => names.length === 1)?.[0] ?? shape.named;

/** A class stands for its instances, by its `modelName` or else its own. */
function typeOfClass(value: Plain): Value | undefined {
  if (value.kind === "object" && value.declared) {
    const { node, frame } = value.declared;
    const named = value.get("modelName");
    return named && stringIn(named) ? named : node.id ? literal(node.id.name, frame.module.place(node.id)) : undefined;
  }
  return undefined;
}

function typeOfMade(value: Plain): Value | undefined {
  const { node, frame } = (value.kind === "unknown" && value.call) || {};
  if (!frame || (node?.type !== "CallExpression" && node?.type !== "NewExpression")) return undefined;
  const callee = unwrap(node.callee);
  const target = evaluate(callee, frame);
  if (node.type === "NewExpression") return target.kind === "choice" ? undefined : typeOfClass(target);
  if (isFromCasl(target, /^subject$/)) return argumentsOf(node, frame)[0];
  if (callee.type !== "MemberExpression" || !/^parse(Async)?$/.test(lastName(callee) ?? "")) return undefined;
  const [shape, other] = shapesOfSchema(evaluate(callee.object, frame));
  const named = shape?.kind === "record" && !other ? typeOfRecord(shape, SURE_TAGS) : undefined;
  return named && literal(named.name, named.place);
}

/** Whether a subject is a type, as a name or a class, and no record. */
export const isType = (subject: Plain): boolean => subject.kind === "literal" || (subject.kind === "object" && !!subject.declared);

/** The name of a subject's type. What does not show it stays as it is. */
export const typeOfSubject = (subject: Value): Value =>
  mapChoices(subject, (value) => {
    const tagged = value.kind === "object" ? SURE_TAGS.map((tag) => value.get(tag)).find(stringIn) : undefined;
    return typeOfClass(value) ?? typeOfMade(value) ?? tagged ?? value;
  });
