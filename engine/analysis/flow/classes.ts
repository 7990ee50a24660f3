import { type ast, nameOfKey, parentOf } from "../../syntax/ast.ts";
import { basesOf, lookupsInThis, selvesReturnedBy, usesOfThis } from "../../eval/classes.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import { fromPlugins } from "../../eval/plugin.ts";
import { writeAt } from "../../eval/writes.ts";
import type { Plugin } from "../plugin.ts";
import type { Flow } from "./flow.ts";
import { follow } from "./follow.ts";
import { throughMember } from "./members.ts";
import { merged, NEVER, type Onward, OPAQUE, type Path, signatureOf, underKeys, type Ways } from "./path.ts";

/** A getter is called wherever its member is read. */
export const throughGetter = ([head]: Path, frame: Frame, asMember: Onward): Ways =>
  head?.kind === "call" ? head.enter({ args: [], from: frame, onward: asMember }) : [];

/** The reads of `this.name` in a class, and in the app's own classes above it. */
export const throughReadsOfThis = (name: string, owner: ast.Class, frame: Frame, path: Path, flow: Flow): Ways =>
  [{ node: owner, frame }, ...basesOf(owner, frame)].flatMap((each) => [
    ...usesOfThis(name, each.node, each.frame).flatMap((read) =>
      writeAt(read)?.kind === "assign" ? [] : flow.at(read, each.frame, (there) => follow(read, there, path, flow)),
    ),
    ...lookupsInThis(each.node, each.frame).flatMap((read) =>
      flow.at(read, each.frame, (there) => throughMember(read, there, underKeys([name], path), flow)),
    ),
  ]);

/** Where the instance was made whose code a frame runs. Undefined when it stands for any. */
function madeAt(owner: ast.Class, frame: Frame | undefined): Site | undefined {
  if (frame?.round?.loop !== owner) return frame && madeAt(owner, frame.outer);
  return frame.round.item.kind === "object" ? frame.round.item.rest()?.call : undefined;
}

/** What a field or method holds goes to the reads of `this.name`, and to whoever has the class or an instance. */
export function throughField(owner: ast.Class, name: string, isStatic: boolean, frame: Frame, path: Path, flow: Flow): Ways {
  const home = frame.around(owner);
  return flow.once(`field ${home.id} ${owner.start} ${name} ${signatureOf(path)}`, () => {
    const inside = throughReadsOfThis(name, owner, frame, path, flow);
    const held = underKeys([name], path);
    const chained = selvesReturnedBy(owner, frame).flatMap((self) => flow.at(self, frame, (there) => follow(self, there, held, flow)));
    // What is done to one instance leaves the others alone.
    const made = isStatic || flow.search.goal === "ui" ? undefined : madeAt(owner, frame);
    const outside = made
      ? [...NEVER, ...follow(made.node, made.frame, held, flow)]
      : follow(owner, home, isStatic || path === OPAQUE ? held : [{ kind: "result" }, ...held], flow);
    return merged([...inside, ...chained, ...outside]);
  });
}

export function throughClassMember(part: ast.MethodDefinition | ast.PropertyDefinition, frame: Frame, path: Path, flow: Flow): Ways {
  const owner = parentOf(parentOf(part)) as ast.Class;
  const name = nameOfKey(part.key, part.computed) ?? "";
  const modelled = fromPlugins(frame, (plugin: Plugin) => plugin.flow?.inherited?.(name, owner, frame, path, flow));
  if (modelled) return modelled;
  if (name === "constructor") return follow(owner, frame, path, flow);
  const asField: Onward = (inner) => throughField(owner, name, part.static, frame, inner, flow);
  return part.type === "MethodDefinition" && part.kind === "get" ? throughGetter(path, frame, asField) : asField(path);
}
