import { callable, type PackageModel } from "../../analysis/routes/models.ts";
import { ifSignedIn, verification } from "../../analysis/routes/request/visitor.ts";
import type { Plugin } from "../../analysis/plugin.ts";
import { asynchronous } from "../../analysis/routes/request/promises.ts";

const tokens: PackageModel = (at) => {
  const verify = callable(at, verification);
  const decode = callable(at, (args, site) => {
    const { value } = verification(args, site);
    return value.kind === "unknown" ? value : ifSignedIn(value);
  });
  const later = callable(at, asynchronous(verification));
  return { jwtVerify: later, jwtDecrypt: later, decodeJwt: verify, jwtDecode: verify, verifyEps: later, verify, decode };
};

export const jwt: Plugin = { name: "jwt", requests: { packages: [[/^(jose(\/.*)?|jsonwebtoken|jwt-decode|rbac-lens\/eps)$/, tokens]] } };
