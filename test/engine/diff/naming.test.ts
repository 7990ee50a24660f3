import { expect, test } from "vitest";
import { accessChanges } from "../../../engine/features/diff/changes.ts";
import { routeChanges } from "../../../engine/features/diff/routes.ts";
import { fixture } from "../../support/fixture.ts";
import { ENDPOINTS, MEMBER_HAS_NOTHING, MEMBER_MAY_DELETE, ROUTED_APPS } from "../../support/routed-apps.ts";

function changes(files, roles) {
  const [past, now] = [files, { ...files, roles }].map((side) => fixture(side).project);
  const [{ shown, hidden, altered }] = accessChanges(past, now).roles;
  return new Set([
    ...routeChanges(past, now).map(({ kind, path, after }) => `${kind} ${path} ${after}`),
    ...[...shown, ...hidden, ...altered]
      .filter(({ name }) => name !== "Needs")
      .map(({ labels, pages, after }) => `${labels.join(" + ")} on ${pages} ${after}`),
  ]);
}

test.each(Object.keys(ROUTED_APPS))("%s: a change is told by pages, endpoints and labels", (name) => {
  const endpoint = expect.stringContaining(`${ENDPOINTS[name].replace("DELETE ", "")} yes`);
  expect(changes(ROUTED_APPS[name], MEMBER_MAY_DELETE)).toEqual(new Set([endpoint, "Delete webhook on /hooks yes"]));
  expect(changes(ROUTED_APPS[name], MEMBER_HAS_NOTHING)).toEqual(
    new Set(["page /hooks no", "Webhooks on all pages no", "Your hooks on /hooks no", "Delete webhook on /hooks no"]),
  );
});

test("a section names the controls that go with it", () => {
  const page = 'export const Page = () => hasAccess("ui:a") && <div><h2>Keys</h2><p>Secret</p><button>Rotate</button></div>;';
  expect(changes({ catalog: ["ui:a"], roles: { r: ["ui:a"] }, "Page.tsx": page }, { r: [] })).toEqual(new Set(["Keys + Rotate on  no"]));
});
