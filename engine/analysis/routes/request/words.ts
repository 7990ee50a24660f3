import { wordsOf } from "../../../base/wording.ts";
import { isIdiom } from "../../../syntax/idioms.ts";

// These judge what the app says and what packages and fields are called, never the names that the app gives its own code.

const has = (pattern: string): ((text: string) => boolean) => {
  const regex = new RegExp(` (${pattern}) `);
  return (text) => regex.test(wordsOf(text));
};

const AUTH = "auth|authed|(un)?auth(enticat|ori[sz])\\w+";

/** Code or a condition that is about who the visitor is. */
export const speaksOfVisitor = has(
  `${AUTH}|user|me|viewer|session|token|jwt|logged|signed|login|admin|staff|moderator|superuser|owner|member(ship)?|roles?|permissions?|access|allowed|can|secret|api ?key|signature|hmac`,
);

/** A function or component that may be there to turn visitors away. */
export const soundsLikeGuard = (name: string): boolean => isGuardName(name) && !/(Provider|Context|Form|Button|Schema)$/.test(name);
const isGuardName = has(
  `${AUTH}|protect(ed)?|guard(ed)?|gate|require[ds]?|restrict(ed)?|private|signed|logged|permissions?|roles?|access|acl|rbac|only|can`,
);

/** A function that may throw when it does not like the credentials that it is handed. */
export const soundsLikeTest = has("verify|validate|assert|ensure|check|session|user|login|admin|throw");

const DENIAL =
  "40[13]|denied|forbidden|unauth\\w+|restricted|(not|t) have (the )?(necessary |required )?(access|permissions?)|(no|not|insufficient|missing|must be) (access|permissions?|allowed|auth\\w+|logged|signed)";

export const soundsLikeDenial = has(DENIAL);
export const soundsLikeRefusal = has(`${DENIAL}|log ?in|sign ?in`);

export const soundsLikeFailure = has(
  "4(00|0[4-9]|[12]\\d)|5\\d\\d|not found|invalid|bad request|conflict|internal|rate limit\\w*|unprocessable",
);

export const soundsLikePlaceholder = has("load(ing|er)|pending|spinner|skeleton|error|not found|404|redirect(ing)?|navigate");

/** Wrappers from packages that add a provider or telemetry, and let every request through. */
export const isHarmlessWrapper = (name: string): boolean => onlyAdds(name) || isIdiom("harmless", wordsOf(name));
const onlyAdds = has("translations?|theme|styles|router|profiler|boundary|cors");

/** The whole of what a context or a store holds, with no field to say what it is. */
export const isSharedState = (words: string): boolean => isIdiom("shares", words.replace(/\b(null|undefined|\d)\b|\s/g, ""));

export const isBookkeeping = has("log(ger)?|console|debug|info|warn|error|capture|trace|span|cors|headers?|stringify");

/** A function whose job is to tell who is signed in. */
export const findsVisitor = (name: string): boolean =>
  /^ (auth|((get|fetch|load|read|use|verify|validate|decode|decrypt) )?((current|server|side|auth|authed|authenticated|logged in|signed in|user|access|jwt) ){0,3}(user|session|token|jwt|auth)( (token|cookies?|payload|from (cookies?|req|request|token|session)))?) $/.test(
    wordsOf(name),
  );

const isCredentialName = has(`${AUTH}|session(id)?|sess|sid|token|accesstoken|jwt|logged ?in`);

/** A cookie that not everyone who is signed in has, or that signed-out visitors have too. */
export const isSpecialCookie = has(
  "admin|staff|manager|owner|roles?|csrf|xsrf|preview|draft|guest|anon(ymous)?|visitor|cart|checkout|reset|invite|verif\\w+|otp|2fa|mfa|state|pkce|beta|site|callback|analytics",
);

export const isSignInCookie = (name: string): boolean => isCredentialName(name) && !isSpecialCookie(name);

/** A cookie or header that may say who sends it. */
export const mayIdentify = (name: string): boolean => speaksOfVisitor(name) || isCredentialName(name) || /cookie|staff/i.test(name);

export const isLocale = (text: string): boolean => /^[a-z]{2}([-_][A-Za-z]{2,4})?$/.test(text);

/** `requireAdmin` and `protect` throw. `isAdmin` only answers, and `required` belongs to a schema. */
export function throwsByName(name: string): boolean {
  if (/^[a-z]+$/.test(name)) return /^(protect|authori[sz]e|authenticate|guard|gate)$/.test(name);
  if (/^(is|has|can|get|set|create|find|list|to|use|add|on)[A-Z]/.test(name)) return false;
  return soundsLikeGuard(name) || (/^(assert|ensure|verify|check|throw|must)/.test(name) && speaksOfVisitor(name));
}
