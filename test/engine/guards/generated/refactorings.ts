import { filesOf } from "./layout.ts";
import { definitionsOf } from "./writer.ts";

const mapped = (files, change) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [name, name.endsWith(".json") ? text : change(text)]));

export const appOf = (plan) => filesOf(definitionsOf(plan), plan.links);

const COMMENT = `/* ${"Only an owner has the permission, so hasAccess(role) may redirect. ".repeat(20)}*/`;
const commented = (text) => text.replaceAll(/(=>|\) \{|;$)/gm, `$1 ${COMMENT}`);

/** Every declared name trades its meaning for none, or for one that suggests permissions. Keys of the same name follow it. */
function renamed(files, stem) {
  const declared = Object.values(files).flatMap((text) => [...text.matchAll(/\b(?:const|let|function|class) (?!extends|App)\[?(\w+)/g)]);
  const names = [...new Set(declared.map(([, name]) => name))];
  if (!names.length) return files;
  const nameFor = (name) => `${/^[A-Z]/.test(name) ? stem[0].toUpperCase() + stem.slice(1) : stem}${names.indexOf(name)}x`;
  return mapped(files, (text) => text.replaceAll(new RegExp(`\\b(${names.join("|")})\\b`, "g"), nameFor));
}

/** Each gives the files of an app that behaves as `appOf(plan)` does. */
export const REFACTORINGS = {
  "adding comments": (plan) => mapped(appOf(plan), commented),
  "renaming to names that say nothing": (plan) => renamed(appOf(plan), "z"),
  "renaming to names that suggest permissions": (plan) => renamed(appOf(plan), "canAccess"),
  "extracting functions": (plan) => filesOf(definitionsOf(plan, { extracts: true }), []),
  "moving the extracted functions to other files": (plan) => filesOf(definitionsOf(plan, { extracts: true }), ["named"]),
  "moving every definition to its own file": (plan) => filesOf(definitionsOf(plan), ["named", "barrel", "default"]),
};
