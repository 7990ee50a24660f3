import { rememberOrAssume } from "../../base/memo.ts";
import type { Frame } from "../../eval/frame.ts";
import { branchesOf, type Plain, type Value } from "../../eval/value.ts";
import { lastName, type NameNode, type Node } from "../../syntax/ast.ts";
import type { Module } from "../../syntax/module.ts";
import type { Reading } from "../../syntax/modules.ts";
import { ReferenceSearch, type Sought, topReadsIn } from "../../syntax/reference-search.ts";
import { lookup } from "../../syntax/scope.ts";
import type { Plugin } from "../plugin.ts";
import type { Endpoints } from "./endpoints.ts";
import { chainOf } from "./models.ts";

/** A hook or an injection may hand out any client, and so may `this`. */
const HANDS_OUT = /^(use([A-Z]|$)|inject$|get\w*Context$)/;

/** An object is searched this deep for a client. A deeper one counts as holding one. */
const MAX_DEPTH = 4;

/** Tells the functions that surely call no endpoint, as most of the code behind a handler only works on data. It may say too much. */
export class Senders {
  private readonly reading: Reading;
  private readonly endpoints: Endpoints;
  private readonly clients: RegExp[];
  private readonly search: ReferenceSearch;
  private readonly known = new Map<Value | Frame, { maySend: boolean }>();

  constructor(reading: Reading, endpoints: Endpoints) {
    const plugins: readonly Plugin[] = reading.plugins;
    this.reading = reading;
    this.endpoints = endpoints;
    this.clients = plugins.flatMap(({ clients }) => clients ?? []);
    this.search = new ReferenceSearch(reading, (module) => this.soughtIn(module));
  }

  /** Whether running a value, or a part of it, may call an endpoint. */
  maySend(value: Value, depth = 0): boolean {
    if (value.kind === "literal") return false;
    return this.remembered(value, () => branchesOf(value).some((branch) => this.isSender(branch, depth)));
  }

  private remembered(key: Value | Frame, find: () => boolean): boolean {
    return rememberOrAssume(
      this.known,
      key,
      () => ({ maySend: true }),
      () => ({ maySend: find() }),
    ).maySend;
  }

  private isSender(value: Plain, depth: number): boolean {
    if ("action" in value) return true;
    const holds = (parts: () => Value[]): boolean => depth >= MAX_DEPTH || parts().some((part) => this.maySend(part, depth + 1));
    switch (value.kind) {
      case "function":
        return (
          this.endpoints.actions.has(value.at.file) || this.search.finds(value.node, value.frame.module) || this.wasGivenSender(value.frame)
        );
      case "list":
        return holds(() => value.items.map((item) => item.value));
      case "object":
        return holds(() => [...value.entries().map((entry) => entry.value()), ...[value.rest() ?? []].flat()]);
      case "unknown": {
        const { root, keys } = chainOf(value);
        if (root.origin) return this.isClient(root.origin.specifier ?? [...root.origin.path, ...keys].join("."));
        return (
          !!root.call &&
          keys[0] !== "data" &&
          (this.search.finds(root.call.node, root.call.frame.module) || this.wasGivenSender(root.call.frame))
        );
      }
      default:
        return false;
    }
  }

  private wasGivenSender(frame: Frame): boolean {
    if (!frame.outer) return false;
    return (
      !!frame.round || this.remembered(frame, () => !!frame.args?.some((arg) => this.maySend(arg)) || this.wasGivenSender(frame.outer!))
    );
  }

  private isClient(name: string): boolean {
    return !/^[@\w]/.test(name) || /^(@\/|auto-import:)/.test(name) || this.clients.some((pattern) => pattern.test(name));
  }

  private soughtIn(module: Module): Sought {
    const { reading, endpoints } = this;
    const reads = topReadsIn(module);
    const isImportedClient = (read: NameNode): boolean => {
      const wanted = lookup(read.name, read)!.import;
      if (!wanted || endpoints.actionNames.has(wanted.name)) return !!wanted;
      const file = reading.resolve(wanted.specifier, module.file);
      return file ? endpoints.actions.has(file) : this.isClient(wanted.specifier);
    };
    const mayBeClient = (node: Node): boolean =>
      node.type === "MemberExpression"
        ? mayBeClient(node.object)
        : node.type === "ThisExpression" || (node.type === "Identifier" && !lookup(node.name, node) && !(node.name in globalThis));
    const names = [...module.allNames()].filter(
      (name) => endpoints.actionNames.has(name) || this.clients.some((pattern) => pattern.test(name)),
    );
    const calls = module.calls.filter(({ callee }) => HANDS_OUT.test(lastName(callee) ?? "") || mayBeClient(callee));
    return {
      targets: [...calls, ...names.flatMap((name) => module.named(name)), ...reads.filter(isImportedClient), ...module.dynamicImports],
      reads,
    };
  }
}
