import { execFileSync } from "node:child_process";
import path from "node:path";
import { expect, test } from "vitest";
import { BILLING } from "../server/client.ts";
import { BIN, onDisk, temporaryFolder } from "../support/on-disk.ts";

test("Neovim gets diagnostics, completion, hover, definition and rename", () => {
  const app = onDisk({ ...BILLING, "A.tsx": 'hasAccess("ui:dashbord")\n' });
  const home = temporaryFolder();
  const env = { ...process.env, NODE: process.execPath, CLI: BIN, XDG_CACHE_HOME: home, XDG_DATA_HOME: home, XDG_STATE_HOME: home };
  const script = path.join(import.meta.dirname, "neovim.lua");
  const output = execFileSync("nvim", ["--headless", "-u", "NONE", "-i", "NONE", "-n", "A.tsx", "-S", script], {
    cwd: app.root,
    env,
    encoding: "utf8",
  });

  expect(JSON.parse(output)).toEqual({
    diagnostic: 'Unknown token "ui:dashbord". Did you mean "ui:dashboard"?',
    completed: 'hasAccess("ui:billing:refund")',
    hover: expect.stringContaining("**ui:billing:refund** Shows Refund on an invoice."),
    definition: path.join(app.root, "catalog.json"),
  });
  expect(app.read("A.tsx")).toBe('hasAccess("ui:billing:repay")\n');
  expect(app.read("roles.json")).toContain('"!ui:billing:repay"');
});
