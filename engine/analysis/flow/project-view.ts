import { observed } from "../../base/lookups.ts";
import { remember } from "../../base/memo.ts";
import { escapeRegExp, holdsWord } from "../../files/words.ts";
import { importersOf, type ImportSite, importSitesOf } from "../../project/import-sites.ts";
import type { Project } from "../../project/project.ts";
import { memberName, type Node, parentOf } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { Binding } from "../../syntax/scope.ts";
import type { Cell } from "../../eval/cells.ts";
import type { ProjectView } from "../../eval/evaluator.ts";
import type { Site } from "../../eval/frame.ts";
import { isMutator } from "../../eval/writes.ts";
import { channelOf } from "./channels.ts";
import type { Flow } from "./flow.ts";
import { isShipped } from "./imports.ts";

/** True for every text in which a name's value is changed, and for some others. */
function mayChange(text: string, local: string): boolean {
  const name = escapeRegExp(local);
  const changes = new RegExp(
    String.raw`\b${name}\b(?:(?<=(?:assign\(|delete)\s*${name})|(?:[?!]?\.[\w$]+|\[[^\]\n]*\])+\s*(?:[-+*/|&?]{0,2}=[^=>]|\+\+|--)|[\w$.?!]*\.([\w$]+)\()`,
    "g",
  );
  return [...text.matchAll(changes)].some(([, method]) => !method || isMutator(method));
}

/** The files that import an export and may change it. A client of a database has hundreds of others. */
const changersOf = observed("changers of", (project: Project, key) => {
  const [home, name] = key.split("\0") as [string, string];
  return importersOf(home, name, project).flatMap(({ file, local }) => (local && mayChange(project.files.text(file), local) ? file : []));
});

/** Answers the evaluator's questions about the rest of the project. */
export function projectView(flow: Flow): ProjectView {
  const { project } = flow;
  const reads = new Map<Binding, Site[]>();
  const changes = new Map<Binding, Site[]>();
  const channels = new Map<string, Cell | undefined>();

  const readsOf = (binding: Binding, home: Module, only?: "changing" | "reached"): Site[] => {
    const { evaluator } = flow;
    const sitesIn = (module: Module, nodes: Node[]): Site[] => nodes.map((node) => ({ node, frame: evaluator.top(module) }));
    const importsOf = (name: string): ImportSite[] => {
      const changers = only && changersOf(project, `${home.file}\0${name}`);
      const wanted = ({ file }: { file: string }): boolean =>
        (changers?.includes(file) ?? true) && isShipped(file, project) && (only !== "reached" || flow.relevance.reachesFile(file));
      return changers?.length === 0 ? [] : [...importSitesOf(home.file, name, project, evaluator.reading, wanted)];
    };
    const names = binding.owner ? [] : (home.exports.namesOf.get(binding.name) ?? []);
    const foreign = names.flatMap(importsOf).flatMap((site) => {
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
    channel: (kind, key) => remember(channels, `${kind} ${key}`, () => channelOf(kind, key, flow)),
  };
}
