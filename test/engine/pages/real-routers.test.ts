import { expect, test } from "vitest";
import { routesAt } from "../../../engine/api/answers.ts";
import { SHOP } from "../../cases/case-file.ts";
import { fixture } from "../../support/fixture.ts";
import { answersOf } from "../guards/generated/answers.ts";
import { compileApp } from "../guards/generated/modules.ts";
import { smallestFault } from "../guards/generated/search.ts";
import { ROLES, TOKENS, userWith } from "../guards/generated/users.ts";
import { visit } from "../guards/generated/visit.ts";
import { flattened, treesOf } from "./plan.ts";
import { REACT_ROUTER_APPS } from "./react-router-app.ts";
import { TANSTACK_APPS } from "./tanstack-app.ts";
import { VUE_ROUTER_APPS } from "./vue-router-app.ts";

/** The share of answers that must be a `yes` or a `no`. Some of the others truly depend on data. */
const MIN_DEFINITE = 0.75;

/** The best case differs from a role's only in the checks, so a check of a role's name is made to pass. */
const forBestCase = (files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [name, text.replace(/session\.user\.role === "\w+"/g, "true")]));

/** Whether a user gets a page's content, for each value of the other condition. */
async function outcomesOf(start, user, { id, url }) {
  const outcomes = [];
  for (const mine of [false, true]) outcomes.push((await visit(start, user, { url, mine })).some((seen) => seen.id === `m${id}`));
  return outcomes;
}

test.each(Object.entries({ ...REACT_ROUTER_APPS, ...TANSTACK_APPS, ...VUE_ROUTER_APPS }))(
  "%s: no answer contradicts what the real router shows",
  async (name, { guards, write }) => {
    const answers = [];
    async function faultOf(routes) {
      const files = write(routes);
      const [start, startAtBest] = [files, forBestCase(files)].map(compileApp);
      const [{ project }, elements] = [fixture({ ...SHOP, ...files }), answersOf(files)];
      const faults = [];
      for (const page of flattened(routes).filter(({ children }) => !children.length)) {
        const best = await outcomesOf(startAtBest, { tokens: TOKENS }, page);
        if (!best.includes(true)) faults.push(`nobody gets ${page.url}`);
        const [reach] = routesAt(project, page.url);
        for (const role of ROLES) {
          const got = await outcomesOf(start, userWith(role), page);
          const { access, permitted } = reach?.roles.find((each) => each.role === role) ?? {};
          const element = elements.find((each) => each.id === `m${page.id}` && each.role === role).answer;
          const isRight = (answer) => answer === "depends" || `${got}` === `${{ yes: best, no: [false, false] }[answer]}`;
          if (![access, permitted, element].every(isRight))
            faults.push(`${role} at ${page.url}: shown ${got}, but access ${access}, permitted ${permitted}, element ${element}`);
          answers.push(permitted, element);
        }
      }
      return faults.length && [...faults, ...Object.entries(files).map(([file, text]) => `-- ${file} --\n${text}`)].join("\n");
    }

    const fault = await smallestFault(name, [treesOf(guards)], faultOf, { numRuns: 3 });
    expect(!!fault, fault).toBe(false);
    expect(answers.filter((answer) => answer !== "depends").length / answers.length).toBeGreaterThan(MIN_DEFINITE);
  },
);
