import { type CryptoKey, type JWK, jwtVerify, type KeyObject, SignJWT } from "jose";
import { algorithmOf } from "./algorithm.ts";
import { effectiveGrants } from "./effective.ts";
import { type Grammar, TREE } from "./grammar.ts";
import { vetSecret } from "./secret.ts";
import { compile } from "./tree.ts";

type Key = CryptoKey | KeyObject | JWK | Uint8Array;

/** Where the grants hold: a tenant's id, or several ids such as `{ org, project }`. */
type Context = string | Readonly<Record<string, string | number>>;

interface EpsRequest {
  subject: string;
  context: Context;
  /** The resolved grants of all the user's roles. */
  grants: readonly string[];
  /** In seconds. */
  expiresIn: number;
  grammar?: Partial<Grammar>;
}

/** A verified Effective Permission Set. */
export interface Eps {
  subject: string;
  context: Context;
  grants: string[];
  grammar: Grammar;
  has: (token: string) => boolean;
}

const FORMAT_VERSION = 1;
/** Keeps other JWTs that are signed with the same key from passing as an EPS. */
const TYPE = "eps+jwt";

/** Equal contexts give equal text. An id that is missing must not make two tenants look alike. */
function contextKey(context: unknown): string {
  if (typeof context === "string" && context) return JSON.stringify(context);
  const ids = typeof context === "object" && context && !Array.isArray(context) ? Object.entries(context) : [];
  if (!ids.length || !ids.every(([, id]) => (typeof id === "string" ? id : Number.isFinite(id)))) {
    throw new TypeError("context must be a tenant's id, or an object of ids. None may be empty.");
  }
  return JSON.stringify(ids.sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** Signs a user's grants for one context. The key decides the algorithm. Rejects on a malformed grant. */
export async function mintEps({ subject, context, grants, expiresIn, grammar: settings }: EpsRequest, key: Key): Promise<string> {
  if (typeof subject !== "string" || !subject) throw new TypeError("subject must be the user's id, as a string.");
  if (!Array.isArray(grants)) throw new TypeError("grants must be a list.");
  if (!Number.isFinite(expiresIn)) throw new TypeError("expiresIn must be a number of seconds.");
  contextKey(context);
  const alg = algorithmOf(key);
  await vetSecret(key, alg);
  const { separator, parents, deny, wildcard, rootWildcard, deepWildcard } = { ...TREE, ...settings };
  const grammar = { separator, parents, deny, wildcard, rootWildcard, deepWildcard };
  const now = Math.floor(Date.now() / 1000);
  return new SignJWT({ v: FORMAT_VERSION, context, grammar, grants: effectiveGrants(grants, grammar) })
    .setProtectedHeader({ alg, typ: TYPE })
    .setSubject(subject)
    .setIssuedAt(now)
    .setExpirationTime(now + Math.ceil(expiresIn))
    .sign(key);
}

/** Rejects an EPS that was changed, has expired, or belongs to another key, algorithm or context. */
export async function verifyEps(jws: string, key: Key, expected: { context: Context }): Promise<Eps> {
  const wanted = contextKey(expected?.context);
  const alg = algorithmOf(key);
  await vetSecret(key, alg);
  const { payload } = await jwtVerify<Pick<Eps, "context" | "grants" | "grammar">>(jws, key, {
    algorithms: [alg],
    typ: TYPE,
    requiredClaims: ["v", "sub", "exp"],
  });
  if (payload.v !== FORMAT_VERSION) throw new Error(`This EPS has format version ${payload.v}; only ${FORMAT_VERSION} can be read.`);
  const { context, grants, grammar } = payload;
  if (contextKey(context) !== wanted) throw new Error("This EPS was minted for another context.");
  return { subject: payload.sub!, context, grants, grammar, has: compile(grants, grammar).has };
}
