import { createSecretKey, generateKeyPairSync } from "node:crypto";
import { decodeJwt, decodeProtectedHeader, exportJWK, exportSPKI, generateKeyPair, generateSecret, SignJWT, UnsecuredJWT } from "jose";
import { afterEach, expect, test, vi } from "vitest";
import { mintEps, verifyEps } from "../../runtime/eps.ts";

const secret = new Uint8Array(32).fill(7);
const request = { subject: "user-1", context: "acme", grants: ["ui:billing", "!ui:billing:refund"], expiresIn: 60 };
const acme = { context: "acme" };
const both = (key) => ({ privateKey: key, publicKey: key });
const asJwk = async ({ privateKey, publicKey }) => ({ privateKey: await exportJWK(privateKey), publicKey: await exportJWK(publicKey) });
const resign = async (changes, header, key = secret) =>
  new SignJWT({ ...decodeJwt(await mintEps(request, secret)), ...changes })
    .setProtectedHeader({ alg: "HS256", typ: "eps+jwt", ...header })
    .sign(key);

afterEach(() => vi.useRealTimers());

test.each([
  ["bytes", "HS256", () => both(secret)],
  ["a secret KeyObject", "HS256", () => both(createSecretKey(secret))],
  ["a secret JWK", "HS256", () => asJwk(both(secret))],
  ["an HMAC CryptoKey", "HS512", async () => both(await generateSecret("HS512"))],
  ...["ES256", "ES384", "ES512", "RS256", "PS384", "EdDSA"].map((alg) => ["a CryptoKey pair", alg, () => generateKeyPair(alg)]),
  ["a KeyObject pair", "ES256", () => generateKeyPairSync("ec", { namedCurve: "P-256" })],
  ["a KeyObject pair", "EdDSA", () => generateKeyPairSync("ed25519")],
  ["a KeyObject pair", "RS256", () => generateKeyPairSync("rsa", { modulusLength: 2048 })],
  ["a JWK pair", "ES384", () => asJwk(generateKeyPairSync("ec", { namedCurve: "P-384" }))],
  ["a JWK pair", "EdDSA", () => asJwk(generateKeyPairSync("ed25519"))],
])("%s signs with %s", async (_, alg, keys) => {
  const { privateKey, publicKey } = await keys();
  const jws = await mintEps(request, privateKey);
  const eps = await verifyEps(jws, publicKey, acme);
  expect(decodeProtectedHeader(jws).alg).toBe(alg);
  expect(eps).toMatchObject({ subject: "user-1", context: "acme", grants: request.grants });
  expect(["ui:billing:export", "ui:billing:refund"].map(eps.has)).toEqual([true, false]);
});

test("it carries its grammar and drops grants that have no effect", async () => {
  const jws = await mintEps({ ...request, grants: ["billing", "billing.view", "!team"], grammar: { separator: "." } }, secret);
  const eps = await verifyEps(jws, secret, acme);
  expect(eps.grants).toEqual(["billing"]);
  expect(eps.has("billing.refund")).toBe(true);
});

test("it expires after expiresIn seconds", async () => {
  vi.useFakeTimers({ now: 1_000_000, toFake: ["Date"] });
  const jws = await mintEps(request, secret);
  vi.setSystemTime(1_059_000);
  await expect(verifyEps(jws, secret, acme)).resolves.toMatchObject({ subject: "user-1" });
  vi.setSystemTime(1_060_000);
  await expect(verifyEps(jws, secret, acme)).rejects.toMatchObject({ code: "ERR_JWT_EXPIRED" });
});

test("a changed payload is rejected", async () => {
  const [header, , signature] = (await mintEps(request, secret)).split(".");
  const [, payload] = (await mintEps({ ...request, grants: ["ui"] }, secret)).split(".");
  await expect(verifyEps(`${header}.${payload}.${signature}`, secret, acme)).rejects.toThrow(/signature/);
});

