import type { Ways } from "../../analysis/flow/path.ts";
import type { Argument, FlowModel } from "../../analysis/plugin.ts";
import { argumentsOf } from "../../eval/calls.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { member } from "../../eval/objects.ts";
import { literal, type Unknown, type Value } from "../../eval/value.ts";
import { ancestorOf, isClass, type Node } from "../../syntax/ast.ts";
import { instanceAround } from "./instance.ts";

/** A dialog's options reach its component as this prop. */
const OPTIONS = "$dialog";

/** A kit's service shows the class that it is given, with the `data` of its options. */
export const DIALOG_SERVICES: FlowModel = {
  name: /^open$/,
  from: /^(@angular\/(material|cdk)\/|primeng\/)/,
  needsImport: true,
  forwards({ node, frame, index, path: [step, ...deeper] }: Argument): Ways | undefined {
    const [type, options] = step?.kind === "call" && !index && !deeper.length ? argumentsOf(node, frame) : [];
    if (step?.kind !== "call" || type?.kind !== "object" || !type.declared) return undefined;
    // Code may set its inputs through what the call gives.
    const props: Unknown = {
      ...unknownAt(node, frame),
      members: (key) => (key === OPTIONS ? (options ?? literal(undefined, type.at)) : undefined),
    };
    return step.enter({ args: [props, type], from: frame });
  },
};

/** What a component gets for one of a kit's tokens, if that stands for its dialog's options. */
export function valueOfDialogToken({ origin }: Unknown, node: Node, frame: Frame): Value | undefined {
  const name = origin?.specifier === undefined ? "" : origin.path.join();
  const owner = /(DIALOG|SHEET)_DATA$|^DynamicDialogConfig$/.test(name) ? ancestorOf(node, isClass) : undefined;
  const options = owner && instanceAround(owner, frame)?.prop(OPTIONS);
  return options && (name.endsWith("_DATA") ? member(options, "data", frame) : options);
}
