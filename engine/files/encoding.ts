import { isAscii, isUtf8 } from "node:buffer";
import { isCsv } from "./paths.ts";

export interface Encoding {
  name: "utf-8" | "utf-16le" | "utf-16be";
  bom: boolean;
}

/** What bytes that are not UTF-8 are decoded to. */
export const DAMAGED = "\uFFFD";
export const NOT_UTF8 = "This file is not valid UTF-8. Save it as UTF-8.";

export function detectEncoding(bytes: Uint8Array): Encoding {
  const [a, b, c] = bytes;
  if (a === 0xff && b === 0xfe) return { name: "utf-16le", bom: true };
  if (a === 0xfe && b === 0xff) return { name: "utf-16be", bom: true };
  // Every format that we read starts with an ASCII character, so a zero byte gives UTF-16 away.
  if (a && b === 0) return { name: "utf-16le", bom: false };
  if (a === 0 && b) return { name: "utf-16be", bom: false };
  return { name: "utf-8", bom: a === 0xef && b === 0xbb && c === 0xbf };
}

/** Where Windows-1252 differs from Latin-1. Node 20's `TextDecoder` takes one for the other. */
const FROM_0X80 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";

const fromWindows1252 = (bytes: Buffer): string =>
  bytes.toString("latin1").replace(/[\u0080-\u009f]/g, (mark) => FROM_0X80[mark.charCodeAt(0) - 0x80]!);

/** The text without its byte-order mark, as editors and ESLint show it. Excel saves plain CSV in the system's code page. */
export function decode(bytes: Buffer, file = ""): string {
  const { name, bom } = detectEncoding(bytes);
  if (name !== "utf-8") return new TextDecoder(name).decode(bytes);
  if (!bom && isCsv(file) && !isUtf8(bytes)) return fromWindows1252(bytes);
  return isAscii(bytes) ? bytes.toString("latin1") : bytes.toString("utf8", bom ? 3 : 0);
}

export function encode(text: string, { name, bom }: Encoding): Buffer {
  const bytes = Buffer.from(bom ? `\uFEFF${text}` : text, name === "utf-8" ? "utf8" : "utf16le");
  return name === "utf-16be" ? bytes.swap16() : bytes;
}
