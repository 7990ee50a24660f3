import { type Grammar, TREE } from "../../../runtime/grammar.ts";
import { quote } from "../../base/wording.ts";
import { plainText } from "./markdown.ts";
import { identifier, memberNames, pascalCase } from "./names.ts";
import { NOTICE, type Vocabulary } from "./vocabulary.ts";

// As a plain key, __proto__ would set the object's prototype.
const key = (name: string): string => (name === "__proto__" ? `[${quote(name)}]` : /^[a-z_$][\w$]*$/i.test(name) ? name : quote(name));
const union = (texts: string[]): string => texts.map((text) => `\n  | ${quote(text)}`).join("") || " never";

/** Editors show a doc comment as Markdown, and read `@` as the start of a tag. */
const docLines = (text = ""): string[] =>
  text.trim()
    ? text
        .trim()
        .split(/\r\n|[\n\r\u2028\u2029]/)
        .map((line) => plainText(line).replace(/(?<=\*)\/|@/g, "\\$&"))
    : [];

function docComment(description: string | undefined, deprecated?: string): string[] {
  const lines = [...docLines(description), ...(deprecated === undefined ? [] : [["@deprecated", ...docLines(deprecated)].join(" ")])];
  if (lines.length < 2) return lines.map((line) => `  /** ${line} */`);
  return ["  /**", ...lines.map((line) => `   * ${line}`.trimEnd()), "   */"];
}

function enumOf(set: Vocabulary, name: string): string {
  const names = memberNames(set);
  const members = set.tokens.flatMap(({ token, description, deprecated, aliases }) => {
    const member = names.get(token)!;
    const formerNames = new Set(aliases.map((alias) => names.get(alias)!).filter((former) => former !== member));
    return [
      ...docComment(description, deprecated),
      `  ${member} = ${quote(token)},`,
      ...[...formerNames].flatMap((former) => [`  /** @deprecated Use ${member}. */`, `  ${former} = ${name}.${member},`]),
    ];
  });
  return [`export enum ${name} {`, ...members, "}"].join("\n");
}

function rolesOf({ roles }: Vocabulary, name: string): string[] {
  const list = (grants: string[]): string => {
    const inline = `[${grants.map(quote).join(", ")}]`;
    return inline.length <= 80 ? inline : `[\n${grants.map((grant) => `    ${quote(grant)},\n`).join("")}  ]`;
  };
  const entries = roles.flatMap((role) =>
    role.grants ? [...docComment(role.description), `  ${key(role.name)}: ${list(role.grants)},`] : [],
  );
  return entries.length ? [["/** Each role's resolved grants. */", `export const ${name} = {`, ...entries, "} as const;"].join("\n")] : [];
}

function grammarOf({ grammar }: Vocabulary, name: string): string[] {
  const changed = (Object.keys(TREE) as (keyof Grammar)[]).filter((setting) => grammar[setting] !== TREE[setting]);
  const settings = changed.map((setting) => `${setting}: ${JSON.stringify(grammar[setting])}`).join(", ");
  return settings ? [`/** Pass this wherever these grants are compiled. */\nexport const ${name} = { ${settings} } as const;`] : [];
}

/** With several sets, each name starts with its set's. */
export function typescriptFile(sets: Vocabulary[], enumName: string): string {
  const taken = new Set<string>();
  const claim = (name: string): string => {
    if (taken.has(name)) return claim(`${name}_`);
    taken.add(name);
    return name;
  };
  const blocks = sets.flatMap((set) => {
    const prefix = sets.length > 1 ? identifier(pascalCase(set.name)) : "";
    const valueName = (name: string): string => claim((prefix + name).replace(/^./u, (first) => first.toLowerCase()));
    const tokens = [
      enumOf(set, claim(prefix + enumName)),
      `export type ${claim(`${prefix}Token`)} =${union(set.tokens.map(({ token }) => token))};`,
    ];
    const roles = set.roles.length
      ? [`export type ${claim(`${prefix}Role`)} =${union(set.roles.map(({ name }) => name))};`, ...rolesOf(set, valueName("RoleGrants"))]
      : [];
    return [...tokens, ...roles, ...grammarOf(set, valueName("Grammar"))];
  });
  return `${[`// ${NOTICE}`, ...blocks].join("\n\n")}\n`;
}
