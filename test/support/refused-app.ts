/** A button that support can press, and the server action that refuses support. */
export const REFUSED_APP = {
  catalog: ["ui:billing", "ui:billing:refund"],
  roles: { admin: ["ui:billing"], support: ["ui:billing", "!ui:billing:refund"] },
  "package.json": { dependencies: { next: "16" } },
  "app/actions.ts": `"use server";
export async function refund(id) {
  if (!hasAccess("ui:billing:refund")) throw new Error("Forbidden");
  await payments.refund(id);
}
`,
  "app/Invoice.tsx": `import { refund } from "./actions";
export const Invoice = () => hasAccess("ui:billing") && <button onClick={() => refund(1)}>Refund</button>;
`,
};

export const REFUSED_MESSAGE = 'support can press "Refund", but refund needs ui:billing:refund.';

export const MENDED_INVOICE = REFUSED_APP["app/Invoice.tsx"].replace('"ui:billing"', '"ui:billing:refund"');
