import { spawnSync } from "node:child_process";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { ESLint as ESLint10 } from "eslint";
import { ESLint as ESLint9 } from "eslint9";
import tseslint from "typescript-eslint";
import vueParser from "vue-eslint-parser";
import { REPOSITORY } from "./on-disk.ts";

export const PLUGIN_FILE = path.join(REPOSITORY, "dist/eslint-plugin.js");
export const PLUGIN_URL = pathToFileURL(PLUGIN_FILE).href;
export const { default: plugin } = await import(PLUGIN_URL);

export const VERSIONS = [
  { version: 9, ESLint: ESLint9, bin: path.join(REPOSITORY, "node_modules/eslint9/bin/eslint.js") },
  { version: 10, ESLint: ESLint10, bin: path.join(REPOSITORY, "node_modules/eslint/bin/eslint.js") },
];

/** What a user's config has already. */
const PARSERS = [
  { files: ["**/*.{ts,tsx,jsx}"], languageOptions: { parser: tseslint.parser } },
  { files: ["**/*.vue"], languageOptions: { parser: vueParser } },
];

/** `configs.recommended`, as an ESLint that was started in this folder gets it. */
export function recommendedIn(root) {
  const before = process.cwd();
  process.chdir(root);
  try {
    return plugin.configs.recommended;
  } finally {
    process.chdir(before);
  }
}

export function eslintIn(root, { ESLint = ESLint10, more = [], ...options } = {}) {
  return new ESLint({ cwd: root, overrideConfigFile: true, overrideConfig: [...PARSERS, recommendedIn(root), ...more], ...options });
}

export const runEslint = (bin, root, ...args) => spawnSync(process.execPath, [bin, ...args], { cwd: root, encoding: "utf8" });
