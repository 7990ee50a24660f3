import { remember } from "../../base/memo.ts";
import { escapeRegExp, holdsWord } from "../../files/words.ts";
import { importSitesOf } from "../../project/import-sites.ts";
import type { StoredAt } from "../../project/relevance.ts";
import { memberName, type Node, parentOf, unspread } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { Binding } from "../../syntax/scope.ts";
import type { Cell, Writer } from "../../eval/cells.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { ProjectView } from "../../eval/evaluator.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import { memberAt } from "../../eval/objects.ts";
import { MUTATORS } from "../../eval/writes.ts";
import type { Flow } from "./flow.ts";
import { isShipped } from "./imports.ts";

/** Matches every text in which a name's value is changed, and some others. */
const changesTo = (name: string): RegExp =>
  new RegExp(
    String.raw`(?:assign\(|delete)\s*${name}\b|\b${name}\b(?:[?!]?\.[\w$]+|\[[^\]\n]*\])+\s*(?:[-+*/|&?]{0,2}=[^=>]|\+\+|--)|\b${name}\b[\w$.?!]*\.(?:${[...MUTATORS].map(escapeRegExp).join("|")})\(`,
  );

function writerAt(stored: StoredAt, path: string[], flow: Flow): Writer | [] {
  const module = flow.evaluator.reading.module(stored.file);
  const nodes: Node[] = !module
    ? []
    : stored.type === "Property"
      ? module.properties
      : stored.type === "CallExpression"
        ? module.calls
        : module.assignments;
  const node = nodes.find(({ start, end }) => start === stored.start && end === stored.end);
  const written =
    node?.type === "Property"
      ? node.value
      : node?.type === "CallExpression"
        ? node.arguments[1]
        : node?.type === "AssignmentExpression" && node.right;
  if (!node || !written) return [];
  const value = (frame: Frame): ReturnType<Writer["value"]> => memberAt(evaluate(unspread(written), frame), path, frame);
  return {
    node: node.type === "Property" ? parentOf(node) : node,
    frame: flow.evaluator.top(module!),
    expression: unspread(written),
    value,
  };
}

/** Answers the evaluator's questions about the rest of the project. */
export function projectView(flow: Flow): ProjectView {
  const { project } = flow;
  const reads = new Map<Binding, Site[]>();
  const changes = new Map<Binding, Site[]>();
  const channels = new Map<string, Cell | undefined>();

  const readsOf = (binding: Binding, home: Module, only?: "changing" | "reached"): Site[] => {
    const { evaluator } = flow;
    const sitesIn = (module: Module, nodes: Node[]): Site[] => nodes.map((node) => ({ node, frame: evaluator.top(module) }));
    const wanted = ({ file, local }: { file: string; local?: string }): boolean =>
      isShipped(file, project) &&
      (only !== "reached" || flow.relevance.reachesFile(file)) &&
      (!only || (!!local && changesTo(escapeRegExp(local)).test(project.files.text(file))));
    const names = binding.owner ? [] : (home.exports.namesOf.get(binding.name) ?? []);
    const imported = names.flatMap((name) => [...importSitesOf(home.file, name, project, evaluator.reading, wanted)]);
    const foreign = imported.flatMap((site) => {
      if (!("binding" in site)) return [];
      const inward = (nodes: Node[], key: string): Node[] => nodes.map(parentOf).filter((node) => memberName(node) === key);
      return sitesIn(site.module, site.keys.reduce(inward, site.module.references(site.binding)));
    });
    return [...sitesIn(home, home.references(binding)), ...foreign];
  };

  return {
    readsOf: (binding, module, only) => remember(only ? changes : reads, binding, () => readsOf(binding, module, only)),
    reaches: (node, module) => flow.relevance.reaches(node, module),
    mentioning(first, ...others) {
      const files = project.mentions.of(first!).filter((file) => others.every((word) => holdsWord(project.files.text(file), word)));
      return files.flatMap((file) => {
        const module = isShipped(file, project) ? flow.evaluator.reading.module(file) : undefined;
        return module ? flow.evaluator.top(module) : [];
      });
    },
    channel: (kind, key) =>
      remember(channels, `${kind} ${key}`, () => {
        // Whose role a record holds is for the role expressions to say.
        const places = /^roles?$/.test(key) ? [] : flow.relevance.storedAs(kind, key).filter(({ file }) => isShipped(file, project));
        const writers = (path: string[]): Writer[] => places.flatMap((stored) => writerAt(stored, path, flow));
        return places.length ? { key: `${kind} ${key}`, isChannel: true, initial: () => undefined, writers } : undefined;
      }),
  };
}
