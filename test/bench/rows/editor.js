import { setTimeout as sleep } from "node:timers/promises";
import { interleaved, medians, summary } from "../measure.js";
import { tscProgram } from "../peers.js";
import { spread } from "../survey.js";
import { ratio, time, times } from "../table.js";
import { ourTypist, typeScriptTypist } from "../typists.js";

/** After each side's turn, so that a server gets some five keystrokes a second and may start its background work between them. */
const PAUSE_MS = 80;
const ELEMENTS_IN_FILE = 6;

/** `most` is the share of the peer's time that we aim at. */
function row(work, ours, peer, most) {
  const aim = most && times(most);
  return {
    work,
    ours: time(ours),
    peer: `TypeScript 7: ${time(peer)}`,
    ratio: ratio(ours, peer),
    aim,
    isMet: ours.wall <= peer.wall * most,
  };
}

function rows(work, [ours, peer], most, mostOfSlowest) {
  return [
    row(work, summary(ours), summary(peer), most),
    row(`${work}, 95th percentile`, summary(ours, 0.95), summary(peer, 0.95), mostOfSlowest),
  ];
}

/** Both servers, once each has answered and come to rest. */
async function withBoth(bench, work) {
  const { app, cache } = bench;
  const typists = [await ourTypist(app, [], cache), await typeScriptTypist(app)];
  try {
    for (const typist of typists) {
      await typist.complete();
      await typist.server.quiet();
    }
    return await work(typists);
  } finally {
    for (const { server } of typists) await server.stop();
  }
}

export async function start({ app: surveyed, runs }) {
  const app = await surveyed();
  const program = tscProgram();
  const sides = [() => ourTypist(app), () => typeScriptTypist(app, program)].map((begin) => async () => {
    const typist = await begin();
    try {
      await typist.complete();
      return typist.server.sinceStart();
    } finally {
      await typist.server.stop();
    }
  });
  return [row("server start to first completion", ...(await medians(runs, sides)), 1 / 3)];
}

export async function keystroke({ workbench, runs }) {
  return withBoth(await workbench(), async (typists) => {
    const sides = typists.map((typist) => async () => {
      await sleep(PAUSE_MS);
      return typist.server.timed(() => Promise.all([typist.press(), typist.complete()]));
    });
    return rows("keystroke to completion", await interleaved(runs * 10, sides), 1 / 5);
  });
}

export async function hover({ workbench, runs }) {
  const bench = await workbench();
  const { app } = bench;
  return withBoth(bench, async (typists) => {
    const [ours, peer] = typists;
    const { file: edited, start: tokenStart, token } = app.sample;
    await ours.server.edit(edited, tokenStart, tokenStart, token);
    const elements = [];
    for (const { file, text } of app.samples) {
      if (file !== edited) for (const { server } of typists) await server.open(file, text);
      const tags = [...text.matchAll(/(?<![\w.])<[A-Z]/g)].map(({ index }) => ({ file, offset: index + 1, end: text.length }));
      for (const tag of spread(tags, ELEMENTS_IN_FILE)) {
        const answers = [await ours.server.ask("hover", file, tag.offset), await peer.server.ask("hover", file, tag.offset)];
        if (answers.every(Boolean)) elements.push(tag);
      }
    }
    if (!elements.length) throw new Error("The sample files have no element that both servers answer for.");
    for (const { server } of typists) await server.quiet();

    const sides = (afterEdit) =>
      typists.map(({ server }) => async (round) => {
        const { file, offset, end } = elements[round % elements.length];
        if (afterEdit) await server.edit(file, end, end, "\n");
        const sample = await server.timed(() => server.ask("hover", file, offset));
        if (afterEdit) await sleep(PAUSE_MS);
        return sample;
      });
    const warm = await interleaved(runs * elements.length, sides(false));
    const afterEdit = await interleaved(Math.ceil(runs / 5) * elements.length, sides(true));
    return [...rows("element hover, warm", warm, 1), ...rows("element hover, right after an edit", afterEdit, 1, 2)];
  });
}
