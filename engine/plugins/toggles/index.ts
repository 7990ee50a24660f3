import { type Cell, readOf, type Writer } from "../../eval/cells.ts";
import { truthy } from "../../eval/conditions.ts";
import { member } from "../../eval/objects.ts";
import type { PackageCall } from "../../eval/plugin.ts";
import { booleanOf, literal, type Value } from "../../eval/value.ts";
import { not, or } from "../../logic/formula.ts";
import type { Plugin } from "../../analysis/plugin.ts";

const STATE = /^(0|isOpen|opened|value|state)$/;
const TURNS_ON = ["onOpen", "setTrue", "1.open", "1.on", "1.setTrue", "getButtonProps"];
const TURNS_OFF = ["onClose", "setFalse", "close", "1.close", "1.off", "1.setFalse"];
const TOGGLES = ["onToggle", "toggle", "1.toggle", "onOpenChange"];
const SETS = ["setOpen", "setValue", "1", "1.set", "2"];

function toggleOf({ node, frame, args: [given], result }: PackageCall): Value | undefined {
  const isControlled = given?.kind === "object" && ["isOpen", "open"].some((key) => given.get(key));
  if (!frame.evaluator.semantics.project || isControlled) return undefined;
  const { at } = result;
  const startsOn =
    given?.kind === "object"
      ? or(...["defaultIsOpen", "defaultOpen"].map((key) => truthy(member(given, key, frame), frame)))
      : truthy(given ?? literal(false, at), frame);
  const flipped = (): Value => booleanOf(not(truthy(state, frame)), at);
  const writers = (keys: string[], value: (args: Value[]) => Value): Writer[] =>
    keys.map((key) => ({ node, frame, setter: key.split("."), value: (_, args) => value(args) }));
  const cell: Cell = {
    key: result.key,
    initial: () => booleanOf(startsOn, at),
    writers: () => [
      ...writers(TURNS_ON, () => literal(true, at)),
      ...writers(TURNS_OFF, () => literal(false, at)),
      ...writers(TOGGLES, flipped),
      ...writers(SETS, ([next]) => (next && next.kind !== "function" ? next : flipped())),
    ],
  };
  const state = readOf(cell, [], at);
  return { ...result, inputs: undefined, members: (key) => (STATE.test(key) || key === "open" ? state : undefined) };
}

/** The hooks by which Chakra, Mantine, HeroUI, react-use, ahooks and usehooks-ts keep one flag, such as whether a dialog is open. */
export const toggles: Plugin = {
  name: "toggles",
  models: [
    {
      name: /^use(Disclosure|Boolean|Toggle)$/,
      from: /^(@(chakra-ui|mantine|heroui|nextui-org|uidotdev)\/.*|react-use|ahooks|usehooks-ts)$/,
      value: toggleOf,
    },
  ],
};
