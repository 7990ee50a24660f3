"use client";

// No JSX: Node cannot import React 17's react/jsx-runtime.
import { createContext, createElement, Fragment, type ReactNode, useContext, useMemo } from "react";
import type { Grammar } from "./grammar.ts";
import { compile } from "./tree.ts";

type Tokens = string | readonly string[];
type Mode = "any" | "all";

interface Checks {
  hasAccess: (token: string) => boolean;
}

interface AccessProviderProps {
  /** The user's resolved grants, not role names. */
  grants: readonly string[];
  grammar?: Partial<Grammar>;
  children?: ReactNode;
}

interface AccessGateProps {
  resource: Tokens;
  /** Whether a list needs `"all"` of its tokens, the default, or `"any"`. */
  mode?: Mode;
  fallback?: ReactNode;
  children?: ReactNode;
}

const AccessContext = createContext<Checks | null>(null);

/** Answers every check below it. Throws on a malformed grant. */
export function AccessProvider({ grants, grammar, children }: AccessProviderProps): ReactNode {
  // Keyed by content: a server component sends an equal but new list on every navigation.
  const content = JSON.stringify([grants, grammar]);
  const checks = useMemo(() => ({ hasAccess: compile(grants, grammar).has }), [content]);
  return createElement(AccessContext.Provider, { value: checks }, children);
}

export function useAccess(): Checks {
  const checks = useContext(AccessContext);
  if (!checks) throw new Error("This check has no <AccessProvider grants={...}> above it.");
  return checks;
}

/** Whether the user holds a token, or `"any"` (the default) or `"all"` of a list. */
export function useHasAccess(tokens: Tokens, mode: Mode = "any"): boolean {
  const { hasAccess } = useAccess();
  if (mode !== "any" && mode !== "all") throw new Error(`Unknown mode ${JSON.stringify(mode)}. Use "any" or "all".`);
  const list: readonly string[] = Array.isArray(tokens) ? tokens : [tokens];
  return mode === "any" ? list.some(hasAccess) : list.every(hasAccess);
}

/** Shows its children to users who hold `resource`, and `fallback` to the others. */
export function AccessGate({ resource, mode = "all", fallback, children }: AccessGateProps): ReactNode {
  return createElement(Fragment, null, useHasAccess(resource, mode) ? children : fallback);
}
