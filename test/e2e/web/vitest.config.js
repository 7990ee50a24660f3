import { defineConfig } from "vitest/config";

// Building the example app takes a whole small machine, so these run one file at a time.
export default defineConfig({
  test: {
    include: ["test/e2e/web/*.test.ts"],
    fileParallelism: false,
    env: { RBAC_LENS_CACHE: "off" },
    testTimeout: 180_000,
    hookTimeout: 600_000,
    expect: { poll: { timeout: 20_000 } },
  },
});
