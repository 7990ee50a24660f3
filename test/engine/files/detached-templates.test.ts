import { expect, test } from "vitest";
import { fixture } from "../../support/fixture.ts";

const APP = {
  catalog: ["ui:a", "ui:b"],
  "views/a.html": "<a v-if=\"hasAccess('ui:a')\" />",
  "views/b.html": "<b v-if=\"hasAccess('ui:b')\" />",
};
const naming = (name) => `<template src="../views/${name}.html" />`;

test("markup is code for as long as a host names it", () => {
  const app = fixture({ ...APP, "parts/A.vue": "<template><p /></template>" });
  expect(app.tokens()).toEqual([]);
  app.write("parts/A.vue", naming("a"));
  expect(app.tokens()).toEqual(["ui:a"]);
  app.write("parts/A.vue", naming("b"));
  expect(app.tokens()).toEqual(["ui:b"]);
  app.write("parts/A.vue", undefined);
  expect(app.tokens()).toEqual([]);
});

test("a template is lowered again when its host changes", () => {
  const importing = (name) => `${naming("c")}<script setup>import { ${name} as TOKEN } from "./tokens";</script>`;
  const app = fixture({
    ...APP,
    "parts/tokens.ts": 'export const A = "ui:a", B = "ui:b";',
    "parts/A.vue": importing("A"),
    "views/c.html": '<a v-if="hasAccess(TOKEN)" />',
  });
  expect(app.tokens()).toEqual(["ui:a"]);
  app.write("parts/A.vue", importing("B"));
  expect(app.tokens()).toEqual(["ui:b"]);
});

test("a template that is missing is a fault of its host", () => {
  const { project } = fixture({ ...APP, "parts/A.vue": `${naming("gone")}<script>hasAccess("ui:a")</script>` });
  expect(project.facts("/app/parts/A.vue").error.message).toBe('The template "../views/gone.html" is no HTML file of this project.');
});
