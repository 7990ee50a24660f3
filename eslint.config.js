import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

const FRONT_ENDS = ["client", "cli", "server", "eslint-plugin"];
const ENGINE_LAYERS = "base files logic syntax eval policy checks project analysis plugins features api".split(" ");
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

const OUTSIDE_ENGINE = [...folders(FRONT_ENDS), "^vscode", "^eslint", "^commander", "^picocolors"];
const PLUGIN_FILES = String.raw`^(\.\./)+plugins/(?!index\.ts$)`;
const ENGINE_INSIDES = String.raw`^(\.\./)+engine/(?!api/)`;

/** A folder of the engine imports only those before it, and reaches a plugin only through the list. */
const engineLayer = (name, index) =>
  layer(`engine/${name}/**`, [...OUTSIDE_ENGINE, ...folders(ENGINE_LAYERS.slice(index + 1)), PLUGIN_FILES]);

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
  layer("engine/**", OUTSIDE_ENGINE),
  ...ENGINE_LAYERS.map(engineLayer),
  layer("dashboard/**", [...folders(FRONT_ENDS), "^node:", ENGINE_INSIDES]),
  layer("client/**", folders(["cli", "eslint-plugin", "engine"])),
  ...["cli", "server", "eslint-plugin"].map((name) => layer(`${name}/**`, [...folders(others(name)), ENGINE_INSIDES])),
  layer("cli/commands/lsp.ts", [...folders(["client", "eslint-plugin"]), ENGINE_INSIDES]),
);
