import type { Files } from "../../files/files.ts";
import { basename, isAbsolute, isCode, isInside, join, resolvePath } from "../../files/paths.ts";
import { type Alias, type BuildSettings, isRelative } from "../../files/resolve/aliases.ts";
import { fileAt } from "../../files/resolve/file-at.ts";
import { dependenciesOf, manifestIn } from "../../files/resolve/packages.ts";
import type { Module } from "../../syntax/module.ts";
import { ConfigValues } from "./config-values.ts";
import { aliasesIn, valuesOfSetting, type WrittenAlias } from "./written-aliases.ts";

const CONFIG =
  /^((vite|electron\.vite|rollup|rsbuild|vue|craco|next|nuxt|astro|svelte|quasar|babel)\.(\w+\.)?conf(ig)?|(webpack|rspack)(\.[\w-]+)*?|config-overrides)(\.\w+)?\.[cm]?[jt]s$/;
/** Where webpack's configs are kept, other than at the top. */
const CONFIG_FOLDERS = ["config", "configs", "build", "webpack", "config/webpack"];
const FOR_TESTS = /\.(test|spec|karma|storybook)\./;

function configsIn(files: Files, folder: string): string[] {
  const namesIn = (place: string): string[] =>
    files
      .list(place)
      .namesMatching(CONFIG)
      .filter((name) => !FOR_TESTS.test(name));
  const places = files.list(folder).has("package.json") ? CONFIG_FOLDERS.map((name) => join(folder, name)) : [];
  return [folder, ...places.filter((place) => files.list(folder).has(place.slice(folder.length + 1).split("/")[0]!))]
    .flatMap((place) => namesIn(place).map((name) => join(place, name)))
    .filter(isCode);
}

const folderAlias = (name: string, target: string): WrittenAlias[] => [
  { pattern: name, targets: [target] },
  { pattern: `${name}/*`, targets: [`${target}/*`] },
];

/** Nuxt writes these into a folder that a fresh clone lacks. Since version 4, its sources are in app/ where that holds any. */
function aliasesOfNuxt(files: Files, root: string, module: Module, values: ConfigValues): WrittenAlias[] {
  const stated = values.text(valuesOfSetting("srcDir", module).map((node) => ({ module, node }))[0]);
  const isOld =
    /^\D*[23]\b/.test(dependenciesOf(manifestIn(files, root)).get("nuxt") ?? "") && !/compatibilityVersion:\s*[4-9]/.test(module.text);
  const hasApp =
    !isOld && [...files.list(join(root, "app")).keys()].some((name) => !/^(spa-loading-template|router\.options)\./.test(name));
  const sources = resolvePath(root, stated ?? (hasApp ? "app" : ".")).replace(/\/$/, "");
  const folders = { "~": sources, "@": sources, "~~": root, "@@": root, "#shared": join(root, "shared"), "#server": join(root, "server") };
  return Object.entries({ ...folders, "#app": "nuxt/app" }).flatMap(([name, target]) => folderAlias(name, target));
}

/** A relative target starts at the project, and so may one with a leading slash or with neither. */
function placed({ pattern, targets }: WrittenAlias, folder: string, files: Files): Alias {
  const pathsOf = (target: string): string[] => {
    if (isAbsolute(target)) return isInside(folder, target) || !target.startsWith("/") ? [target] : [target, join(folder, target)];
    return isRelative(target) || files.list(folder).has(target.split("/")[0]!) ? [join(folder, target)] : [target];
  };
  return { pattern, targets: targets.flatMap((target) => (target ? pathsOf(target) : [])) };
}

/** Reads the aliases and module folders of the build tools in a folder, without running their configs. */
export function buildSettingsIn(files: Files, folder: string, moduleAt: (file: string) => Module | undefined): BuildSettings {
  const settings: BuildSettings = { aliases: [], roots: [], read: [] };
  const load = (file: string | undefined): Module | undefined => (file ? (settings.read.push(file), moduleAt(file)) : undefined);
  const configs = new Set(configsIn(files, folder));
  const values = new ConfigValues(folder, (specifier, from) => load(fileAt(files, join(from, "..", specifier))));
  for (const file of configs) {
    const module = load(file);
    if (!module) continue;
    // A config may be merged from others.
    for (const specifier of module.text.match(/(?<=(?:from\s*|require\()["'])\.\.?\/[^"']+/g) ?? []) {
      const part = fileAt(files, join(file, "..", specifier));
      if (part && isCode(part) && /\bresolve:/.test(files.text(part))) configs.add(part);
    }
    const tool = basename(file).split(".")[0];
    const implied =
      tool === "nuxt" ? aliasesOfNuxt(files, folder, module, values) : tool === "svelte" ? folderAlias("$lib", "./src/lib") : [];
    settings.aliases.push(...[...aliasesIn(module, values), ...implied].map((alias) => placed(alias, folder, files)));
    const roots = /^(nuxt|vite)$/.test(tool!) ? [] : valuesOfSetting(tool === "babel" ? "root" : "modules", module);
    for (const root of roots.flatMap((node) => values.items({ module, node })).map((item) => values.text(item))) {
      if (root && !root.includes("node_modules")) settings.roots.push(resolvePath(folder, root));
    }
  }
  // SvelteKit needs no config of its own, and writes its alias into a folder that a fresh clone lacks.
  if (files.list(folder).has("package.json") && dependenciesOf(manifestIn(files, folder)).has("@sveltejs/kit"))
    settings.aliases.push(...folderAlias("$lib", "./src/lib").map((alias) => placed(alias, folder, files)));
  return settings;
}
