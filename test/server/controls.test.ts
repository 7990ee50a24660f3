import { expect, test } from "vitest";
import { MENDED_INVOICE, REFUSED_APP, REFUSED_MESSAGE } from "../support/refused-app.ts";
import { connect } from "./client.ts";

test("a refused control is marked with its endpoint's check, moves with edits, and goes when it is mended", async () => {
  const client = await connect(REFUSED_APP);
  await client.edit("app/Invoice.tsx");
  expect((await client.diagnostics()).get("app/Invoice.tsx")).toMatchObject([
    { message: REFUSED_MESSAGE, relatedInformation: [{ location: { uri: client.uriOf("app/actions.ts") } }] },
  ]);
  await client.type("const = \n", "app/Invoice.tsx", 0);
  expect(await client.marked("app/Invoice.tsx")).toEqual(["no-refused-action button"]);
  await client.edit("app/Invoice.tsx", MENDED_INVOICE);
  expect(await client.marked("app/Invoice.tsx")).toEqual([]);
});

test("a control's hover names its endpoint and who may call it, unless nothing guards the control", async () => {
  const form = 'import { refund } from "./actions";\nexport const Form = () => <form action={refund}><button /><p /></form>;';
  const client = await connect({ ...REFUSED_APP, "app/Form.tsx": form });
  const hover = async (name, text) => (await client.goTo(name, text).ask("hover"))?.contents.value;
  expect(await hover("app/Invoice.tsx", "<button")).toMatch(/\nCalls \[`refund`\]\(.*actions\.ts#L2\) · admin$/);
  expect(await hover("app/Form.tsx", "<button")).toBeUndefined();
});

test("an endpoint's lens counts the controls that call it", async () => {
  const client = await connect({ ...REFUSED_APP, "app/Other.tsx": MENDED_INVOICE });
  const lenses = await client.goTo("app/actions.ts", "export").ask("codeLens");
  expect(lenses.map(({ range, command }) => [range.start.line, command.title])).toContainEqual([1, "2 controls"]);
});

test("a refused control is listed while its file is closed, and goes when its endpoint lets the role through", async () => {
  const client = await connect(REFUSED_APP);
  expect(await client.marked("app/Invoice.tsx")).toEqual(["no-refused-action button"]);
  await client.edit("app/actions.ts", '"use server";\nexport async function refund() {}');
  expect(await client.marked("app/Invoice.tsx")).toEqual([]);
});
