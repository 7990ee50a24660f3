import type { ParserOptions } from "oxc-parser";
import { type ast, type FunctionNode, isFunction, lastName, nameOfKey, type Node, unwrap } from "../../syntax/ast.ts";
import { parseScript, type Syntax } from "../../syntax/parse.ts";
import { insideQuotes } from "./attributes.ts";
import { AUTO_IMPORTS } from "../../files/resolve/resolver.ts";
import { compiler, isElement, parseBlocks, plainAttribute, rangeOf, type vue } from "./blocks.ts";
import type { Neighbours } from "../../syntax/language.ts";
import { callOfTemplate, importOf, isDetached, parseTemplate } from "./detached.ts";
import { TEMPLATE, templatesNamedIn } from "./imports.ts";
import { Expressions } from "./expressions.ts";
import { childrenOf } from "../../syntax/children.ts";
import { namesDeclaredBy } from "../../syntax/scope.ts";
import { bindNames } from "./names.ts";
import { components } from "./nodes.ts";
import { callOf, constant, identifier, make, pointAt } from "../../syntax/builders.ts";
import { pascalCase } from "../../base/wording.ts";
import { optionsLiteral, propertyNamed } from "./options.ts";
import { GIVEN, lowerTemplate } from "./template.ts";

const SCRIPT_LANGUAGES = new Map<string, ParserOptions["lang"]>([
  ["js", "jsx"],
  ["jsx", "jsx"],
  ["babel", "jsx"],
  ["ts", "ts"],
  ["typescript", "ts"],
  ["tsx", "tsx"],
]);

function refuseLanguage(block: vue.ElementNode, isKnown: (language: string) => boolean, code: Expressions): string | undefined {
  const attribute = plainAttribute(block, "lang");
  const language = attribute?.value?.content.toLowerCase();
  if (language && !isKnown(language))
    throw code.fault(`A ${block.tag} in ${JSON.stringify(language)} cannot be read.`, rangeOf(attribute!));
  return language || undefined;
}

/** `<script src>` stands for an import of the options. */
function importedOptions(source: vue.TextNode): Node[] {
  const at = insideQuotes(source);
  const specifiers = [make("ImportDefaultSpecifier", at, { local: identifier("$options", at) })];
  return [
    make("ImportDeclaration", at, { specifiers, source: constant(source.content, rangeOf(source)), attributes: [], importKind: "value" }),
    make("ExportDefaultDeclaration", at, { declaration: identifier("$options", at) }),
  ];
}

function statementsOf(block: vue.ElementNode, file: string, code: Expressions): Node[] {
  const language = refuseLanguage(block, (name) => SCRIPT_LANGUAGES.has(name), code);
  const source = plainAttribute(block, "src")?.value;
  if (source) return importedOptions(source);
  const [content] = block.children;
  if (!content) return [];
  const { start, end } = rangeOf(content);
  // The padding keeps the offsets. One long line of it would look like a minified file.
  const { program, comments } = parseScript(file, "\n".repeat(start) + code.text.slice(start, end), SCRIPT_LANGUAGES.get(language ?? "js"));
  for (const comment of comments) code.comments.push(comment);
  return program.body;
}

/** `components: { "user-row": Row }` gives a tag the name `UserRow`, as a const would. */
function registered(options: Node | undefined): Node[] {
  const table = propertyNamed(optionsLiteral(options), "components")?.value;
  if (table?.type !== "ObjectExpression") return [];
  const aliases: Node[] = [];
  table.properties = table.properties.filter((part) => {
    const name = part.type === "Property" && pascalCase(nameOfKey(part.key, part.computed) ?? "");
    if (!name) return true;
    if (part.value.type === "Identifier" && part.value.name === name) return false;
    const init = isFunction(part.value)
      ? callOf(identifier("defineAsyncComponent", pointAt(part.start)), [part.value], part.value)
      : part.value;
    const declarations = [make("VariableDeclarator", part, { id: identifier(name, part.key), init })];
    aliases.push(make("VariableDeclaration", part, { kind: "const", declarations }));
    return false;
  });
  return aliases;
}

const NOT_IMPORTED = /^(require|define[A-Z]\w*|withDefaults|if|for|while|switch|catch|function|return|async|import)$/;

