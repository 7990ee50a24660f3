import { medians, runNode } from "../measure.js";
import { BIN } from "../peers.js";
import { bytes, ratio, time, times } from "../table.js";
import { ourTypist } from "../typists.js";

/** From the server's start, through a completion, to the hover of an element, which needs the whole index. */
async function serve(app) {
  const typist = await ourTypist(app);
  const { server, file, offset, token } = typist;
  try {
    await typist.complete();
    await server.edit(file, offset, offset, token);
    const answer = await server.ask("hover", file, app.sample.text.search(/<(Button|Panel)/) + 1);
    if (!answer) throw new Error(`There is no element hover in ${file}.`);
    return server.sinceStart();
  } finally {
    await server.stop();
  }
}

const WORKS = [
  ["`check`", ({ root }) => runNode([BIN, "check", "--no-cache"], root)],
  ["server start to element hover", serve],
];

/** The generated app beside one that has ten times as much of these things. */
export const scaling =
  (...things) =>
  async ({ appSize, generatedApp, runs }) => {
    const tenfold = { ...appSize, ...Object.fromEntries(things.map((thing) => [thing, appSize[thing] * 10])) };
    const apps = [await generatedApp(tenfold), await generatedApp(appSize)];
    const what = things.map((thing) => `${tenfold[thing].toLocaleString("en-US")} ${thing}`).join(", ");
    const rows = [];
    for (const [work, run] of WORKS) {
      const [large, small] = await medians(
        Math.ceil(runs / 3),
        apps.map((app) => () => run(app)),
      );
      const both = (sample) => time(sample) + (sample.memory ? `, ${bytes(sample.memory)}` : "");
      rows.push({
        work: `${work}: ${what}`,
        ours: both(large),
        peer: `a tenth: ${both(small)}`,
        ratio: ratio(large, small) + (small.memory ? `, memory ${times(large.memory / small.memory)}` : ""),
        aim: "at most 12×",
        isMet: large.wall <= 12 * small.wall && large.memory <= 12 * small.memory,
      });
    }
    return rows;
  };
