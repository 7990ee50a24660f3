import { defineConfig } from "vitest/config";

// Real installs and servers, many starts of the command, long runs of edits, and inputs at the size of each limit.
const SLOW = [
  "test/package/{install,surface}.test.ts",
  "test/limits/*.test.ts",
  "test/engine/routes/servers/real.test.ts",
  "test/engine/routes/real/next.test.ts",
  "test/engine/angular/rendering.test.ts",
  "test/engine/pages/real-routers.test.ts",
  "test/engine/presets/{real,popular}-packages.test.ts",
  "test/engine/svelte/{rendering,front-ends}.test.ts",
  "test/engine/routes/names.test.ts",
  "test/engine/store/{edits,cache-edits}.test.ts",
  "test/server/{consistency,fuzz}.test.ts",
  "test/cli/{cache,check,diff,endings,generate,monorepo,routes}.test.ts",
  "test/engine/diff/affected.test.ts",
];

const project = (name, include, exclude = []) => ({
  test: {
    name,
    include,
    exclude: ["test/e2e/**", "**/node_modules/**", ...exclude],
    // Loading the engine anew for each file would take a third of the run, so a test leaves no global state behind.
    isolate: false,
    restoreMocks: true,
    // A test of the cache names a folder of its own.
    env: { RBAC_LENS_CACHE: "off" },
    setupFiles: ["test/support/seed.ts"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});

export default defineConfig({
  test: {
    projects: [project("quick", ["test/**/*.test.{ts,tsx}"], SLOW), project("slow", SLOW)],
    maxWorkers: "100%",
  },
});
