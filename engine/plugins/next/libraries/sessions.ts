import { lastName, type Node, unwrap } from "../../../syntax/ast.ts";
import { choice, literal, type Value } from "../../../eval/value.ts";
import { callable, data, model, type Run, type Site } from "../models.ts";
import { SIGNED_IN } from "../stops.ts";
import { credentialsIn, ifSignedIn, sessionOf, sessionOrNull, verification } from "../visitor.ts";
import type { Library } from "./index.ts";

export const tokenLibrary: Library = (at) => {
  const verify = callable(at, verification);
  const decode = callable(at, (args, site) => {
    const { value } = verification(args, site);
    return value.kind === "unknown" ? value : ifSignedIn(value);
  });
  return { jwtVerify: verify, jwtDecrypt: verify, decodeJwt: verify, jwtDecode: verify, verifyEps: verify, verify, decode };
};

/** Supabase answers with `{ data, error }`, whoever asks. */
function supabaseAnswer(site: Site): Value {
  const { at } = site;
  const session = sessionOf(at, site);
  const error = choice(SIGNED_IN, literal(null, at), { ...data("auth error", at), isTruthy: true });
  const found = model(at, {}, (key) => ifSignedIn(session.get(key)!));
  return { ...model(at, { data: { ...found, rest: session.rest }, error }), rest: session.rest };
}

/** Methods of clients that an app makes for itself, which are known by their last two names. */
export function sessionMethod(callee: Node, args: () => Value[], site: Site): Run | undefined {
  const holder = callee.type === "MemberExpression" ? lastName(unwrap(callee.object)) : undefined;
  const name = `${holder}.${lastName(callee)}`;
  if (/^auth\.get(User|Session|Claims)$/.test(name) && !args().length) return { value: supabaseAnswer(site) };
  if (name === "api.getSession" || lastName(callee) === "getSessionCookie") return { value: sessionOrNull(site) };
  if (/\.verify(IdToken|SessionCookie)$/.test(name)) return verification(args(), site);
  // A cookie may hold the session as plain JSON.
  const isSession = name === "JSON.parse" && credentialsIn(...args()).some((sent) => /^cookie.*(session|token|jwt|auth|user)/i.test(sent));
  return isSession ? verification(args(), site) : undefined;
}
