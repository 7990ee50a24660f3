import { and, type Formula, ifElse, not, TRUE } from "../../../logic/formula.ts";
import { Decisions, NEVER } from "../../../logic/decisions.ts";
import { remember, rememberOrAssume } from "../../../base/memo.ts";
import type { Place } from "../../../base/place.ts";
import { truthy } from "../../../eval/conditions.ts";
import {
  booleanOf,
  branchesOf,
  choice,
  foldChoices,
  isNothing,
  list,
  literal,
  mapChoices,
  type ObjectValue,
  stringIn,
  type Unknown,
  type Value,
} from "../../../eval/value.ts";
import { quote } from "../../../base/wording.ts";
import { callable, type CallSite, data, doubted, model, type Model, modelIn, type Run, type Visit } from "../models.ts";
import { refusal, SIGNED_IN, unread } from "../stops.ts";
import { isSignInCookie, isSpecialCookie, mayIdentify } from "./words.ts";

/** A cookie or header that may prove who sends it. */
export interface Credential {
  kind: "cookie" | "header";
  name: string;
}

interface CredentialText extends Unknown {
  credential: Credential;
}

interface Field extends Unknown {
  isIdentity: boolean;
}

const keyOf = ({ kind, name }: Credential): string => `${kind} ${name}`;

export const isVerified = (credential: Credential, visit: Visit): boolean => visit.verified.has(keyOf(credential));

const HOLDS_USER = /^(user|session|data|payload|claims|sessionClaims|token|(public|user_|app_)?[mM]etadata)$/;
const IDENTIFIES = /^(_?id|sub|subject|uid|userId|user_id|sessionId|email|access_?[tT]oken)$/;
const SAYS_SIGNED_IN = /^(is)?(authenticated|auth|loggedIn|signedIn)$/i;

export const ifSignedIn = (value: Value, otherwise: Value = literal(null, value.at)): Value => choice(SIGNED_IN, value, otherwise);

