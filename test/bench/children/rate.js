// Checks a second with 1,000 grants: node --expose-gc rate.js DISTINCT-TOKENS [FOLDER-OF-CASL]
import { createRequire } from "node:module";
import { compile } from "../../../dist/runtime.js";

const [distinct, caslHome] = [Number(process.argv[2]), process.argv[3]];
const ACTIONS = ["view", "create", "update", "delete", "export", "approve", "archive", "share"];
const subjectOf = (index) => `ui:resource-${index}`;

// 200 subjects have four allows and a deny each. These mean the same to both libraries.
const rules = Array.from({ length: 1000 }, (_, index) => ({
  subject: subjectOf(index % 200),
  action: ACTIONS[Math.floor(index / 200)],
  inverted: index >= 800,
}));
const asked = Array.from({ length: distinct }, (_, index) => ({
  subject: subjectOf((index * 7) % 250),
  action: ACTIONS[Math.floor(index / 250) % 8],
  index,
}));
// Tokens beyond the first 2,000 are descendants to us, and fields to CASL.
const fields = asked.map(({ index }) => (index < 2000 ? undefined : `field-${index}`));
// Parsed, so that each string is flat, as one in source code is.
const flat = (texts) => JSON.parse(JSON.stringify(texts));

function checker() {
  if (caslHome) {
    const ability = createRequire(`${caslHome}/`)("@casl/ability").createMongoAbility(rules);
    const [actions, subjects] = [flat(asked.map(({ action }) => action)), flat(asked.map(({ subject }) => subject))];
    return (index) => ability.can(actions[index], subjects[index], fields[index]);
  }
  const { has } = compile(rules.map(({ subject, action, inverted }) => `${inverted ? "!" : ""}${subject}:${action}`));
  const tokens = flat(asked.map(({ subject, action, index }) => [subject, action, fields[index] ?? []].flat().join(":")));
  return (index) => has(tokens[index]);
}

const check = checker();
function run(count) {
  let allowed = 0;
  for (let index = 0; index < count; index++) if (check(index % distinct)) allowed++;
  return allowed;
}
function heap() {
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

const CHECKS = 2_000_000;
const before = heap();
run(CHECKS / 10);
const [started, used] = [performance.now(), process.cpuUsage()];
const allowed = run(CHECKS);
const [wall, { user, system }] = [performance.now() - started, process.cpuUsage(used)];
const kept = heap() - before;
console.log(JSON.stringify({ wall: wall / CHECKS, cpu: (user + system) / 1000 / CHECKS, kept, allowed: allowed + check(0) }));
