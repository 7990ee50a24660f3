import { expect, test } from "vitest";
import { capped } from "./capped.ts";
import { DEFINITIONS, HARMLESS, SOURCES } from "./cases.ts";

const TYPO = 'z.js: Unknown token "ui:aa". Did you mean "ui:a"?';
const line = (start, says) => expect.stringMatching(new RegExp(`^${start}.*${says.source}`));

test.each(Object.entries(DEFINITIONS))("%s is refused by name", async (_, make) => {
  const { at, says, ...files } = make();
  const app = capped(files);
  expect(app.check()).toEqual({ status: 2, said: [line(`${at}: `, says)] });
  expect(app.eslint("z.js")).toEqual({ status: 1, said: [line(`z.js: ${at}:`, says)] });
  expect((await app.server(["z.js"], [at])).said).toEqual([line(`${at}: `, says), line(`z.js: This file is not checked. ${at}:`, says)]);
});

test.each(Object.entries({ ...SOURCES, ...HARMLESS }))("%s gets its finding, and the rest is checked", async (_, make) => {
  const { at, says, ...files } = make();
  const app = capped(files);
  const said = [line(`${at}: `, says), TYPO];
  expect(app.check()).toEqual({ status: 1, said });
  expect(app.eslint(at, "z.js")).toEqual({ status: 1, said });
  expect(await app.server([at, "z.js"])).toEqual({ said });
});
