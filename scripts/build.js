// Builds dist/. With --no-types it skips the declaration files, which take most of the time.
import { execFileSync } from "node:child_process";
import { hash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import { build } from "esbuild";
import { importBundled } from "./import-bundled.js";

const manifest = JSON.parse(fs.readFileSync("package.json", "utf8"));
const shared = {
  bundle: true,
  format: "esm",
  outdir: "dist",
  logLevel: "warning",
  external: [...Object.keys(manifest.dependencies), ...Object.keys(manifest.peerDependencies)],
};

fs.rmSync("dist", { recursive: true, force: true });

await build({
  ...shared,
  entryPoints: { runtime: "runtime/index.ts", react: "runtime/react.tsx", eps: "runtime/eps.ts" },
  platform: "neutral",
  target: "es2020",
});

// Each language's parser gets a file beside the shared chunks, which is loaded when a file of that language is first parsed.
const { LANGUAGES } = await importBundled("scripts/languages.js");
for (const { name, file } of LANGUAGES.parsers) {
  const stdin = { contents: `module.exports = require(${JSON.stringify(name)});`, resolveDir: "." };
  await build({ stdin, bundle: true, platform: "node", target: "node20", outfile: `dist/chunks/${file}`, logLevel: "warning" });
}

const forBrowser = async (file) => {
  const settings = { bundle: true, minify: true, write: false, target: "es2022", logLevel: "warning" };
  return JSON.stringify((await build({ ...settings, entryPoints: [file] })).outputFiles[0].text);
};

const UNSIGNED = "the digest of this build";

const { outputFiles } = await build({
  ...shared,
  write: false,
  entryPoints: {
    cli: "cli/main.ts",
    "eslint-plugin": "eslint-plugin/index.ts",
    server: "server/main.ts",
    "read-ahead": "engine/syntax/read-ahead-thread.ts",
    "progress-worker": "cli/progress-worker.ts",
    "server-checker": "server/checker/main.ts",
    "server-worker": "server/worker.ts",
  },
  platform: "node",
  target: "node20",
  splitting: true,
  chunkNames: "chunks/[name]-[hash]",
  mainFields: ["module", "main"],
  define: {
    VERSION: JSON.stringify(manifest.version),
    IS_BUILT: "true",
    BUILD: JSON.stringify(UNSIGNED),
    DASHBOARD_SCRIPT: await forBrowser("dashboard/main.ts"),
    DASHBOARD_STYLE: await forBrowser("dashboard/style.css"),
  },
  // Bundled CommonJS packages still call require() for Node's own modules.
  banner: { js: 'import { createRequire as bundleRequire } from "node:module"; const require = bundleRequire(import.meta.url);' },
});

// The cache on disk goes by this digest, so that no build takes another's results.
const code = [
  ...fs.readdirSync("dist/chunks").map((name) => fs.readFileSync(`dist/chunks/${name}`)),
  ...outputFiles.map(({ contents }) => contents),
];
const digest = hash("sha256", Buffer.concat(code));
for (const { path, text } of outputFiles)
  fs.writeFileSync(path, text.replaceAll(UNSIGNED, digest), { mode: text.startsWith("#!") ? 0o777 : 0o666 });

const { SCHEMAS } = await importBundled("scripts/schemas.js");
fs.mkdirSync("dist/schemas");
for (const [name, schema] of Object.entries(SCHEMAS)) fs.writeFileSync(`dist/schemas/${name}.json`, `${JSON.stringify(schema, null, 2)}\n`);

if (!process.argv.includes("--no-types")) {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const entries = ["runtime/index.ts", "runtime/react.tsx", "runtime/eps.ts"];
  const flags = "--ignoreConfig --declaration --emitDeclarationOnly --noCheck --allowImportingTsExtensions --strict --jsx react-jsx";
  execFileSync(process.execPath, [tsc, ...flags.split(" "), "--rootDir", ".", "--outDir", "dist/types", ...entries], { stdio: "inherit" });
  fs.cpSync("eslint-plugin/public.d.ts", "dist/types/eslint-plugin/index.d.ts");
}
