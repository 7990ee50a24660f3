import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

const FRONT_ENDS = ["client", "cli", "server", "eslint-plugin"];
const folders = (names) => names.map((name) => `^(\\.\\./)+${name}/`);
const others = (name) => FRONT_ENDS.filter((other) => other !== name);

/** Imports point down the table in docs/architecture.md, never up or sideways. */
const layer = (files, forbidden) => ({
  files: [files],
  rules: {
    "no-restricted-imports": [
      "error",
      { patterns: forbidden.map((regex) => ({ regex, message: "This crosses a layer: see docs/architecture.md." })) },
    ],
  },
});

export default defineConfig(
  { ignores: ["**/dist/", "**/out/", "**/.next/", "**/next-env.d.ts"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ["{runtime,engine,eslint-plugin,server,cli,client,dashboard}/**/*.{ts,tsx}"],
    rules: { "@typescript-eslint/explicit-module-boundary-types": "error", eqeqeq: ["error", "smart"] },
  },
  layer("runtime/**", [...folders([...FRONT_ENDS, "engine"]), "^node:"]),
  layer("engine/**", [...folders(FRONT_ENDS), "^vscode", "^eslint", "^commander", "^picocolors"]),
  layer("dashboard/**", [...folders(FRONT_ENDS), "^node:"]),
  layer("client/**", folders(["cli", "eslint-plugin", "engine"])),
  ...["cli", "server", "eslint-plugin"].map((name) => layer(`${name}/**`, folders(others(name)))),
  layer("cli/commands/lsp.ts", folders(["client", "eslint-plugin"])),
);
