import { relativePath } from "../../files/paths.ts";
import type { Candidate, Library, SourceReader } from "../../policy/presets/library.ts";
import { type Handover, handoversIn, roleFieldsIn, valueHanded } from "../../policy/presets/sources.ts";
import { attributeOf, nameOfKey, type Node, unwrap } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { Reading } from "../../syntax/modules.ts";
import { lookup } from "../../syntax/scope.ts";
import { Evaluator } from "../../eval/evaluator.ts";
import { stringIn } from "../../eval/value.ts";
import { attempt, type Declaration } from "./declarations.ts";
import type { Survey } from "./survey.ts";
import { suggestsRoles } from "./words.ts";

const modulesWith = (pattern: RegExp, { definitions }: Survey, reading: Reading): Module[] =>
  definitions.flatMap((file) => (pattern.test(reading.files.text(file)) && reading.module(file)) || []);

/** The expression at an argument path or attribute. */
function writtenAt({ node, factory }: Handover): Node | undefined {
  const [head = "", ...keys] = factory.at?.split(".") ?? [];
  let found = factory.at ? (node.type === "CallExpression" ? node.arguments[Number(head)] : attributeOf(node, head)?.value) : undefined;
  for (const key of keys) {
    const object = found && unwrap(found);
    const part =
      object?.type === "ObjectExpression"
        ? object.properties.findLast((one) => one.type === "Property" && nameOfKey(one.key, one.computed) === key)
        : undefined;
    found = part?.type === "Property" ? (part.value as typeof found) : undefined;
  }
  return found ? unwrap(found) : undefined;
}

/** What the app hands to the library: the constant's own declaration where there is one, or else the call. */
export function handedSources(kind: "catalog" | "roles", library: Library, survey: Survey, reading: Reading): string[] {
  const factories = library[kind] ?? [];
  const words = factories.map(({ call, element }) => call ?? element);
  const sourceOf = ({ file }: Module, name: string | undefined): string => relativePath(survey.root, file) + (name ? `#${name}` : "");
  return (words.length ? modulesWith(new RegExp(`\\b(${words.join("|")})\\b`), survey, reading) : []).flatMap((module) =>
    handoversIn(module, factories, library, reading).flatMap((handover) => {
      const isLeftOut = attempt(() => !valueHanded(handover, module, new Evaluator(reading)));
      const written = writtenAt(handover);
      const binding = written?.type === "Identifier" ? lookup(written.name, written) : undefined;
      const target = binding?.import
        ? reading.imported(binding.import, module.file)
        : binding && !binding.owner
          ? { module, local: binding.name }
          : undefined;
      if (target && "local" in target) return sourceOf(target.module, target.local);
      return isLeftOut ? [] : sourceOf(module, handover.name && !lookup(handover.name, handover.node)?.owner ? handover.name : undefined);
    }),
  );
}

/** What a library's own reader finds. */
export const candidateSources = (
  { mark, find }: SourceReader<unknown>,
  survey: Survey,
  reading: Reading,
): (Candidate & { from: string })[] =>
  modulesWith(mark, survey, reading).flatMap((module) =>
    (attempt(() => find(module, reading)) ?? []).map((candidate) => ({
      ...candidate,
      from: relativePath(survey.root, module.file) + (candidate.selector && `#${candidate.selector}`),
    })),
  );

/** Declarations that hold statements: a table or a function that gives each role's, or else a list for each role. */
export function policySources(survey: Survey, reading: Reading): (string | string[])[] {
  const found = modulesWith(/\beffect["']?\s*:\s*["'](allow|deny)["']/, survey, reading).flatMap((module) =>
    module.program.body.flatMap((statement) => {
      const node = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
      const declared = node?.type === "VariableDeclaration" ? node.declarations : node?.type === "FunctionDeclaration" ? [node] : [];
      return declared.flatMap((declaration) => {
        const value = declaration.type === "VariableDeclarator" ? declaration.init && unwrap(declaration.init) : declaration;
        const name = declaration.id && nameOfKey(declaration.id, false);
        const isTable = value?.type === "ObjectExpression" && (suggestsRoles(name ?? "") || /polic/i.test(name ?? ""));
        const isByRole = !!value && "params" in value && value.params.length === 1 && /role/i.test(module.source(value.params[0]!));
        const holdsStatements = !!value && /\beffect["']?\s*:/.test(module.source(value));
        const isList = value?.type === "ArrayExpression" && holdsStatements && node !== statement;
        const isWhole = isTable || (holdsStatements && (isByRole || value.type === "ObjectExpression"));
        return name && (isList || isWhole) ? { from: `${relativePath(survey.root, module.file)}#${name}`, isList } : [];
      });
    }),
  );
  const lists = found.filter(({ isList }) => isList).map(({ from }) => from);
  return [...found.filter(({ isList }) => !isList).map(({ from }) => from), ...(lists.length > 1 ? [lists] : lists)];
}

/** Enums, unions and lists that are named after roles, and the types of `role` fields. */
export function roleNameSources(declarations: Declaration[], survey: Survey, reading: Reading): string[] {
  const holdsNames = ({ value }: Declaration): boolean =>
    !!attempt(() =>
      (value.kind === "list"
        ? value.items.map((item) => item.value)
        : value.kind === "object"
          ? value.entries().map((entry) => entry.value())
          : [value]
      ).every(stringIn),
    );
  const fields = modulesWith(/\broles?\??\s*:\s*[(|\s]*["'][\w -]+["']\s*\|/, survey, reading).flatMap((module) =>
    roleFieldsIn(module).map(({ selector }) => `${relativePath(survey.root, module.file)}#${selector.join(".")}`),
  );
  return [
    ...declarations.filter((declaration) => suggestsRoles(declaration.name) && holdsNames(declaration)).map(({ from }) => from),
    ...fields,
  ];
}
