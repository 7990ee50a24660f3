import { lastName, parentOf, rewrap } from "../../syntax/ast.ts";
import { declaredBy } from "../../syntax/scope.ts";
import { argumentsOf, invoke } from "../../eval/calls.ts";
import { type Cell, readOf, type Writer } from "../../eval/cells.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import { member, memberAt } from "../../eval/objects.ts";
import type { PackageCall } from "../../eval/plugin.ts";
import { awaited } from "../../eval/promises.ts";
import { list, objectOf, type Unknown, type Value } from "../../eval/value.ts";
import type { Plugin } from "../../analysis/plugin.ts";

const PACKAGES = /^(jotai|recoil)(\/|$)/;
const GIVES_PAIR = /^use(Atom|RecoilState)$/;
const GIVES_SETTER = /^useSet(Atom|RecoilState)$/;
const GIVES_VALUE = /^use(Atom|Recoil)Value$/;

interface Atom extends Unknown {
  content(frame: Frame): Value;
}

const contentOf = (atom: Value | undefined, frame: Frame): Value | undefined =>
  atom && "content" in atom ? (atom as Atom).content(frame) : undefined;

function writerAt({ node, frame }: Site, state: Value, path: string[]): Writer | [] {
  const call = parentOf(rewrap(node));
  const name = call.type === "CallExpression" ? (lastName(call.callee) ?? "") : "";
  if (GIVES_VALUE.test(name) || name === "get") return [];
  const after = (given: Value | undefined, there: Frame): Value =>
    memberAt(given?.kind === "function" ? invoke(given, [state], given.at, there) : (given ?? unknownAt(call, there)), path, there);
  if (GIVES_PAIR.test(name) || GIVES_SETTER.test(name))
    return { node: call, frame, setter: GIVES_PAIR.test(name) ? ["1"] : [], value: (there, [given]) => after(given, there) };
  return {
    node,
    frame,
    value: (there) => after(call.type === "CallExpression" && name === "set" ? argumentsOf(call, there)[1] : undefined, there),
  };
}

function atomOf({ name, node, frame, args, result }: PackageCall): Atom | undefined {
  const { project } = frame.evaluator.semantics;
  const given = args[name === "atomWithStorage" ? 1 : 0];
  const isOptions = given?.kind === "object" && !!given.get("key") && !!(given.get("default") ?? given.get("get"));
  const first = isOptions ? (given.get("get") ?? member(given, "default", frame)) : given;
  const holder = parentOf(rewrap(node));
  const binding = holder.type === "VariableDeclarator" && holder.id.type === "Identifier" ? declaredBy(holder.id) : undefined;
  if (!project || !first || !binding) return undefined;
  if (first.kind === "function") {
    const get: Unknown = {
      ...result,
      key: `${result.key} get`,
      inputs: undefined,
      apply: ([atom], at, there) => contentOf(atom, there) ?? there.evaluator.derived("get", atom ? [atom] : [], at),
    };
    const getter = isOptions ? objectOf([{ key: "get", at: result.at, value: () => get }], result.at) : get;
    return { ...result, content: (there) => awaited(invoke(first, [getter], result.at, there)) };
  }
  const cell: Cell = {
    key: `${frame.id} atom ${node.start}`,
    initial: (path) => memberAt(first, path, frame),
    writers: (path) => project.readsOf(binding, frame.module).flatMap((read) => writerAt(read, state, path)),
  };
  const state = readOf(cell, [], result.at);
  return { ...result, content: () => state };
}

/** Jotai and Recoil. */
export const atoms: Plugin = {
  name: "atoms",
  idioms: {
    shares: /^use(Atom\w*|Recoil\w+)$/,
    mutates: /^setKey$/,
    selects: /^use(Atom|Recoil)Value$/,
  },
  models: [
    { name: /^(atom|atomWithStorage|selector)$/, from: PACKAGES, needsImport: true, value: atomOf },
    { name: GIVES_VALUE, from: PACKAGES, value: ({ args: [atom], frame }) => contentOf(atom, frame) },
    {
      name: GIVES_PAIR,
      from: PACKAGES,
      value({ args: [atom], frame, result }: PackageCall): Value | undefined {
        const content = contentOf(atom, frame);
        return content && list([content, { ...result, inputs: undefined }], result.at);
      },
    },
  ],
};
