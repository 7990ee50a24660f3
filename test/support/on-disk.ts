import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { onTestFinished } from "vitest";
import { projectFiles } from "./fixture.ts";

export const REPOSITORY = path.resolve(import.meta.dirname, "../..");
export const BIN = path.join(REPOSITORY, "dist/cli.js");

/** A temporary folder that goes when the test ends. */
export function temporaryFolder() {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "rbac-lens-")));
  onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Exactly these files in a temporary folder, with the built command line to run there. */
export function folderWith(files, root = temporaryFolder()) {
  const write = (name, content) => {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(
      path.join(root, name),
      typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content, null, 2),
    );
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  const run = (...args) =>
    spawnSync(process.execPath, [BIN, ...args], {
      cwd: root,
      encoding: "utf8",
      maxBuffer: 1 << 28,
      env: { ...process.env, FORCE_COLOR: "" },
    });
  return {
    root,
    write,
    run,
    read: (name) => fs.readFileSync(path.join(root, name), "utf8"),
    json: (...args) => JSON.parse(run(...args, "--format", "json").stdout),
  };
}

/** As `fixture`, but in a temporary folder. */
export const onDisk = (description) => folderWith(projectFiles(description));
