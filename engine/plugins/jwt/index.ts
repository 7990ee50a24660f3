import { type Behaviour, callable, model, type PackageModel, thrownIn } from "../../analysis/routes/models.ts";
import { call, isCallable } from "../../analysis/routes/request/calls.ts";
import { anyStop } from "../../analysis/routes/stops.ts";
import { choice, literal } from "../../eval/value.ts";
import { ifSignedIn, verification } from "../../analysis/routes/request/visitor.ts";
import type { Plugin } from "../../analysis/plugin.ts";
import { asynchronous } from "../../analysis/routes/request/promises.ts";

/** With a callback, jsonwebtoken tells that of the error or the claims. */
const verifying: Behaviour = (args, site) => {
  const [checked, callback] = [verification(args, site), args.slice(2).find(isCallable)];
  if (!callback) return checked;
  const fails = anyStop(site.visit.weighed(thrownIn(checked)));
  return call(
    callback,
    [choice(fails, model(site.at), literal(null, site.at)), choice(fails, literal(undefined, site.at), checked.value)],
    site,
  );
};

const tokens: PackageModel = (at) => {
  const verify = callable(at, verifying);
  const decode = callable(at, (args, site) => {
    const { value } = verification(args, site);
    return value.kind === "unknown" ? value : ifSignedIn(value);
  });
  const later = callable(at, asynchronous(verification));
  return { jwtVerify: later, jwtDecrypt: later, decodeJwt: verify, jwtDecode: verify, verifyEps: later, verify, decode };
};

export const jwt: Plugin = { name: "jwt", requests: { packages: [[/^(jose(\/.*)?|jsonwebtoken|jwt-decode|rbac-lens\/eps)$/, tokens]] } };
