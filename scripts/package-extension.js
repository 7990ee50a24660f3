// Packages dist/ and client/ as out/rbac-lens-TARGET.vsix. The parser is native code, so each platform gets its own file.
// Usage: node scripts/package-extension.js [--all | TARGET...]; the default is this machine's platform.
import { execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { importBundled } from "./import-bundled.js";

const BINDINGS = {
  "linux-x64": "linux-x64-gnu",
  "linux-arm64": "linux-arm64-gnu",
  "alpine-x64": "linux-x64-musl",
  "alpine-arm64": "linux-arm64-musl",
  "darwin-x64": "darwin-x64",
  "darwin-arm64": "darwin-arm64",
  "win32-x64": "win32-x64-msvc",
  "win32-arm64": "win32-arm64-msvc",
};
const NOT_RUN = /\.(map|[cm]?ts|md)$/;
const STAGE = "out/extension";

const readManifest = (folder) => JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8"));
const root = readManifest(".");

/** Copies installed packages and what they depend on, keeping npm's layout so that each finds the version it was given. */
function copyPackages(names, parent = ".") {
  for (const name of names) {
    const nested = path.join(parent, "node_modules", name);
    const source = fs.existsSync(nested) ? nested : path.join("node_modules", name);
    const destination = path.join(STAGE, "dist", source);
    if (fs.existsSync(destination)) continue;
    const wanted = (file) => path.basename(file) !== "node_modules" && (/licen[cs]e/i.test(file) || !NOT_RUN.test(file));
    fs.cpSync(source, destination, { recursive: true, filter: wanted });
    copyPackages(Object.keys(readManifest(source).dependencies ?? {}), source);
  }
}

/** The folder of a platform's parser binding. npm installs only this machine's, so the others are fetched. */
function bindingFolder(name) {
  const installed = path.join("node_modules", name);
  if (fs.existsSync(installed)) return installed;
  const { version } = readManifest("node_modules/oxc-parser");
  const cwd = "out/bindings";
  fs.mkdirSync(cwd, { recursive: true });
  fs.writeFileSync(path.join(cwd, "package.json"), "{}");
  execSync(`npm install --force --no-save --ignore-scripts --no-audit --no-fund --loglevel error ${name}@${version}`, { cwd });
  return path.join(cwd, installed);
}

/** The client's manifest, with what the template languages add to it. */
function manifestWith({ ids, scopes }) {
  const manifest = { ...readManifest("client"), version: root.version };
  manifest.activationEvents.push(...ids.map((id) => `onLanguage:${id}`));
  manifest.contributes.grammars[0].injectTo.push(...scopes);
  return manifest;
}

async function stage() {
  const { LANGUAGES } = await importBundled("scripts/languages.js");
  fs.rmSync(STAGE, { recursive: true, force: true });
  const copies = ["client/README.md", "client/icon.png", "LICENSE", "syntaxes", "dist"];
  const wanted = (file) => file !== path.join("dist", "types");
  for (const file of copies) fs.cpSync(file, path.join(STAGE, path.basename(file)), { recursive: true, filter: wanted });
  fs.writeFileSync(path.join(STAGE, "package.json"), JSON.stringify(manifestWith(LANGUAGES), null, 2));
  fs.writeFileSync(path.join(STAGE, "dist/package.json"), JSON.stringify({ type: "module" }));
  fs.writeFileSync(path.join(STAGE, ".vscodeignore"), "dist/{eps,react,eslint-plugin}.js\ndist/node_modules/jose\n");
  copyPackages(Object.keys(root.dependencies));
  await build({
    entryPoints: ["client/extension.ts"],
    outfile: path.join(STAGE, "dist/extension.cjs"),
    bundle: true,
    minify: true,
    platform: "node",
    target: "node20",
    external: ["vscode"],
    define: { TEMPLATE_EXTENSIONS: JSON.stringify(LANGUAGES.extensions) },
    logLevel: "warning",
  });
}

// VS Code takes a Linux without glibc for Alpine.
const system = process.platform === "linux" && !process.report.getReport().header.glibcVersionRuntime ? "alpine" : process.platform;
const asked = process.argv.slice(2);
const targets = asked.includes("--all") ? Object.keys(BINDINGS) : asked.length ? asked : [`${system}-${process.arch}`];
const unknown = targets.find((target) => !Object.hasOwn(BINDINGS, target));
if (unknown) {
  console.error(`Unknown platform "${unknown}". Choose from ${Object.keys(BINDINGS).join(", ")}, or --all.`);
  process.exit(2);
}

await stage();
for (const target of targets) {
  const binding = `@oxc-parser/binding-${BINDINGS[target]}`;
  const staged = path.join(STAGE, "dist/node_modules", binding);
  fs.cpSync(bindingFolder(binding), staged, { recursive: true });
  const packagePath = path.resolve(`out/rbac-lens-${target}.vsix`);
  await createVSIX({ cwd: path.resolve(STAGE), packagePath, target, dependencies: false, allowMissingRepository: true });
  fs.rmSync(staged, { recursive: true });
}
