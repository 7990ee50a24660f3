import { expect } from "vitest";
import { connect } from "../server/client.ts";
import { runCommand } from "../support/in-process.ts";
import { folderWith } from "../support/on-disk.ts";

const setOf = (items) => [...new Set(items)].sort();

/** `LINE:COLUMN` just inside `<Tag`, or inside the second one for `<Tag#2`. */
function positionOf(source, target) {
  const [text, count = 1] = target.split(/#(?=\d+$)/);
  const pieces = source.split(text);
  if (pieces.length <= count) throw new Error(`The case has no ${target}.`);
  const lines = pieces.slice(0, Number(count)).join(text).split("\n");
  return `${lines.length}:${lines.at(-1).length + 2}`;
}

function expectAnswers(answers, claims, line) {
  expect(claims, `${line} names no role`).not.toEqual([]);
  for (const claim of claims) {
    const [name, allowed] = claim.split(/=(?=[^=]*$)/);
    const answer = answers.find(({ set, role }) => [role, `${set}/${role}`].includes(name));
    expect.soft(answer?.disabled ? "disabled" : answer?.access, `${line}\n${name}: ${answer?.because}\n`).toBeOneOf(allowed.split("|"));
  }
}

/** Puts a case's files on disk. Gives a function that asserts one statement about them. */
export function judgeOf(files) {
  const saved = Object.fromEntries(Object.entries(files).map(([name, text]) => [name, text.replace("$0", "")]));
  const { root, read } = folderWith(saved);

  async function json(...args) {
    const { status, stdout, stderr } = await runCommand(root, ...args, "--format", "json");
    expect(status, stderr).toBeLessThan(2);
    return JSON.parse(stdout);
  }
  const whoIs = async (target) => (await json("who", target)).targets[0].roles;
  const diagnostics = async () => (await json("check")).diagnostics;
  const editorAt = (file) => connect({ ...saved, [file]: files[file] }, { bare: true });

  const verbs = (line) => ({
    async init() {
      await json("init");
      saved["rbac-lens.json"] = read("rbac-lens.json");
    },
    who: async (file, target, ...claims) => expectAnswers(await whoIs(`${file}:${positionOf(saved[file], target)}`), claims, line),
    token: async (token, ...claims) => expectAnswers(await whoIs(token), claims, line),
    async route(url, ...claims) {
      const [route] = (await json("routes", url)).routes;
      expect(route?.file, line).toBeTruthy();
      const visitors = ["signedOut", "signedIn"].map((role) => ({ role, access: route[role] }));
      expectAnswers([...route.roles, ...visitors], claims, line);
    },
    async permitted(url, ...claims) {
      const [route] = (await json("routes", url)).routes;
      expect(route?.file, line).toBeTruthy();
      expectAnswers(
        route.roles.map((role) => ({ ...role, access: role.permitted })),
        claims,
        line,
      );
    },
    async uses(...tokens) {
      expect.soft(setOf((await json("uses")).uses.flatMap(({ token }) => token ?? [])), line).toEqual(setOf(tokens));
    },
    async finds(rule, ...places) {
      const found = (await diagnostics()).filter((diagnostic) => diagnostic.rule === rule);
      expect.soft(setOf(found.map((at) => (places.includes(at.file) ? at.file : `${at.file}:${at.line}`))), line).toEqual(setOf(places));
    },
    async clean() {
      const errors = (await diagnostics()).filter(({ severity }) => severity === "error");
      expect.soft(errors, line).toEqual([]);
    },
    async exits(status, command, ...texts) {
      const result = await runCommand(root, ...command.split(" "));
      expect.soft(result.status, line).toBe(Number(status));
      for (const text of texts) expect.soft(result.stdout + result.stderr, line).toContain(text);
    },
    async completes(file, ...labels) {
      expect.soft(await (await editorAt(file)).labels(), line).toEqual(labels.length ? expect.arrayContaining(labels) : []);
    },
    async hovers(file, ...texts) {
      const hover = await (await editorAt(file)).ask("hover");
      for (const text of texts) expect.soft(hover?.contents.value ?? "", line).toContain(text);
    },
  });

  return ({ line, verb, args }) => {
    const known = verbs(line);
    if (!Object.hasOwn(known, verb)) throw new Error(`There is no statement "${verb}".`);
    return known[verb](...args);
  };
}