test.each([
  ["another key", () => mintEps(request, new Uint8Array(32)), /signature/],
  ["another algorithm", () => resign({}, { alg: "HS512" }), /"alg"/],
  ["no signature", async () => new UnsecuredJWT(decodeJwt(await mintEps(request, secret))).encode(), /"alg"/],
  ["another context", () => mintEps({ ...request, context: "globex" }, secret), /another context/],
  ["another kind of JWT", () => resign({}, { typ: "JWT" }), /"typ"/],
  ["a later format", () => resign({ v: 2 }), /format version 2/],
  ["no expiry", () => resign({ exp: undefined }), /"exp"/],
])("%s is rejected", async (_, make, message) => {
  await expect(verifyEps(await make(), secret, acme)).rejects.toThrow(message);
});

test("a public key is never taken as a shared secret", async () => {
  const { publicKey } = await generateKeyPair("ES256");
  const jws = await resign({}, {}, new TextEncoder().encode(await exportSPKI(publicKey)));
  await expect(verifyEps(jws, publicKey, acme)).rejects.toThrow(/"alg"/);
});

test("a context of several ids must match in all of them, in any order", async () => {
  const jws = await mintEps({ ...request, context: { org: "acme", project: 1 } }, secret);
  await expect(verifyEps(jws, secret, { context: { project: 1, org: "acme" } })).resolves.toMatchObject({ context: { org: "acme" } });
  await expect(verifyEps(jws, secret, { context: { org: "acme" } })).rejects.toThrow(/another context/);
  await expect(verifyEps(jws, secret, {})).rejects.toThrow(/context must be/);
});

test.each([
  [{ expiresIn: "1h" }, /seconds/],
  [{ subject: undefined }, /subject/],
  [{ context: { org: undefined } }, /context/],
  [{ grants: "ui" }, /list/],
  [{ grants: ["ui", "!ui:"] }, /Malformed grant/],
])("minting refuses %j", async (changes, message) => {
  await expect(mintEps({ ...request, ...changes }, secret)).rejects.toThrow(message);
});

test("a secret given as text says how to encode it", async () => {
  await expect(mintEps(request, "secret")).rejects.toThrow(/TextEncoder/);
});

const bytesOf = (text) => new TextEncoder().encode(text);
const asCryptoKey = (usages) => (bytes) => crypto.subtle.importKey("raw", bytes, { name: "HMAC", hash: "SHA-256" }, false, usages);
const SECRET_FORMS = Object.entries({
  bytes: (bytes) => bytes,
  "a Buffer": (bytes) => Buffer.from(bytes),
  "a KeyObject": createSecretKey,
  "a JWK": (bytes) => ({ kty: "oct", k: Buffer.from(bytes).toString("base64url") }),
  "a CryptoKey": asCryptoKey(["sign", "verify"]),
});

test.each(SECRET_FORMS)("the secret of an unset variable is refused as %s", async (form, keyOf) => {
  // Web Crypto itself makes no key of no bytes.
  for (const text of form === "a CryptoKey" ? ["undefined", "null"] : ["undefined", "null", ""]) {
    const key = await keyOf(bytesOf(text));
    await expect(mintEps(request, key)).rejects.toThrow(/environment variable/);
    await expect(verifyEps(await resign({}, {}, text ? bytesOf(text) : secret), key, acme)).rejects.toThrow(/environment variable/);
  }
});

test("also as a CryptoKey that only verifies", async () => {
  const key = await asCryptoKey(["verify"])(bytesOf("null"));
  await expect(verifyEps(await resign({}, {}, bytesOf("null")), key, acme)).rejects.toThrow('The secret is the text "null".');
});

test.each(SECRET_FORMS)("a short secret as %s works, with one warning", async (form, keyOf) => {
  // The warning comes once for each copy of the module.
  const fresh = await import(`${new URL("../../dist/eps.js", import.meta.url)}?${encodeURIComponent(form)}`);
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  await fresh.mintEps(request, await keyOf(secret));
  expect(warn).not.toHaveBeenCalled();
  const key = await keyOf(bytesOf("nine-long"));
  await expect(fresh.verifyEps(await fresh.mintEps(request, key), key, acme)).resolves.toMatchObject({ subject: "user-1" });
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/RFC 7518.* at least 32 bytes for HS256, and it has 9/)]]);
});
