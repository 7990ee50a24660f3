const HEADER_SIZE = 12;
/** An entry's times, device, inode, mode, owner and size. */
const STAT_SIZE = 40;
const EXTENDED = 0x4000;

/** The paths in a git index, by gitformat-index(5), and the id of the shared index that holds more. What is cut short gives what is there. */
export function readIndex(bytes: Buffer, hashSize: number): { paths: string[]; shared?: string } {
  const paths: string[] = [];
  if (bytes.length < HEADER_SIZE || bytes.toString("latin1", 0, 4) !== "DIRC") return { paths };
  const isCompressed = bytes.readUInt32BE(4) >= 4;
  let at = HEADER_SIZE;
  let previous: Buffer = Buffer.alloc(0);
  for (let left = bytes.readUInt32BE(8); left > 0; left--) {
    const start = at;
    at += STAT_SIZE + hashSize + 2;
    if (at >= bytes.length) return { paths };
    if (bytes.readUInt16BE(at - 2) & EXTENDED) at += 2;
    // Version 4 says how many bytes to take off the path before, and then what to add.
    let dropped = -1;
    for (let more = isCompressed; more; more = bytes[at++]! >= 128) dropped = (dropped + 1) * 128 + (bytes[at]! & 127);
    const end = bytes.indexOf(0, at);
    if (end < 0) return { paths };
    const written = bytes.subarray(at, end);
    previous = isCompressed ? Buffer.concat([previous.subarray(0, Math.max(0, previous.length - dropped)), written]) : written;
    paths.push(previous.toString());
    at = isCompressed ? end + 1 : start + ((end - start + 8) & ~7);
  }
  for (; at + 8 + hashSize <= bytes.length; at += 8 + bytes.readUInt32BE(at + 4)) {
    if (bytes.toString("latin1", at, at + 4) === "link") return { paths, shared: bytes.toString("hex", at + 8, at + 8 + hashSize) };
  }
  return { paths };
}
