import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { RuleTester } from "@typescript-eslint/rule-tester";
import { afterAll, describe, it } from "vitest";
import { plugin } from "../support/eslint.ts";
import { projectFiles } from "../support/fixture.ts";
import { folderWith } from "../support/on-disk.ts";

Object.assign(RuleTester, { afterAll, describe, it });

const root = fs.mkdtempSync(path.join(os.tmpdir(), "rbac-lens-"));
afterAll(() => fs.rmSync(root, { recursive: true }));
const catalog = {
  "ui:billing": { description: "Bills.", aliases: ["ui:bills"] },
  "ui:billing:refund": { description: "Refunds.", aliases: ["ui:billing:refunds"] },
  "ui:billing:legacy": { description: "The old ledger.", deprecated: "Use ui:billing." },
};
folderWith(projectFiles({ catalog, roles: { admin: ["ui:billing"] } }), root);

const filename = path.join(root, "Page.tsx");
const run = (id, valid, invalid) =>
  new RuleTester().run(id, plugin.rules[id], {
    valid: valid.map((code) => ({ code, filename })),
    invalid: invalid.map((one) => ({ ...one, filename })),
  });
const error = (text, ...suggestions) => ({
  messageId: "finding",
  data: { text },
  suggestions: suggestions.map(([title, output]) => ({ messageId: "suggestion", data: { text: title }, output })),
});

run(
  "no-unknown-token",
  ['hasAccess("ui:billing")', 'scan("ui:nope")', "hasAccess(`ui:${x}`)", '// rbac-lens-ignore no-unknown-token\nhasAccess("ui:nope")'],
  [
    {
      code: 'const T = "ui:billing:refnd"; hasAccess(T)',
      errors: [
        error('Unknown token "ui:billing:refnd". Did you mean "ui:billing:refund"?', [
          'Replace with "ui:billing:refund"',
          'const T = "ui:billing:refund"; hasAccess(T)',
        ]),
      ],
    },
  ],
);

run(
  "no-deprecated-token",
  ['hasAccess("ui:billing")'],
  [
    {
      code: "hasAccess('ui:billing:refunds')",
      output: "hasAccess('ui:billing:refund')",
      errors: [error('"ui:billing:refunds" is an alias. Use "ui:billing:refund".')],
    },
    {
      code: 'hasAccess("ui:bills")',
      errors: [
        error('"ui:bills" is an alias. Use "ui:billing", which changes who has access.', [
          'Replace with "ui:billing"',
          'hasAccess("ui:billing")',
        ]),
      ],
    },
    {
      code: 'hasAccess("ui:billing:legacy")',
      errors: [
        error('The token "ui:billing:legacy" is deprecated. Use ui:billing.', ['Replace with "ui:billing"', 'hasAccess("ui:billing")']),
      ],
    },
  ],
);

run(
  "no-unknown-role",
  ['session.user.role === "admin"', 'message.role === "assistant"'],
  [
    {
      code: 'session.user.role === "admn"',
      errors: [error('Unknown role "admn". Did you mean "admin"?', ['Replace with "admin"', 'session.user.role === "admin"'])],
    },
  ],
);

run(
  "no-dynamic-token",
  ['hasAccess(a ? "ui:billing" : "ui:billing:refund")'],
  [
    {
      code: "hasAccess(row.token)",
      errors: [error("This token cannot be resolved, so nothing checks it. Write it as a string or a constant.")],
    },
  ],
);
