import { valueOfExport } from "../../eval/bindings.ts";
import { invoke } from "../../eval/calls.ts";
import { withAdded } from "../../eval/components.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Frame } from "../../eval/frame.ts";
import { member } from "../../eval/objects.ts";
import { awaited } from "../../eval/promises.ts";
import { choice, foldChoices, isNothing, type Value } from "../../eval/value.ts";

/** What a page gets of its loader's result. Where that is a redirect, the page is not rendered. `_app` may add more. */
export function propsFrom(result: Value, frame: Frame): Value | undefined {
  const props = foldChoices<Value | undefined>(
    awaited(member(awaited(result), "props", frame)),
    (branch) => (isNothing(branch) ? undefined : branch),
    (when, then, otherwise) => (then && otherwise ? choice(when, then, otherwise) : (then ?? otherwise)),
  );
  return props && withAdded(props, unknownAt(frame.module.program, frame), frame);
}

/** The props of the page whose top frame this is, if `getServerSideProps` gives them. */
export function propsOf(top: Frame): Value | undefined {
  const { module, evaluator } = top;
  const loader = module.exports.named.has("getServerSideProps") ? valueOfExport(module, "getServerSideProps", evaluator) : undefined;
  return loader?.kind === "function" ? propsFrom(invoke(loader, [unknownAt(loader.node, top)], loader.at, top), top) : undefined;
}
