/** The parts of a CryptoKey, a Node KeyObject or a JWK that tell its kind. */
interface KeyTraits {
  algorithm?: { name: string; namedCurve?: string; hash?: { name: string } };
  type?: string;
  asymmetricKeyType?: string;
  asymmetricKeyDetails?: { namedCurve?: string };
  alg?: string;
  kty?: string;
  crv?: string;
}

const KINDS_BY_ALGORITHM = {
  HS: ["HMAC", "secret", "oct"],
  RS: ["RSASSA-PKCS1-v1_5", "rsa", "RSA"],
  PS: ["RSA-PSS", "rsa-pss"],
  ES256: ["P-256", "prime256v1"],
  ES384: ["P-384", "secp384r1"],
  ES512: ["P-521", "secp521r1"],
  EdDSA: ["Ed25519", "ed25519"],
};

/** The one algorithm that a key signs and verifies with, so that a signed text never gets to choose its own. */
export function algorithmOf(key: unknown): string {
  if (ArrayBuffer.isView(key)) return "HS256";
  const traits: KeyTraits = typeof key === "object" && key ? key : {};
  const { algorithm, alg } = traits;
  // Both halves of an Ed25519 pair must agree, and the algorithm has two names.
  if (alg) return alg === "Ed25519" ? "EdDSA" : alg;
  const curve = algorithm?.namedCurve ?? traits.asymmetricKeyDetails?.namedCurve ?? traits.crv;
  const kind = curve ?? algorithm?.name ?? traits.asymmetricKeyType ?? traits.kty ?? traits.type ?? "";
  const name = Object.entries(KINDS_BY_ALGORITHM).find(([, kinds]) => kinds.includes(kind))?.[0];
  if (!name) {
    throw new TypeError(
      "The key must be a Uint8Array, CryptoKey, KeyObject or JWK that signs. For text, use new TextEncoder().encode(secret).",
    );
  }
  return name.length > 2 ? name : name + (algorithm?.hash?.name.replace("SHA-", "") ?? "256");
}
