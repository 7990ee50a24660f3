import { sameItems } from "../../../base/equality.ts";
import { branchesOf, type Value } from "../../../eval/value.ts";
import type { Project } from "../../../project/project.ts";
import type { RouteTable } from "../../router.ts";
import type { CallSite } from "../models.ts";
import { setupFiles } from "../setup/files.ts";
import { isOfPackage } from "../setup/origins.ts";
import { Setup } from "../setup/setup.ts";
import { lost } from "../stops.ts";
import type { Endpoint } from "../table.ts";
import { type Dialect, Layers, merged, unmounted } from "./endpoints.ts";
import { HostedTable } from "./hosted.ts";
import { flattened, type Stack, type Stacked } from "./stack.ts";

const keyOf = ({ at }: Stack): string => `${at.file} ${at.start}`;

const mayHideRouter = (handler: Value): boolean =>
  branchesOf(handler).some((value) => value.kind === "unknown" && !("asked" in value) && !isOfPackage(value));

/** A factory without parameters makes the same app each time. What its callers add to one shows in its layers. */
const isRepeat = (a: Stack, b: Stack): boolean =>
  keyOf(a) === keyOf(b) && a.home.outer === b.home.outer && a.home.fn?.params.length === 0 && sameItems(placesOf(a), placesOf(b));

const placesOf = (stack: Stack): Set<string> => new Set(flattened(stack).map(({ at, path }) => `${path} ${at.file} ${at.start}`));

function endpointsOf(setup: Setup, framework: string, dialect: Dialect, site: CallSite): Endpoint[] {
  const stacks = new Set([...setup.built].flatMap((made) => ((made as Stacked).framework === framework ? (made as Stacked).stack : [])));
  const layers = [...stacks].flatMap((stack) => stack.layers);
  const mounted = layers.flatMap(({ inner }) => inner ?? []);
  // Code that is evaluated twice, as the callback of a `map` is, makes its router twice.
  const isMounted = (stack: Stack): boolean =>
    mounted.some((inner) => keyOf(inner) === keyOf(stack) && (inner.home === stack.home || !stack.home.site));
  const all = [...stacks].filter((stack) => !isMounted(stack));
  const roots = all.filter((root, index) => !all.slice(0, index).some((other) => isRepeat(root, other)));
  const hiding = roots.filter((root) => flattened(root).some(({ kind, handlers }) => kind === "use" && handlers.some(mayHideRouter)));
  const isStray = (root: Stack): boolean =>
    root.isApp ? hiding.some((other) => other !== root) && !hiding.includes(root) : roots.some(({ isApp }) => isApp);
  const faults = setup.faults.slice(0, 1).map(({ at, limit }) => lost(`the code that sets the server up is ${limit}`, at));
  return merged(
    roots.flatMap((root) => {
      const [own, doubts] = [new Layers(flattened(root), dialect), [...faults, ...(isStray(root) ? unmounted(root.at) : [])]];
      return [...own.endpoints(site, doubts), ...own.ways(doubts)];
    }),
  );
}

/** The table of a framework whose apps are stacks of layers. `making` are the files that may make one. */
export function stackTables(project: Project, framework: string, dialect: Dialect, making: string[]): RouteTable[] {
  if (!making.length) return [];
  const files = setupFiles(project, making);
  const find = (site: CallSite): Endpoint[] => endpointsOf(Setup.of(site, files, making), framework, dialect, site);
  return [new HostedTable(project, { file: making[0]!, find }, files)];
}
