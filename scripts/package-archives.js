// Packs dist/ as two npm archives in out/: the whole tool, and the runtime alone, for apps that run it in production.
import { execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const STAGE = "out/archive";
const root = JSON.parse(fs.readFileSync("package.json", "utf8"));
const only = (object, ...keys) => Object.fromEntries(keys.map((key) => [key, object[key]]));

/** Packing the repository itself would build it again, so each package is laid out in a folder without scripts. */
function pack(manifest, copies) {
  fs.rmSync(STAGE, { recursive: true, force: true });
  for (const [from, to = from] of copies) fs.cpSync(from, path.join(STAGE, to), { recursive: true });
  fs.writeFileSync(path.join(STAGE, "package.json"), JSON.stringify(manifest, null, 2));
  const name = execSync("npm pack --silent --pack-destination ..", { cwd: STAGE, encoding: "utf8" }).trim();
  fs.rmSync(STAGE, { recursive: true });
  console.log(`out/${name}`);
}

pack({ ...root, scripts: undefined, devDependencies: undefined, overrides: undefined }, [["dist"], ["docs"], ["LICENSE"], ["README.md"]]);

const entries = only(root.exports, "./runtime", "./react", "./eps");
pack(
  {
    name: `${root.name}-runtime`,
    description: "Checks permission tokens in a running app",
    ...only(root, "version", "license", "type"),
    sideEffects: false,
    exports: { ".": entries["./runtime"], ...entries, "./package.json": "./package.json" },
    dependencies: only(root.dependencies, "jose"),
    peerDependencies: only(root.peerDependencies, "react"),
    peerDependenciesMeta: only(root.peerDependenciesMeta, "react"),
  },
  [...Object.values(entries).map((entry) => [entry.default]), ["dist/types/runtime"], ["LICENSE"], ["docs/runtime.md", "README.md"]],
);
