import { sameData } from "../base/equality.ts";
import { topic } from "../base/topics.ts";
import { mayHoldAll, type WordMarks } from "../files/words.ts";
import { Module } from "./module.ts";
import type { Modules } from "./modules.ts";

/* A barrel may have hundreds of `export *`. Looking a name up there parses, and depends on, only the files that could hold it. */

interface Star {
  specifier: string;
  file?: string;
}

type Owner = { modules: Modules };

const STARS = topic("stars", { ask: ({ modules }: Owner, barrel) => starsOf(modules, barrel) });
const STARS_FOR = topic("stars for", {
  ask: ({ modules }: Owner, key) => starsFor(key.slice(key.indexOf("\0") + 1), modules, key.slice(0, key.indexOf("\0"))),
});

/** Where each `export *` of a file leads. */
export function starsOf(modules: Modules, barrel: string): Star[] {
  const find = (): Star[] => {
    const module = modules.get(barrel);
    const specifiers = module instanceof Module ? module.exports.stars : [];
    return specifiers.map((specifier) => ({ specifier, file: modules.resolve(specifier, barrel) }));
  };
  return modules.store.cached(STARS(barrel), find, sameData);
}

/** Those that may give a name. */
export function starsFor(name: string, modules: Modules, barrel: string): Star[] {
  const { files, store } = modules;
  const marked = (star: Star): { star: Star; marks?: WordMarks } =>
    star.file && !/export\s*(type\s*)?\*/.test(files.text(star.file)) ? { star, marks: files.marks(star.file) } : { star };
  const look = (): Star[] => {
    const mayHold = mayHoldAll([name]);
    return store
      .query(`marked stars ${barrel}`, () => starsOf(modules, barrel).map(marked))
      .filter(({ star, marks }) => !marks || (mayHold(marks) && files.text(star.file!).includes(name)))
      .map(({ star }) => star);
  };
  return store.observe(STARS_FOR(`${barrel}\0${name}`), look, sameData);
}