/** Imports for the tags and the called names that nothing in the file declares. */
function autoImports(markup: Node, scripts: string, declared: Set<string>): Node[] {
  const names = new Set(
    [...scripts.matchAll(/(?<![\w$.])[a-z][\w$]*(?=[(<])/g)].map(([name]) => name).filter((name) => !NOT_IMPORTED.test(name)),
  );
  const visit = (node: Node): void => {
    const name =
      node.type === "JSXOpeningElement"
        ? node.name
        : node.type === "CallExpression"
          ? node.callee
          : node.type === "Property"
            ? node.value
            : undefined;
    if (name?.type === "JSXIdentifier" ? /^[A-Z]/.test(name.name) : name?.type === "Identifier" && /^use[A-Z]/.test(name.name))
      names.add(lastName(name!)!);
    for (const [child] of childrenOf(node)) visit(child);
  };
  visit(markup);
  return [...names].flatMap((name) => (declared.has(name) ? [] : importOf({ specifier: AUTO_IMPORTS + name, name, local: name })));
}

function propsCallIn(statements: Node[]): Node | undefined {
  const expressions = statements.flatMap((statement) => {
    if (statement.type === "VariableDeclaration") return statement.declarations.flatMap(({ init }) => init ?? []);
    return statement.type === "ExpressionStatement" ? [statement.expression] : [];
  });
  return expressions
    .map(unwrap)
    .find((node) => node.type === "CallExpression" && /^(defineProps|withDefaults)$/.test(lastName(node.callee) ?? ""));
}

const belongsToModule = ({ type }: Node): boolean => /^(Import|Export|TSTypeAlias|TSInterface)/.test(type);

/**
 * Lowers a single-file component to a module whose default export is a function component:
 * it takes the props and slots, runs `<script setup>`, and returns the template as JSX.
 */
export function parseVue(file: string, text: string, neighbours: Neighbours): Syntax {
  if (isDetached(file)) return parseTemplate(file, text, neighbours);
  const code = new Expressions(file, text);
  const whole = { start: 0, end: text.length };
  const top = parseBlocks(file, text);
  for (const node of top)
    if (node.type === compiler().NodeTypes.COMMENT) code.comments.push({ type: "Block", value: node.content, ...rangeOf(node) });
  const blocks = top.filter(isElement);
  const scripts = blocks.filter(({ tag }) => tag === "script");
  const setupBlocks = scripts.filter((block) => plainAttribute(block, "setup"));
  const plainBlocks = scripts.filter((block) => !plainAttribute(block, "setup"));
  const surplus = setupBlocks[1] ?? plainBlocks[1];
  if (surplus) throw code.fault("This file does not parse: it can have one <script> and one <script setup>.", rangeOf(surplus));
  const plain = plainBlocks.flatMap((block) => statementsOf(block, file, code));
  const setup = setupBlocks.flatMap((block) => statementsOf(block, file, code));
  const template = blocks.find(({ tag }) => tag === "template");
  if (template) refuseLanguage(template, (name) => name === "html", code);

  const source = template && plainAttribute(template, "src")?.value;
  const detached = source && neighbours.resolve(source.content, file);
  if (source && (!detached || !templatesNamedIn(text).length))
    throw code.fault(`The template ${JSON.stringify(source.content)} is no HTML file of this project.`, rangeOf(source));
  const markup = detached
    ? callOfTemplate(detached, neighbours.text(detached), rangeOf(template))
    : template
      ? lowerTemplate(template.children, rangeOf(template), code)
      : constant(null, pointAt(text.length));
  const declared = namesDeclaredBy([...plain, ...setup]);
  const implied = autoImports(markup, scripts.map(({ loc }) => loc.source).join("\n"), new Set(declared));
  bindNames(markup, new Set(setupBlocks.length ? [...declared, ...namesDeclaredBy(implied).filter((name) => /^use[A-Z]/.test(name))] : []));
  const exported = plain.find((statement) => statement.type === "ExportDefaultDeclaration");
  const options = exported?.declaration;
  const body = [
    ...registered(options),
    ...(options ? [/Declaration$/.test(options.type) ? options : make("ExpressionStatement", options, { expression: options })] : []),
    ...setup.filter((statement) => !belongsToModule(statement)),
    make("ReturnStatement", markup, { argument: markup }),
  ];
  const render = make<FunctionNode>("FunctionDeclaration", whole, {
    id: null,
    params: [identifier(GIVEN, pointAt(0))],
    body: make("BlockStatement", whole, { body }),
    async: false,
    generator: false,
  });
  if (source) implied.push(importOf({ specifier: source.content, name: "default", local: TEMPLATE }));
  const statements = [...implied, ...plain.filter((statement) => statement !== exported), ...setup.filter(belongsToModule)];
  const program = make<ast.Program>("Program", whole, {
    sourceType: "module",
    hashbang: null,
    body: [...statements, make("ExportDefaultDeclaration", whole, { declaration: render })],
  });
  components.set(program, { render, options, props: propsCallIn(setup) });
  return { program, comments: code.comments.sort((a, b) => a.start - b.start) };
}
