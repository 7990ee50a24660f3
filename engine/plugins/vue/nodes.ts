import type { FunctionNode, Node } from "../../syntax/ast.ts";

/** What a single-file component's script declares, for the function that it is lowered to. */
export interface Component {
  render: FunctionNode;
  /** What the plain `<script>` exports: options, a call that is given them, or a class. */
  options?: Node;
  /** The `defineProps` call of `<script setup>`, with any `withDefaults` around it. */
  props?: Node;
}

/** By program. */
export const components = new WeakMap<Node, Component>();

/** The programs of templates that stand in files of their own. */
export const templates = new WeakSet<Node>();

export const isVue = ({ program }: { program: Node }): boolean => components.has(program) || templates.has(program);

/** The names that a template reads from `<script setup>`: they are read once it has run, and refs are unwrapped. */
export const setupReads = new WeakSet<Node>();

/** The argument and modifiers of a custom directive that has any, joined by dots. They may change what it does. */
export const qualifiedDirectives = new WeakMap<Node, string>();
