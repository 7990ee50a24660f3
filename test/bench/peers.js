import { execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

export const REPOSITORY = path.resolve(import.meta.dirname, "../..");
export const BIN = path.join(REPOSITORY, "dist/cli.js");

/** TypeScript 7 would clash with the 6 that typescript-eslint needs, so the peers are no dependencies of the project. */
export const PEERS = { oxlint: "1.98.0", typescript: "7.1.2", "@casl/ability": "7.1.1" };

/** The folder whose node_modules holds a peer. It is installed on first use. */
export function peerHome(name) {
  const home = path.join(REPOSITORY, "node_modules/.cache/rbac-lens-bench", `${name.replace(/\W/g, "")}-${PEERS[name]}`);
  if (fs.existsSync(home)) return home;
  console.error(`Installing ${name} ${PEERS[name]}...`);
  const unfinished = `${home}.${process.pid}`;
  fs.mkdirSync(unfinished, { recursive: true });
  try {
    fs.writeFileSync(path.join(unfinished, "package.json"), JSON.stringify({ private: true, dependencies: { [name]: PEERS[name] } }));
    execSync("npm install --prefix . --ignore-scripts --no-audit --no-fund --no-package-lock", {
      cwd: unfinished,
      stdio: ["ignore", 2, 2],
    });
    if (!fs.existsSync(home)) fs.renameSync(unfinished, home);
  } finally {
    fs.rmSync(unfinished, { recursive: true, force: true });
  }
  return home;
}

export const oxlintScript = () => path.join(peerHome("oxlint"), "node_modules/oxlint/bin/oxlint");

/** The native program itself, so that the time of its launcher for Node does not count against it. */
export function tscProgram() {
  const name = `@typescript/typescript-${process.platform}-${process.arch}/lib/tsc${process.platform === "win32" ? ".exe" : ""}`;
  return path.join(peerHome("typescript"), "node_modules", name);
}
