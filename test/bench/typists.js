import path from "node:path";
import { LanguageServer } from "./language-server.js";
import { BIN, tscProgram } from "./peers.js";

/** Types a token into an emptied string of the app's sample file. */
class Typist {
  typed = 0;

  constructor(server, { file, token }, offset) {
    Object.assign(this, { server, file, token, offset });
  }

  /** An answer without the token would be quick for nothing. */
  async complete() {
    const answer = await this.server.ask("completion", this.file, this.offset + this.typed);
    const labels = (answer?.items ?? answer ?? []).map(({ label }) => label);
    // A long list may be cut before the token.
    if (!labels.includes(this.token) && labels.length < 1000)
      throw new Error(`${this.token} is not offered in ${this.file}, only: ${labels.slice(0, 5)}`);
  }

  /** Types the next letter. After the last, it starts again. */
  press() {
    const { server, file, token, offset } = this;
    const kept = this.typed % token.length;
    const sent = server.edit(file, offset + kept, offset + this.typed, token[kept]);
    this.typed = kept + 1;
    return sent;
  }
}

function sampleOf({ sample }) {
  if (!sample) throw new Error("No check of this app spells out a token.");
  return sample;
}

export async function ourTypist(app, nodeFlags = [], cache = "off") {
  const { file, text, start, end } = sampleOf(app);
  const server = new LanguageServer(process.execPath, [...nodeFlags, BIN, "lsp", "--stdio"], app.root, {
    ipc: nodeFlags.length > 0,
    env: { RBAC_LENS_CACHE: cache },
  });
  await server.initialize();
  await server.open(file, text.slice(0, start) + text.slice(end));
  return new Typist(server, app.sample, start);
}

/** In the same file, it calls a function whose parameter is the union of the app's tokens. That stands in a file which is never saved. */
export async function typeScriptTypist(app, program = tscProgram()) {
  const { file, text } = sampleOf(app);
  const server = new LanguageServer(program, ["--lsp", "--stdio"], app.root);
  await server.initialize();
  const union = app.tokens.map((token) => JSON.stringify(token)).join(" | ");
  await server.open(path.join(path.dirname(file), "typed-access.ts"), `export declare function typedAccess(token: ${union}): boolean;\n`);
  const head = `${text}\nimport { typedAccess } from "./typed-access.js";\ntypedAccess("`;
  await server.open(file, `${head}");\n`);
  return new Typist(server, app.sample, head.length);
}
