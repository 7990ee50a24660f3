import { execFile, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { folderWith } from "./on-disk.ts";

const ROOT = path.resolve(import.meta.dirname, "../..");
const NEXT = path.join(ROOT, "node_modules/next/dist/bin/next");
export const EXAMPLE = path.join(ROOT, "examples/billing");

/** The example's own files in a temporary folder. */
export function copyOfExample() {
  const app = folderWith({});
  fs.cpSync(EXAMPLE, app.root, { recursive: true, filter: (file) => !/node_modules|\.next/.test(file.slice(EXAMPLE.length)) });
  return app;
}

/** Turbopack reads nothing outside its root, and node_modules may be a link that leaves the checkout. */
function turbopackRoot() {
  let root = ROOT;
  while (path.relative(root, fs.realpathSync(NEXT)).startsWith("..")) root = path.dirname(root);
  return root;
}

/** A copy beneath the checkout finds Next.js and React in its node_modules, and gets the built rbac-lens as an installed package. */
function install() {
  fs.mkdirSync(path.join(ROOT, "out"), { recursive: true });
  const folder = fs.mkdtempSync(path.join(ROOT, "out/billing-"));
  fs.cpSync(EXAMPLE, folder, { recursive: true, filter: (file) => !["node_modules", ".next"].includes(path.basename(file)) });
  for (const name of ["package.json", "dist"]) {
    fs.cpSync(path.join(ROOT, name), path.join(folder, "node_modules/rbac-lens", name), { recursive: true });
  }
  fs.writeFileSync(path.join(folder, "next.config.mjs"), `export default ${JSON.stringify({ turbopack: { root: turbopackRoot() } })};`);
  return folder;
}

function addressOf(server) {
  return new Promise<string>((resolve, reject) => {
    let output = "";
    const read = (chunk) => {
      output += chunk;
      if (output.includes("Ready")) resolve(/http:\/\/127\.0\.0\.1:\d+/.exec(output)[0]);
    };
    server.stdout.on("data", read);
    server.stderr.on("data", read);
    server.on("exit", () => reject(new Error(`The example app stopped:\n${output}`)));
  });
}

/** Builds the example app against dist/, which must exist with its types, and serves it on a free loopback port. */
export async function startExampleApp() {
  const cwd = install();
  const remove = () => fs.rmSync(cwd, { recursive: true, force: true });
  const env = {
    ...process.env,
    NODE_ENV: "production",
    NO_COLOR: "1",
    NEXT_TELEMETRY_DISABLED: "1",
    EPS_SECRET: randomBytes(32).toString("hex"),
  };
  try {
    await promisify(execFile)(process.execPath, [NEXT, "build"], { cwd, env });
  } catch (error) {
    remove();
    throw new Error(`The example app does not build:\n${error.stdout}${error.stderr}`, { cause: error });
  }
  const server = spawn(process.execPath, [NEXT, "start", "--hostname", "127.0.0.1", "--port", "0"], { cwd, env });
  const exited = once(server, "exit");
  const url = await addressOf(server);

  return {
    url,
    /** The Cookie header of a user with this role. */
    async signIn(role) {
      const response = await fetch(`${url}/api/sign-in`, { method: "POST", body: new URLSearchParams({ role }), redirect: "manual" });
      return response.headers.getSetCookie()[0].split(";")[0];
    },
    /** Does not follow redirects. Without a cookie, the visitor is signed out. */
    request: (route, cookie = "", method = "GET") => fetch(url + route, { method, headers: { cookie }, redirect: "manual" }),
    async stop() {
      server.kill("SIGKILL");
      await exited;
      remove();
    },
  };
}
