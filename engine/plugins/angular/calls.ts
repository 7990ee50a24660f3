import type { Effect, UnreadCall } from "../../analysis/calls/models.ts";
import type { Frame } from "../../eval/frame.ts";
import { literal } from "../../eval/value.ts";
import { ancestorOf, type ast, isClass, type Node } from "../../syntax/ast.ts";
import { requestsTo } from "../http-clients/index.ts";
import { instanceAround, instanceOfTemplate } from "./instance.ts";
import { markOf, outputNameOf } from "./members.ts";
import { templates } from "./nodes.ts";
import { handlerNameOf } from "./template/attributes.ts";

function requestsOf({ root, keys: [method = ""], args, frame }: UnreadCall): Effect[] | undefined {
  if (root.origin?.specifier !== "@angular/common/http" || root.origin.path[0] !== "HttpClient") return undefined;
  if (method === "request") return args.length > 1 ? requestsTo(args[1], args[0], frame) : [];
  return /^(get|post|put|patch|delete|head|options)$/.test(method) ? requestsTo(args[0], literal(method, root.at), frame) : undefined;
}

/** An emitted output runs the listener on the component's tag. */
function listenerOf({ root, keys, args }: UnreadCall): Effect[] | undefined {
  const { node, frame } = (/^(emit|next)$/.test(keys.join()) && root.call) || {};
  const field = node && ancestorOf(node, (above: Node): above is ast.PropertyDefinition => above.type === "PropertyDefinition");
  const instance = field && markOf(field, /^(Output|output)$/) && instanceAround(ancestorOf(field, isClass)!, frame!);
  return instance?.rendering ? [{ runs: instance.prop(handlerNameOf(outputNameOf(field!)!)), args }] : undefined;
}

export const effectsOfCall = (call: UnreadCall): Effect[] | undefined => requestsOf(call) ?? listenerOf(call);

/** The constructor and the hooks of the component that a template is for. */
export function startupOf(template: Frame): Frame[] | undefined {
  const steps = templates.has(template.fn!) ? instanceOfTemplate(template.fn!.body!, template)?.startup.steps : undefined;
  return steps && [...new Set(steps.flatMap(({ run }) => (run.order.length === 1 && run.frame().fn ? run.frame() : [])))];
}
