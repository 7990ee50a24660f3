import { createRequire } from "node:module";
import type * as YAML from "yaml";
import { pastedMark } from "../../files/pasted.ts";
import { LIMITS, overLimit } from "../../base/limits.ts";
import { isNew, once } from "../../base/memo.ts";
import { InputError, type Place, startOf } from "../../base/place.ts";
import { type Entry, list, literal, objectOf, type Primitive, type Value } from "../../eval/value.ts";
import { quote } from "../../base/wording.ts";

const library = once(() => createRequire(import.meta.url)("yaml") as typeof YAML);

/** A value, with the size and depth that it has once its aliases are expanded. */
interface Measured {
  value: Value;
  size: number;
  depth: number;
}

const tooDeep = (at: Place): InputError => overLimit("dataNesting", "levels of nesting", at);

/** The library recurses, so its parser is fed one piece at a time while the depth is watched. */
function parseDocument(file: string, text: string): YAML.Document.Parsed {
  const { Composer, Lexer, Parser } = library();
  const at = (start: number, end = start + 1): Place => ({ file, start: Math.min(start, text.length), end: Math.min(end, text.length) });
  function* tokens(): Generator<YAML.CST.Token> {
    const parser = new Parser();
    for (const piece of new Lexer().lex(text.replace(/\r(?!\n)/g, "\n"))) {
      // A deny or a wildcard that is not in quotes means something else to YAML, and must not be lost.
      if (/^![^!]|^\*([:.*]|$)/.test(piece) && text.startsWith(piece, parser.offset) && parser.stack.at(-1)?.type !== "block-scalar") {
        const meaning = piece.startsWith("!") ? "a tag" : "an alias";
        throw new InputError(
          `YAML reads ${piece} as ${meaning}. Put it in quotes: ${quote(piece)}.`,
          at(parser.offset, parser.offset + piece.length),
        );
      }
      yield* parser.next(piece);
      if (parser.stack.length > LIMITS.dataNesting + 2) throw tooDeep(at(parser.offset));
    }
    yield* parser.end();
  }
  const documents = [...new Composer({ uniqueKeys: false }).compose(tokens())];
  const fault = documents.flatMap(({ errors }) => errors)[0];
  if (fault)
    throw new InputError(
      `Invalid YAML: ${pastedMark(text, fault.pos[0]) ?? fault.message.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase())}.`,
      at(...fault.pos),
    );
  const [document, second] = documents.filter(({ contents }) => contents && contents.range[1] > contents.range[0]);
  if (second) throw new InputError("This file holds several YAML documents. Keep one.", at(second.range[0]));
  if (!document) throw new InputError("This file is empty.", startOf(file));
  return document;
}

/** Throws an InputError when the text is not YAML. */
export function valueOfYaml(file: string, text: string): Value {
  const { isAlias, isMap, isScalar } = library();
  const anchors = new Map<string, Measured>();

  const placeOf = (node: YAML.ParsedNode): Place => {
    const quotes = isScalar(node) && node.type?.startsWith("QUOTE") ? 1 : 0;
    return { file, start: node.range[0] + quotes, end: node.range[1] - quotes };
  };

  const holding = (parts: Measured[], make: () => Value, at: Place): Measured => {
    const size = parts.reduce((sum, part) => sum + part.size, 1);
    const depth = parts.reduce((deepest, part) => Math.max(deepest, part.depth), 0) + 1;
    if (depth > LIMITS.dataNesting) throw tooDeep(at);
    if (size > LIMITS.yamlValues) throw overLimit("yamlValues", "values, with its aliases expanded", at);
    return { value: make(), size, depth };
  };

  const merged = ({ value }: Measured): Entry[] =>
    (value.kind === "list" ? value.items.map((item) => item.value) : [value]).flatMap((source) => {
      if (source.kind !== "object") throw new InputError("Invalid YAML: << merges only maps.", source.at);
      return source.entries();
    });

  const ofMap = (map: YAML.YAMLMap.Parsed, at: Place): Measured => {
    const pairs = map.items.map((pair) => {
      const name = convert(pair.key, at).value;
      if (name.kind !== "literal") throw new InputError("A key must be text.", name.at);
      const key = isScalar(pair.key) && typeof name.value !== "string" ? pair.key.source : String(name.value);
      return { key, at: name.at, held: convert(pair.value, name.at) };
    });
    const make = (): Value => {
      const own = pairs
        .filter(({ key }) => key !== "<<")
        .map(({ key, at: keyAt, held }): Entry => ({ key, at: keyAt, value: () => held.value }));
      const taken = new Set(own.map(({ key }) => key));
      const inherited = pairs.flatMap(({ key, held }) => (key === "<<" ? merged(held) : [])).filter(({ key }) => isNew(taken, key));
      return objectOf([...inherited, ...own], at);
    };
    return holding(
      pairs.map(({ held }) => held),
      make,
      at,
    );
  };

  const ofSequence = (sequence: YAML.YAMLSeq.Parsed, at: Place): Measured => {
    const parts = sequence.items.map((item) => convert(item as YAML.ParsedNode, at));
    return holding(
      parts,
      () =>
        list(
          parts.map((part) => part.value),
          at,
        ),
      at,
    );
  };

  const convert = (node: YAML.ParsedNode | null, near: Place): Measured => {
    const at = node?.range ? placeOf(node) : near;
    if (isAlias(node)) {
      const anchored = anchors.get(node.source);
      if (!anchored)
        throw new InputError(`YAML reads *${node.source} as an alias, and no anchor before it has that name. A grant needs quotes.`, at);
      return anchored;
    }
    if (node?.anchor) anchors.delete(node.anchor);
    const scalar = (value: unknown): Measured => ({
      value: literal((value && typeof value === "object" ? text.slice(at.start, at.end) : value) as Primitive, at),
      size: 1,
      depth: 0,
    });
    const measured = !node || isScalar(node) ? scalar(node?.value ?? null) : isMap(node) ? ofMap(node, at) : ofSequence(node, at);
    if (node?.anchor) anchors.set(node.anchor, measured);
    return measured;
  };

  return convert(parseDocument(file, text).contents, startOf(file)).value;
}
