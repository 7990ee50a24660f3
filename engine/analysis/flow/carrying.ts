import { spreadOf } from "../guards/spread-sources.ts";
import type { Spread } from "../guards/spread.ts";
import { remember } from "../../base/memo.ts";
import type { Project } from "../../project/project.ts";
import { type ast, nameOfKey } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { permissionsIn } from "../../eval/inputs.ts";

/**
 * Tells the calls of a component that are worth evaluating one by one: those that pass it a token or a check's result.
 * A call that it misses is merged with the others, which can cost a `yes` or `no` but never makes one wrong.
 */
export class Carrying {
  private readonly project: Project;
  private readonly sites = new Map<Frame, { element: ast.JSXElement; frame: Frame }>();
  private readonly spreads = new Map<Module, Spread>();
  private readonly known = new Map<Frame, boolean>();

  constructor(project: Project) {
    this.project = project;
  }

  noteSite(call: Frame, element: ast.JSXElement, frame: Frame): void {
    this.sites.set(call, { element, frame });
  }

  /** A call that is no tag is that of a callback or a helper, whose arguments are few and near. */
  isWorthSeparating(call: Frame): boolean {
    return this.sites.has(call) ? this.carries(call) : !!call.args;
  }

  private carries(call: Frame | undefined): boolean {
    const site = call && this.sites.get(call);
    if (!site) return !!call && this.carries(call.outer);
    return remember(this.known, call, () => {
      const {
        element: { openingElement },
        frame,
      } = site;
      const { module, evaluator } = frame;
      if (this.project.index.known.named(openingElement.name, "element", module, evaluator.reading).some((check) => check.name !== "*"))
        return true;
      const spread = remember(this.spreads, module, () => spreadOf(module, this.project, evaluator.reading));
      return openingElement.attributes.some((part) => {
        const value =
          part.type === "JSXSpreadAttribute" ? part.argument : /^on[A-Z]/.test(nameOfKey(part.name, false)!) ? null : part.value;
        return !!value && (spread.reaches(value) || this.carries(frame)) && permissionsIn(evaluate(value, frame), frame).length > 0;
      });
    });
  }
}
