// cases.test.ts holds the engine to the answers in these cases. This holds the answers to what Angular renders.
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseCase } from "../../cases/case-file.ts";
import { REPOSITORY } from "../../support/on-disk.ts";
import { visitorOf } from "./render.ts";

const FOLDER = `${REPOSITORY}/test/cases/angular/rendered`;

const SHOP_TOKENS = {
  owner: ["ui:orders", "ui:orders:cancel", "ui:orders:export", "ui:stock", "ui:stock:adjust"],
  clerk: ["ui:orders", "ui:orders:export"],
  picker: ["ui:stock:adjust"],
};

/** All that `loadPage()` can give. */
const PAGES = [true, false].flatMap((isLoaded) => [true, false].flatMap((isMine) => [[], [1]].map((rows) => ({ isLoaded, isMine, rows }))));

/** A role's answer, from its visits and from those of every role. */
function answerOf(own, all) {
  if (!own.some(Boolean)) return "no";
  if (!own.includes("enabled")) return "disabled";
  return own.every((seen, index) => seen || all.every((other) => !other[index])) ? "yes" : "depends";
}

test.each(readdirSync(FOLDER))("%s claims what Angular renders", async (name) => {
  const { statements, files } = parseCase(readFileSync(`${FOLDER}/${name}`, "utf8"));
  const claims = statements.flatMap(({ verb, args }) => (verb === "who" ? [args.slice(1)] : verb === "route" ? [args] : []));
  const urls = claims.map(([subject]) => subject).filter((subject) => subject.startsWith("/"));
  const pages = files["app.ts"].includes("loadPage") ? PAGES : PAGES.slice(0, 1);
  const visit = visitorOf(files);
  const visits = [];
  for (const [role, tokens] of Object.entries(name.startsWith("ngx") ? JSON.parse(files["roles.json"]) : SHOP_TOKENS)) {
    visits.push({ role, seen: [] });
    for (const page of pages) visits.at(-1).seen.push(await visit(tokens, page, urls));
  }
  const rendered = claims.map(([subject]) => {
    const states = visits.map(({ seen }) => seen.map((one) => one.get(subject)));
    return [subject, ...visits.map(({ role }, index) => `${role}=${answerOf(states[index], states)}`)];
  });
  expect(rendered.map((words) => words.join(" "))).toEqual(claims.map((words) => words.join(" ")));
});
