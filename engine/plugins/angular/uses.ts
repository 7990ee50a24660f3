import type { Flow } from "../../analysis/flow/flow.ts";
import { isShipped } from "../../analysis/flow/imports.ts";
import type { Site } from "../../eval/frame.ts";
import { importSitesOf } from "../../project/import-sites.ts";
import { type ast, memberName, type Node, parentOf } from "../../syntax/ast.ts";
import { declaredBy } from "../../syntax/scope.ts";

/** A place that names a class. `keys` lead from the node's value to it. */
export interface Use extends Site {
  keys: string[];
}

/** Every use of a top-level class in the code that ships. One without a node is in a file that cannot be read. */
export function usesOf({ node: owner, frame }: Site<ast.Class>, flow: Flow): (Use | undefined)[] {
  const { module, evaluator } = frame;
  return flow.memo(evaluator.top(module), owner, "uses of class", () => {
    const binding = owner.id && declaredBy(owner.id);
    const own = (binding ? module.references(binding) : []).map((node): Use => ({ node, frame: evaluator.top(module), keys: [] }));
    const names = (binding && evaluator.semantics.project && module.exports.namesOf.get(binding.name)) || [];
    const sites = names.flatMap((name) => [
      ...importSitesOf(module.file, name, flow.project, evaluator.reading, ({ file }) => isShipped(file, flow.project)),
    ]);
    const foreign = sites.flatMap((site): (Use | undefined)[] => {
      if ("lost" in site) return [undefined];
      const top = evaluator.top(site.module);
      if ("node" in site) return [{ node: site.node, frame: top, keys: site.keys }];
      const inward = (nodes: Node[], key: string): Node[] => nodes.map(parentOf).filter((node) => memberName(node) === key);
      return site.keys.reduce(inward, site.module.references(site.binding)).map((node) => ({ node, frame: top, keys: [] }));
    });
    return [...own.filter(({ node }) => !/^Export/.test(parentOf(node).type)), ...foreign];
  });
}
