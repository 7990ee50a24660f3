// Handlers for real frameworks to run, and what our answers claim of them.
import { expect } from "vitest";

export const HELD = { owner: ["ui:a", "ui:b"], clerk: ["ui:a"], guest1: [] };

export const POLICY = {
  catalog: ["ui:a", "ui:b"],
  roles: HELD,
  config: { checks: [{ call: "may" }, { call: "demand", effect: "throws" }] },
};

/** Guards before a handler's work. `REFUSE` stands for a statement that turns the visitor away. `isOwn()` is data. */
export const GUARDS = [
  "",
  'if (!(await may("ui:a"))) REFUSE',
  'await demand("ui:b");',
  'if (!may("ui:b")) REFUSE',
  'demand("ui:b").catch(() => {});',
  'if (!(await may("ui:b")) && !(await isOwn())) REFUSE',
  'if (!(await isOwn())) REFUSE await demand("ui:a");',
  'if (await isOwn()) await demand("ui:b");',
  'try { await demand("ui:b"); } catch {}',
  'try { await demand("ui:b"); } catch { REFUSE }',
  'await Promise.all([demand("ui:a"), isOwn()]);',
  'for (const token of ["ui:a", "ui:b"]) if (!(await may(token))) REFUSE',
];

/**
 * Holds one role's answer against what happened: for each value of the data, whether the work was done, for it and for the owner.
 * Returns whether `permitted` was definite.
 */
export function expectToHold(name, { access, permitted }, done, doneForOwner, isLayout = false) {
  if (access !== "depends") expect.soft(done, `${name}: access ${access}`).toEqual(access === "no" ? done.map(() => false) : doneForOwner);
  if (permitted === "yes") expect.soft(done, `${name}: permitted yes`).toEqual(doneForOwner);
  if (permitted === "no" && !isLayout) expect.soft(done, `${name}: permitted no`).not.toContain(true);
  return permitted !== "depends";
}
