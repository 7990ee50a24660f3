import { anyOf, type Formula, labelled, TRUE } from "../../logic/formula.ts";
import type { Frame } from "../../eval/frame.ts";
import { branchesOf, type Value } from "../../eval/value.ts";
import type { Flow } from "../../analysis/flow/flow.ts";
import { ifRelevant } from "../../analysis/markup/presence.ts";
import { TreeWalk } from "../../analysis/markup/tree.ts";
import type { Plugin } from "../../analysis/plugin.ts";

/** The routes beneath a route are shown where its element renders an outlet. */
function whenOutletShows(key: string, value: Value, frame: Frame, flow: Flow): Formula | undefined {
  if (key !== "element" || !branchesOf(value).some(({ kind }) => kind === "element")) return undefined;
  const outlets: Formula[] = [];
  const walk = new TreeWalk(flow, ({ tag, when }) => !(tag?.name === "Outlet" && outlets.push(when)));
  walk.value(value, TRUE, frame);
  return outlets.length ? labelled(ifRelevant(anyOf(outlets)), value.at) : undefined;
}

export const reactRouter: Plugin = { name: "react-router", flow: { beside: whenOutletShows } };
