import { ancestorsOf } from "../../policy/definitions/tokens.ts";
import { quote } from "../../base/wording.ts";
import type { SetRule } from "./finding.ts";

export const noUnusedToken: SetRule = ({ name, catalog, grammar }, project) => {
  const asked = new Set<string>();
  const templates = new Map<string, string[]>();
  for (const { set, token, parts } of project.uses()) {
    if (set !== name) continue;
    if (parts?.some(Boolean) || token === "*") templates.set(JSON.stringify(parts), parts ?? [token!]);
    else if (token !== null) asked.add(catalog.aliases.get(token)?.token ?? token);
  }
  for (const parts of templates.values()) for (const { token } of catalog.fitting(parts)) asked.add(token);
  // The checks of a file that does not parse are unknown, so what it mentions is given the benefit of the doubt.
  for (const [file, { error }] of project.index.all()) {
    const text = error ? project.files.text(file) : "";
    if (text) for (const token of catalog.tokens.keys()) if (text.includes(token)) asked.add(token);
  }
  const used = new Set(
    [...asked].filter((token) => catalog.tokens.has(token)).flatMap((token) => [token, ...ancestorsOf(token, grammar.separator)]),
  );
  return [...catalog.tokens.values()]
    .filter(({ token, origin }) => (origin === "data" || origin === "code") && !used.has(token))
    .map(({ token, place }) => ({ message: `No check asks for ${quote(token)}. Use it or remove it.`, place, token }));
};
