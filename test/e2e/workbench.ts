import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import type { Page } from "playwright-core";
import { launchBrowser } from "../support/browser.ts";

const CODE_SERVER = path.join(process.env.XDG_CACHE_HOME ?? `${os.homedir()}/.cache`, "rbac-lens/vscode/node_modules/.bin/code-server");
const VSIX = path.resolve(`out/rbac-lens-${process.platform}-${process.arch}.vsix`);

/** Nothing here bears on suggestions: the list must open with VS Code's defaults. */
const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "chat.commandCenter.enabled": false,
  "editor.minimap.enabled": false,
  "editor.stickyScroll.enabled": false,
  "window.autoDetectColorScheme": true,
  "security.workspace.trust.startupPrompt": "never",
  "security.workspace.trust.banner": "never",
  "files.autoSave": "off",
  "git.enabled": false,
  "typescript.disableAutomaticTypeAcquisition": true,
  // The copied app has no node_modules, so every import would be an error.
  "typescript.validate.enable": false,
};

/** VS Code in a headless browser, with the packaged extension installed and `folder` open. */
export async function openWorkbench(folder: string, { trusted = true } = {}) {
  const home = fs.mkdtempSync(path.join(os.tmpdir(), "rbac-lens-vscode-"));
  const env = { ...process.env, XDG_CONFIG_HOME: home, XDG_DATA_HOME: home, TMPDIR: home, EXTENSIONS_GALLERY: "{}" };
  const places = [`--user-data-dir=${home}/user`, `--extensions-dir=${home}/extensions`];
  fs.mkdirSync(`${home}/user/User`, { recursive: true });
  fs.writeFileSync(`${home}/user/User/settings.json`, JSON.stringify(SETTINGS));
  execFileSync(CODE_SERVER, [...places, "--install-extension", VSIX], { env });

  const off = ["telemetry", "update-check", "proxy", ...(trusted ? ["workspace-trust"] : [])].map((feature) => `--disable-${feature}`);
  const server = spawn(CODE_SERVER, [...places, ...off, "--auth=none", "--bind-addr=127.0.0.1:0"], { env, detached: true });
  server.stderr.resume();
  let browser;
  const close = async () => {
    await browser?.close();
    if (server.exitCode === null) {
      process.kill(-server.pid);
      await once(server, "exit");
    }
    fs.rmSync(home, { recursive: true, force: true, maxRetries: 10 });
  };

  try {
    const address = await new Promise((resolve, reject) => {
      server.once("exit", (code) => reject(new Error(`code-server ended with status ${code}.`)));
      server.stdout.on("data", (chunk) => `${chunk}`.match(/http:\/\/127\.0\.0\.1:\d+/)?.forEach(resolve));
    });
    browser = await launchBrowser();
    const page = await browser.newPage({
      viewport: { width: 1280, height: 760 },
      colorScheme: "dark",
      deviceScaleFactor: Number(process.env.SCREENSHOT_SCALE ?? 1),
    });
    page.setDefaultTimeout(120_000);
    await page.goto(`${address}/?folder=${encodeURIComponent(folder)}`);
    await page.locator(".explorer-folders-view [role=treeitem]").first().waitFor();
    return { ...actions(page), page, close };
  } catch (error) {
    await close();
    throw error;
  }
}

const TRIES = 4;

/** The editor draws spaces as no-break spaces. */
const plain = (text: string) => text.replaceAll("\u00a0", " ");

function actions(page: Page) {
  const { keyboard } = page;
  const editor = page.locator(".editor-instance");

  /** The list of files is read when the box opens, so one that was just made may take a second look. */
  const quickPick = async (typed: string, row: string) => {
    const focused = page.locator(".quick-input-list .monaco-list-row.focused", { hasText: row });
    for (let left = TRIES; ; left--) {
      await keyboard.press("F1");
      await page.locator(".quick-input-box input").fill(typed);
      try {
        await focused.waitFor({ timeout: 30_000 });
        break;
      } catch (error) {
        if (left === 1) throw error;
        await keyboard.press("Escape");
      }
    }
    await keyboard.press("Enter");
    await focused.waitFor({ state: "hidden" });
  };
  const command = (title: string) => quickPick(`>${title}`, title);
  const screenshot = (name: string) => page.screenshot({ path: `out/screenshots/${name}.png`, animations: "disabled" });

  return {
    command,
    async open(file: string) {
      await quickPick(file, path.basename(file));
      await editor
        .locator(`.monaco-editor.focused[data-uri$="${path.basename(file)}"] .view-line`)
        .first()
        .waitFor();
    },
    goTo: (line: number, column: number) => quickPick(`:${line}:${column}`, `line ${line}`),
    type: (text: string) => keyboard.type(text, { delay: 80 }),
    /** What the editor shows, top to bottom, inlay hints included. */
    async shownText() {
      const lines = await editor.locator(".view-line").evaluateAll((all) => all.map((line) => [line.offsetTop, line.textContent]));
      return plain(
        lines
          .sort((a, b) => a[0] - b[0])
          .map(([, text]) => text)
          .join("\n"),
      );
    },
    /** The hover at the caret, once it holds `expected`. An open hover is never refreshed, so a slow start means asking again. */
    async hover(expected: string) {
      const hover = page.locator(".monaco-hover:visible", { hasText: expected });
      for (let left = TRIES; ; left--) {
        await command("Show or Focus Hover");
        try {
          await hover.waitFor({ timeout: 20_000 });
          return plain(await hover.innerText());
        } catch (error) {
          if (left === 1) throw error;
          await keyboard.press("Escape");
        }
      }
    },
    /** The pieces of a line that have a colour of their own. */
    pieces: (text: string) => editor.locator(".view-line", { hasText: text }).first().locator("span span").allInnerTexts(),
    /** The language status, as it shows over the braces in the status bar. */
    async status() {
      await page.mouse.move(0, 0);
      await page.locator("[id='status.languageStatus']").hover();
      const hover = page.locator(".hover-language-status");
      await hover
        .first()
        .waitFor({ timeout: 5000 })
        .catch(() => undefined);
      return (await hover.allInnerTexts()).join(" ").replace(/\s+/g, " ");
    },
    /** The words that "view as role" puts after tags. */
    notes: () =>
      editor
        .locator(".view-line span span")
        .evaluateAll((all) =>
          all.map((span) => getComputedStyle(span, "::after").content).flatMap((text) => /^"(.+)"$/.exec(text)?.[1] ?? []),
        ),
    problems: async () => plain(await page.locator(".markers-panel").innerText()),
    /** The page that shows after setting up. */
    summary: () => page.frameLocator("iframe.webview").frameLocator("#active-frame").locator("body"),
    suggestions: () => page.locator(".suggest-widget.visible .monaco-list-row .label-name").allInnerTexts(),
    async revertAll() {
      await keyboard.press("Escape");
      while (await page.locator(".tabs-container .tab").count()) await command("View: Revert and Close Editor");
    },
    screenshot,
    /** The theme follows the system's, so it changes without closing what is open. */
    async screenshotInBothThemes(name: string) {
      for (const [colorScheme, mark] of [
        ["light", ".vs"],
        ["dark", ".vs-dark"],
      ] as const) {
        await page.emulateMedia({ colorScheme });
        await page.locator(`.monaco-workbench${mark}`).waitFor();
        await screenshot(`${name}-${colorScheme}`);
      }
    },
    squiggles: (severity = "error") => editor.locator(`.squiggly-${severity}`).count(),
  };
}
