import fs from "node:fs";
import path from "node:path";
import { build } from "esbuild";

/** Imports a script that imports the engine. Node 20 cannot run TypeScript, so it is bundled first: into a file, from which packages resolve. */
export async function importBundled(script) {
  const outfile = `dist/bundled-${path.basename(script)}`;
  await build({ entryPoints: [script], bundle: true, format: "esm", platform: "node", packages: "external", outfile });
  try {
    return await import(`../${outfile}`);
  } finally {
    fs.rmSync(outfile);
  }
}
