import { bestOf, FALSE, type Formula, TRUE } from "../../logic/formula.ts";
import { type ast, attributeOf, parentOf, stringOf, unwrap } from "../../syntax/ast.ts";
import { lookup } from "../../syntax/scope.ts";
import type { Frame } from "../../eval/frame.ts";
import { ifRelevant } from "../markup/presence.ts";
import { propOf, type Tag, whenSet } from "../markup/tags.ts";
import type { Flow } from "./flow.ts";
import { follow } from "./follow.ts";
import { ARRIVED, type CallStep, isPossible, merged, type Path, underKeys, type Ways } from "./path.ts";
import { throughVariable } from "./variables.ts";

/** What an element, or its component's handle, holds goes to whoever has its `ref`. */
export function throughRef(element: ast.JSXElement, frame: Frame, path: Path, flow: Flow): Ways {
  const written = attributeOf(element, "ref")?.value;
  const ref = written && unwrap(written);
  if (!ref) return [];
  // A template names its ref by a string.
  const name = ref.type === "Identifier" ? ref.name : stringOf(ref);
  const binding = name === undefined ? undefined : lookup(name, ref);
  if (binding?.kind === "variable") {
    const inRef = (keys: string[]): Ways => throughVariable(binding, frame, underKeys(keys, path), flow);
    return merged(ref.type === "Identifier" ? inRef(["current"]) : [...inRef(["value"]), ...inRef([])]);
  }
  if (ref.type !== "Literal") return flow.escape(path, frame);
  const tables = frame.module.named("$refs").map(parentOf);
  return merged(tables.flatMap((table) => flow.at(table, frame, (there) => follow(table, there, underKeys([name!], path), flow))));
}

/** What a component offers through its `ref`, for the tag that renders it or else for each. */
export function throughHandle(rendering: Frame, path: Path, flow: Flow): Ways {
  const { site, isGeneric, fn, outer } = rendering;
  if (site?.node.type === "JSXElement") return throughRef(site.node, site.frame, path, flow);
  if (!isGeneric) return flow.escape(path, rendering);
  return flow.once(`handle ${rendering.id}`, () => flow.calls.each(fn!, outer!, "handle", (called) => throughHandle(called, path, flow)));
}

/** An HTML `dialog` is opened by its attribute, or by a method of its own. */
export function whenDialogOpen(tag: Tag, flow: Flow): Formula {
  return flow.memo(tag.frame, tag.element, "dialog", () => {
    const step: CallStep = { kind: "call", id: `dialog ${tag.element.start}`, enter: () => ARRIVED };
    const calls = flow.apart("writes", () =>
      ["showModal", "show"].flatMap((key) => throughRef(tag.element, tag.frame, underKeys([key], [step]), flow)),
    );
    const ways = [propOf(tag, "open") ? whenSet(tag, "open") : FALSE, ...calls].filter(isPossible);
    // Code may also find it by its id.
    return ways.length && !propOf(tag, "id") ? ifRelevant(bestOf(ways)) : TRUE;
  });
}