/** The signed-in user's session, token or record. Their shapes differ, so every usual path to the role leads to it. */
export function sessionOf(at: Place, site: Pick<CallSite, "visit">, path = "session"): Model {
  const own = (key: string): Unknown =>
    doubted(`${path}.${key}`, `it is worked out from the signed-in user's ${key === "*" ? "data" : `\`${key}\``}`, at);
  const part = (key: string): Value => {
    if (key === "role") return { kind: "role", at };
    if (key === "roles") return list([{ kind: "role", at }], at);
    if (key === "permissions") return permissionsOf(own(key), site);
    if (HOLDS_USER.test(key)) return sessionOf(at, site, `${path}.${key}`);
    if (SAYS_SIGNED_IN.test(key)) return literal(true, at);
    const field: Field = { ...own(key), isTruthy: IDENTIFIES.test(key), isIdentity: IDENTIFIES.test(key) };
    return field;
  };
  const parts = new Map<string, Value>();
  return { ...model(at, {}, (key) => remember(parts, key, () => part(key))), type: "session", rest: () => own("*") };
}

function permissionsOf(whole: Unknown, { visit }: Pick<CallSite, "visit">): Model {
  const includes = callable(whole.at, ([wanted = whole]) =>
    mapChoices(wanted, (token) => {
      const name = stringIn(token);
      return name ? booleanOf(visit.checks.holds(name, token.at), token.at) : visit.evaluator.derived("includes", [whole, token], token.at);
    }),
  );
  const other = (key: string): Value => visit.evaluator.derived(`.${key}`, [whole], whole.at);
  return { ...model(whole.at, { includes, has: includes }, other), rest: () => whole };
}

export const sessionOrNull = (site: CallSite): Value => ifSignedIn(sessionOf(site.at, site));

/** The text of a cookie or header. One that signs a visitor in is there exactly when they are signed in. */
export function sentValue(kind: "cookie" | "header", name: string, { visit, at }: Pick<CallSite, "visit" | "at">, missing?: null): Value {
  const credential = { kind, name };
  const signsIn = isVerified(credential, visit) || (kind === "cookie" && isSignInCookie(name) && !visit.checks.namesRole(name));
  const sent =
    signsIn || mayIdentify(name) ? doubted(keyOf(credential), `it depends on the ${kind} ${quote(name)}`, at) : data(keyOf(credential), at);
  const text: CredentialText = { ...sent, credential };
  return signsIn ? ifSignedIn({ ...text, isTruthy: true }, literal(missing, at)) : text;
}

const credentialLists = new WeakMap<Value, Credential[]>();

/** What a package makes of a credential is no longer one. */
function sourcesOf(value: Value): Value[] {
  if (value.kind !== "unknown") return value.kind === "choice" ? branchesOf(value) : value.kind === "object" ? partsOf(value) : [];
  const inputs = value.inputs?.() ?? [];
  const [callee] = inputs;
  const isByGlobal = callee?.kind === "unknown" && !!callee.origin && callee.origin.specifier === undefined;
  return value.call?.node.type === "CallExpression" && !isByGlobal ? inputs.slice(0, 1) : inputs;
}

/** The cookies and headers that some values are made from. */
export function credentialsIn(...values: Value[]): Credential[] {
  const within = (value: Value): Credential[] =>
    "credential" in value
      ? [(value as CredentialText).credential]
      : value.kind === "literal"
        ? []
        : rememberOrAssume(
            credentialLists,
            value,
            () => [],
            () => sourcesOf(value).flatMap(within).filter(isFirst),
          );
  return values.flatMap(within);
}

const isFirst = (credential: Credential, index: number, all: Credential[]): boolean =>
  all.findIndex((other) => keyOf(other) === keyOf(credential)) === index;

const partsOf = (object: ObjectValue): Value[] => object.entries().map((entry) => entry.value());

/** Whether a value is the request or the response, or an options object with one of them. */
export function holdsModel(value: Value, type: "request" | "outgoing"): boolean {
  const isOne = (part: Value | undefined): boolean => modelIn(part)?.type === type;
  const holdsOne = (object: ObjectValue): boolean =>
    (modelIn(object) ? [object.get(type === "request" ? "req" : "res")] : partsOf(object)).some(isOne);
  return branchesOf(value).some((branch) => isOne(branch) || (branch.kind === "object" && holdsOne(branch)));
}

/** Taking `Bearer ` off a credential, or a part out of it, leaves a credential. */
export function callOnCredential(text: Value, name: string, [first]: Value[]): Value | undefined {
  if (!("credential" in text) || !(text as CredentialText).isTruthy) return undefined;
  if (name === "startsWith" && /^bearer/i.test(stringIn(first) ?? "")) return literal(true, text.at);
  if (name === "split" && /^(bearer)? $/i.test(stringIn(first) ?? ""))
    return list([literal(stringIn(first) === " " ? "Bearer" : "", text.at), text], text.at);
  return /^(replace|slice|substring|trim|toString)$/.test(name) ? text : undefined;
}

/** Notes the credentials that a call verifies. False when they are not those that everyone signs in with. */
export function signsInWith(credentials: Credential[], { visit }: CallSite): boolean {
  if (!credentials.length || credentials.some(({ name }) => isSpecialCookie(name) || visit.checks.namesRole(name))) return false;
  for (const credential of credentials)
    if (!isSignInCookie(credential.name) || credential.kind === "header") visit.verified.add(keyOf(credential));
  return true;
}

/** Whether a value is the visitor's own id or sign-in token, where it is anything at all. */
export function identifiesVisitor(value: Value, site: CallSite): boolean {
  const present = branchesOf(value).filter((branch) => !isNothing(branch));
  const identifies = (branch: Value): boolean =>
    "credential" in branch ? signsInWith(credentialsIn(branch), site) : !!(branch as Field).isIdentity;
  return present.length > 0 && present.every(identifies);
}

/** A library's check of a signed token: it gives the claims, or throws. */
export function verification([token]: Value[], site: CallSite): Run {
  const { at } = site;
  if (token && signsInWith(credentialsIn(token), site)) {
    return { value: sessionOf(at, site), thrown: () => [refusal({ kind: "missing token" }, at, not(SIGNED_IN))] };
  }
  const reason = "it verifies a token that is not known to be the visitor's sign-in";
  return { value: doubted(`token ${at.file} ${at.start}`, reason, at), thrown: () => [unread(reason, at)] };
}

const isAboutRoles = (when: Formula): boolean => {
  const decisions = new Decisions();
  const decision = decisions.of(when);
  return decisions.exists(decision, (atom) => atom.kind === "token" || (atom.kind === "role" && atom !== SIGNED_IN)) !== decision;
};

/**
 * The result of a function that a library takes to give the signed-in user. It looks up a cookie in a database, checks a date and so on;
 * to be signed in is to pass all that, so only tests of roles and tokens remain.
 */
export function asSession(found: Value, site: CallSite): Value {
  const branches = branchesOf(found);
  const isLookedUp =
    branches.some((branch) => branch.kind === "unknown") &&
    branches.every((branch) => branch.kind === "unknown" || branch.kind === "literal");
  const signedOut = new Decisions().of(truthy(found, site.frame), (atom) =>
    atom.kind === "role" || atom.kind === "token" ? false : undefined,
  );
  if (signedOut !== NEVER && !isLookedUp) return found;

  const nothing = literal(null, site.at);
  const session = sessionOf(site.at, site);
  const [value, passes] = foldChoices<[Value | undefined, Formula]>(
    found,
    (branch) => [
      branch.kind === "literal" && !branch.value ? undefined : branch.kind === "unknown" && !("credential" in branch) ? session : branch,
      TRUE,
    ],
    (when, [then, a], [otherwise, b]) => {
      if (then && otherwise) return [choice(when, then, otherwise), ifElse(when, a, b)];
      return [then ?? otherwise, and(then ? a : b, isAboutRoles(when) ? (then ? when : not(when)) : TRUE)];
    },
  );
  return value ? choice(and(SIGNED_IN, passes), value, nothing) : found;
}

/** `getUser()` and `getUser(request)` ask for the visitor; `getUser(id)` may ask for anyone. */
export function isAskedOfVisitor(args: Value[], site: CallSite): boolean {
  const isSignIn = (text: Value): boolean => "credential" in text && signsInWith(credentialsIn(text), site);
  return !args.length || args.some((arg) => holdsModel(arg, "request") || branchesOf(arg).some(isSignIn));
}
