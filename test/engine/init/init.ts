import { expect } from "vitest";
import { planInit } from "../../../engine/features/init/plan.ts";
import { allFindings } from "../../../engine/features/rules/run.ts";
import { openWorkspace } from "../../../engine/features/workspace.ts";
import { memoryHost } from "../../support/fixture.ts";

/** Runs `init` on some files, then `check` on what it wrote. */
export function init(files, root = "/app") {
  const texts = new Map(
    Object.entries(files).map(([name, value]) => [`/app/${name}`, typeof value === "string" ? value : JSON.stringify(value)]),
  );
  const plan = planInit(openWorkspace({ host: memoryHost(texts) }), root);
  for (const { file, text } of plan.files) {
    expect(texts.has(file)).toBe(false);
    texts.set(file, text);
  }
  const project = openWorkspace({ host: memoryHost(texts) }).project(`${root}/rbac-lens.json`);
  const errors = allFindings(project)
    .filter(({ severity }) => severity === "error")
    .map(({ message }) => message);
  return { ...plan, errors, tokens: project.uses().map(({ token }) => token), written: (name) => JSON.parse(texts.get(`/app/${name}`)) };
}
