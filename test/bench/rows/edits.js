import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { childScript } from "../measure.js";
import { bytes, times } from "../table.js";
import { ourTypist } from "../typists.js";

const [SETTLED, EDITS] = [2_000, 10_000];

/** Types tokens, declares ever new checks, touches the definitions, and asks as an editor does. */
export async function edits({ app: surveyed }) {
  const app = await surveyed();
  const typist = await ourTypist(app, ["--expose-gc", "--require", childScript("heap.cjs")]);
  const { server } = typist;
  const other = app.samples.find(({ file }) => file !== typist.file && !file.endsWith(".vue"));
  const definitions = app.definitions.filter(({ file, text }) => text && !app.samples.some((sample) => sample.file === file));
  const tails = new Map();
  const replaceTail = ({ file, text }, tail) => {
    const before = tails.get(file) ?? "";
    tails.set(file, tail);
    return server.edit(file, text.length, text.length + before.length, tail);
  };
  const memory = async () => {
    await server.quiet();
    server.child.send("memory");
    return (await once(server.child, "message"))[0];
  };

  try {
    for (const { file, text } of [...definitions, other ?? []].flat()) await server.open(file, text);
    let before;
    for (let count = 1; count <= EDITS; count++) {
      if (count % 250 === 125) await replaceTail(definitions[Math.floor(count / 250) % definitions.length], "\n".repeat(1 + (count % 7)));
      else if (other && count % 10 === 0) {
        await replaceTail(other, `\nexport const made${count} = () => "${other.token}-${count}";\n`);
        await server.ask("hover", other.file, count % 50 ? other.start : other.text.search(/(?<![\w.])<[A-Z]/) + 1);
      } else await Promise.all([typist.press(), typist.complete()]);
      // A pause lets the server index and publish findings.
      if (count % 100 === 0) await sleep(200);
      if (count === SETTLED) before = await memory();
    }
    const after = await memory();
    const row = (work, key) => ({
      work,
      ours: bytes(after[key]),
      peer: `after 2,000: ${bytes(before[key])}`,
      ratio: times(after[key] / before[key]),
    });
    return [
      { ...row("server heap after 10,000 edits", "heap"), aim: "level, within 10%", isMet: after.heap <= before.heap * 1.1 },
      row("its resident memory", "resident"),
    ];
  } finally {
    await server.stop();
  }
}
