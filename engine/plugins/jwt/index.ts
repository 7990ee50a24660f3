import { callable, type PackageModel } from "../../analysis/routes/models.ts";
import { ifSignedIn, verification } from "../next/visitor.ts";
import type { Plugin } from "../../analysis/plugin.ts";

const tokens: PackageModel = (at) => {
  const verify = callable(at, verification);
  const decode = callable(at, (args, site) => {
    const { value } = verification(args, site);
    return value.kind === "unknown" ? value : ifSignedIn(value);
  });
  return { jwtVerify: verify, jwtDecrypt: verify, decodeJwt: verify, jwtDecode: verify, verifyEps: verify, verify, decode };
};

export const jwt: Plugin = { name: "jwt", requests: { packages: [[/^(jose(\/.*)?|jsonwebtoken|jwt-decode|rbac-lens\/eps)$/, tokens]] } };
