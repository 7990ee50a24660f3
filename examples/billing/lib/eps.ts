import { mintEps, verifyEps } from "rbac-lens/eps";
import { type Role, roleGrants } from "@/permissions/generated";

export const EPS_COOKIE = "eps";
export const EPS_SECONDS = 60 * 60;
const TENANT = "acme";

function secret() {
  if (!process.env.EPS_SECRET) throw new Error("Set EPS_SECRET to 32 or more random bytes.");
  return new TextEncoder().encode(process.env.EPS_SECRET);
}

export function mintFor(role: Role) {
  return mintEps({ subject: `${role}@acme.example`, context: TENANT, grants: roleGrants[role], expiresIn: EPS_SECONDS }, secret());
}

/** Null for a visitor whose cookie is missing, forged or expired. */
export async function readEps(cookie: string | undefined) {
  if (!cookie) return null;
  return verifyEps(cookie, secret(), { context: TENANT }).catch(() => null);
}
