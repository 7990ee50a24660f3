import type { CommandSpec } from "./command.ts";

const NO_ROUTES: [string, string] = ["--no-routes", "leave out the routes, which take long in a large app"];

export const COMMANDS: CommandSpec[] = [
  {
    usage: "init",
    summary: "find the app's tokens, roles and checks, and write rbac-lens.json",
    options: [["--dry-run", "show the config, and write nothing"]],
    examples: [
      ["init", "set up the project in this folder"],
      ["init --dry-run", "see what it finds"],
      ["init --config apps/admin/rbac-lens.json", "set up one app of a monorepo"],
    ],
    load: () => import("./commands/init.ts"),
  },
  {
    usage: "check [paths...]",
    summary: "report unknown tokens and other faults in code, catalog and roles",
    formats: ["sarif", "github"],
    options: [
      ["--fix", "make the edits that change nobody's access"],
      ["--max-warnings <count>", "fail when there are more warnings than this"],
      ["--write-baseline", "accept today's findings, so that only new ones are reported"],
      ["--no-baseline", "also report the findings that the baseline holds"],
    ],
    examples: [
      ["check", "check the whole project"],
      ["check src/billing", "report only on one folder"],
      ["check --format github", "annotate a pull request from GitHub Actions"],
    ],
    load: () => import("./commands/check.ts"),
  },
  {
    usage: "who <targets...>",
    summary: "say which roles hold a token, or see the element at FILE:LINE:COLUMN",
    options: [["--local", "ignore where the component is rendered, and what is passed to it"]],
    examples: [
      ["who ui:billing:refund", "who holds this token, and by which grant"],
      ["who src/Invoice.tsx:17:9", "who sees this element, and which checks decide"],
    ],
    load: () => import("./commands/who.ts"),
  },
  {
    usage: "uses [token]",
    summary: "list the checks in the code",
    examples: [
      ["uses", "every check"],
      ["uses ui:billing:refund", "the checks of one token"],
    ],
    load: () => import("./commands/uses.ts"),
  },
  {
    usage: "roles [roles...]",
    summary: "list each role's resolved grants and the tokens that they allow",
    examples: [
      ["roles support", "what support holds"],
      ["roles --format json", "every role, for a script"],
    ],
    load: () => import("./commands/roles.ts"),
  },
  {
    usage: "routes [paths...]",
    summary: "say who can reach each page and endpoint",
    examples: [
      ["routes", "every route, against each role and signed-out visitors"],
      ["routes /billing/42", "who reaches this URL, and which guard decides"],
    ],
    load: () => import("./commands/routes.ts"),
  },
  {
    usage: "diff <git-ref>",
    summary: "say what each role has gained and lost since a commit",
    formats: ["markdown"],
    options: [NO_ROUTES, ["--no-findings", "leave out the findings that the change brings"]],
    examples: [
      ["diff HEAD", "what the uncommitted changes do"],
      ["diff origin/main --format markdown", "a comment for a pull request"],
    ],
    load: () => import("./commands/diff.ts"),
  },
  {
    usage: "generate",
    summary: "write the catalog and the roles as TypeScript, Markdown and JSON",
    options: [["--check", "write nothing, and fail when a file is out of date"]],
    examples: [
      ["generate", 'write the files that the config names under "generate"'],
      ["generate --check", "fail in CI when someone forgot to"],
    ],
    load: () => import("./commands/generate.ts"),
  },
  {
    usage: "dashboard",
    summary: "write one HTML page of who can do what, for people who do not read code",
    options: [["--out <file>", "where to write it, instead of rbac-lens.html"], NO_ROUTES],
    examples: [
      ["dashboard", "write rbac-lens.html"],
      ["dashboard --out docs/permissions.html", "write it elsewhere"],
    ],
    load: () => import("./commands/dashboard.ts"),
  },
  {
    usage: "lsp",
    summary: "run the language server, for any editor",
    options: [
      ["--stdio", "talk over standard input and output, which is also the default"],
      ["--clientProcessId <id>", "end when this process does"],
    ],
    examples: [["lsp --stdio", "the command to give your editor"]],
    load: () => import("./commands/lsp.ts"),
  },
];
