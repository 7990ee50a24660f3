import { base64url } from "jose";

/** The parts of a CryptoKey, a Node KeyObject or a JWK that hold a shared secret. */
interface SecretTraits {
  k?: string;
  export?(): Uint8Array;
  algorithm?: { length?: number };
}

/** What a variable that is not set turns into on its way to bytes. */
const UNSET = ["", "undefined", "null"];

let hasWarned = false;

/** A CryptoKey may hide its bytes, but what it signs tells whether they are these. */
async function isKeyOf(key: CryptoKey, text: string): Promise<boolean> {
  const { subtle } = globalThis.crypto;
  const bytes = new TextEncoder().encode(text);
  const twin = await subtle.importKey("raw", bytes, key.algorithm as HmacKeyAlgorithm, false, ["sign", "verify"]);
  const [signer, verifier] = key.usages.includes("sign") ? [key, twin] : [twin, key];
  return subtle.verify("HMAC", verifier, await subtle.sign("HMAC", signer, bytes), bytes);
}

function bytesOf(key: SecretTraits): Uint8Array | undefined {
  if (ArrayBuffer.isView(key)) return new Uint8Array(key.buffer, key.byteOffset, key.byteLength);
  return key.export ? key.export() : key.algorithm ? undefined : base64url.decode(key.k ?? "");
}

/** Refuses a shared secret that anyone could guess at once, and warns of the first that is too short. */
export async function vetSecret(key: object, algorithm: string): Promise<void> {
  if (!algorithm.startsWith("HS")) return;
  const bytes = bytesOf(key);
  const size = bytes?.length ?? ((key as SecretTraits).algorithm?.length ?? Infinity) / 8;
  for (const text of UNSET.filter(({ length }) => length === size)) {
    if (text && !(bytes ? new TextDecoder().decode(bytes) === text : await isKeyOf(key as CryptoKey, text))) continue;
    throw new TypeError(`The secret is ${text ? `the text "${text}"` : "empty"}. Is its environment variable set?`);
  }
  const least = Number(algorithm.slice(2)) / 8;
  if (size >= least || hasWarned) return;
  hasWarned = true;
  console.warn(
    `rbac-lens: the EPS secret is too short. RFC 7518 (section 3.2) asks for at least ${least} bytes for ${algorithm}, and it has ${size}. ` +
      "Whoever guesses it can mint any permission set.",
  );
}
