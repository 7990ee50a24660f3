/** Why a condition is unresolved. Code goes by its kind; `analysis/guards/doubt-words.ts` words it, and says what would settle it. */
export type Doubt =
  | { kind: "unlisted role check" | "other subject" | "two subjects" }
  | { kind: "given to a package" | "named to a package" | "stored result" | "enabled query" | "style rule" | "hosted endpoints" }
  | { kind: "dynamic"; asks: "token" | "role" }
  | { kind: "unconfigured"; key: "effect" | "list" }
  | { kind: "viewer's role" | "package's prop"; name: string }
  | { kind: "lost import"; specifier: string }
  | { kind: "limit"; limit: string }
  | { kind: "unread"; cause: string };

/** A cause that no user can settle is only ever shown, so it may be given in words. */
export type Cause = Doubt | string;

export const doubtFrom = (cause: Cause): Doubt => (typeof cause === "string" ? { kind: "unread", cause } : cause);

export const keyOfCause = (cause: Cause): string => (typeof cause === "string" ? cause : Object.values(cause).join(" "));
