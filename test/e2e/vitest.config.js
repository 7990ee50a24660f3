import { defineConfig } from "vitest/config";

// Real editors are slow to start and to paint, so these run one file at a time and wait long.
export default defineConfig({
  test: {
    include: ["test/e2e/*.test.ts"],
    fileParallelism: false,
    env: { RBAC_LENS_CACHE: "off" },
    testTimeout: 300_000,
    hookTimeout: 240_000,
    expect: { poll: { timeout: 120_000, interval: 200 } },
  },
});
