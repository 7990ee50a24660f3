import path from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { REPOSITORY } from "./peers.js";

/** The package does not export the engine, and Node 20 cannot import TypeScript. */
async function bundledEngine() {
  const outfile = path.join(REPOSITORY, "out/bench/engine.js");
  await build({
    entryPoints: [path.join(REPOSITORY, "engine/api/workspace.ts")],
    outfile,
    bundle: true,
    format: "esm",
    platform: "node",
    mainFields: ["module", "main"],
    external: ["oxc-parser", "yaml"],
    banner: { js: 'import { createRequire as bundleRequire } from "node:module"; const require = bundleRequire(import.meta.url);' },
  });
  return import(pathToFileURL(outfile).href);
}

let engine;
const SAMPLES = 5;

/** Up to `count` items, evenly spread. */
export function spread(items, count) {
  const taken = Math.min(count, items.length);
  return Array.from({ length: taken }, (_, index) => items[Math.floor(((index + 0.5) * items.length) / taken)]);
}

/** Files in each of which one grant has become a token that its role lacks. */
function roleEditsOf({ sets, files }) {
  return sets.flatMap((set) =>
    [...set.roles.values()].flatMap((role) => {
      const held = new Set(set.tokensOf(role).map(({ token }) => token));
      const lacking = [...set.catalog.tokens.keys()].find((token) => !held.has(token));
      return role.own.flatMap(({ text, place }) => {
        const whole = files.text(place.file);
        return lacking && files.slice(place) === text ? [[place.file, whole.slice(0, place.start) + lacking + whole.slice(place.end)]] : [];
      });
    }),
  );
}

/** What the rows need to know of an app: the files that we check, its tokens, and some files to work in. */
export async function survey(root) {
  const { openWorkspace } = await (engine ??= bundledEngine());
  const project = openWorkspace().projectAt(root.replaceAll("\\", "/"));
  if (project.error) throw new Error(`${project.error.place.file}: ${project.error.message}`);

  const spelled = project.uses().filter(({ place, token }) => token && project.files.slice(place) === token);
  const all = [
    ...new Map(spelled.map(({ place, token }) => [place.file, { ...place, token, text: project.files.text(place.file) }])).values(),
  ];
  const kinds = [/\.[jt]sx$/, /\.[cm]?[jt]s$/, /./].map((kind) => all.filter(({ file }) => kind.test(file)));
  const bySize = (kinds.find((kind) => kind.length) ?? []).sort((a, b) => a.text.length - b.text.length);
  const others = [...project.sourceFiles()].filter((file) => !project.index.hasChecks(file) && !project.definitionFiles.has(file));
  return {
    root,
    files: [...project.sourceFiles()],
    checks: project.uses().length,
    tokens: [...new Set([...project.sets.flatMap((set) => [...set.catalog.tokens.keys()]), ...spelled.map(({ token }) => token)])],
    roles: project.sets.reduce((sum, set) => sum + set.roles.size, 0),
    definitions: [...project.definitionFiles].map((file) => ({ file, text: project.files.text(file) })),
    /** Files with a check, from small to large, each with the place of one token. */
    samples: spread(bySize, SAMPLES),
    /** Files without one, evenly spread by their paths. */
    plainSamples: spread(others, SAMPLES).map((file) => ({ file, text: project.files.text(file) })),
    roleEdits: roleEditsOf(project),
    /** The one of middle size. */
    sample: spread(bySize, 1)[0],
  };
}
