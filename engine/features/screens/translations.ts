import { OR } from "../../analysis/markup/texts.ts";
import { shortened } from "../../analysis/markup/visible-label.ts";
import { remember } from "../../base/memo.ts";
import { readLooseJson } from "../../files/json.ts";
import { stemOf } from "../../files/paths.ts";
import type { Project } from "../../project/project.ts";
import { textFilesUnder } from "../search/text-files.ts";

const ENGLISH = /\/en([-_](US|GB))?(\/[^/]+)?\.json$/i;

/** Each key's texts. A key may be written with its file's name before it, which libraries call a namespace. */
function englishTexts(project: Project): Map<string, Set<string>> {
  const texts = new Map<string, Set<string>>();
  const add = (key: string, value: unknown, spaces: string[]): void => {
    if (typeof value === "string") for (const space of spaces) remember(texts, space + key, () => new Set()).add(value);
    else if (value && typeof value === "object")
      for (const [name, inner] of Object.entries(value)) add(key ? `${key}.${name}` : name, inner, spaces);
  };
  for (const file of textFilesUnder(project.root, project).filter((each) => ENGLISH.test(each)))
    add("", readLooseJson(project.files, file), ["", `${stemOf(file)}:`, `${stemOf(file)}.`]);
  return texts;
}

/** The English text of a label that is a translation's key, where the project has just one. Otherwise the label. */
export function inEnglish(label: string, project: Project): string {
  if (label.includes(OR)) return [...new Set(label.split(OR).map((each) => inEnglish(each, project)))].join(OR);
  if (!/^\S+$/.test(label) || /^\p{Lu}\p{Ll}*$/u.test(label)) return label;
  const [text, other] = project.store.query("English texts", () => englishTexts(project)).get(label) ?? [];
  // `List | Lists` holds a singular and a plural, and `{name}` is filled in later.
  const plain = text
    ?.split(" | ")
    .at(-1)!
    .replace(/\{+[^{}]*\}+/g, "…");
  return plain?.trim() && other === undefined ? shortened(plain.trim()) : label;
}
