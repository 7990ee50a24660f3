import { projectFiles } from "../support/fixture.ts";

export const SHOP = projectFiles({
  catalog: {
    "ui:orders": "Opens the order list.",
    "ui:orders:cancel": "Shows Cancel on an order.",
    "ui:orders:export": "Shows Export on the list.",
    "ui:stock": "Opens the stock page.",
    "ui:stock:adjust": "Shows Adjust on an item.",
  },
  roles: { owner: ["ui:orders", "ui:stock"], clerk: ["ui:orders", "!ui:orders:cancel"], picker: ["ui:stock:adjust"] },
});

function statementOf(line) {
  const [verb, ...args] = line.match(/"[^"]*"|\S+/g).map((word) => word.replace(/^"(.*)"$/, "$1"));
  return { line, verb, args };
}

/** The statements and files of a case, as README.md describes them. */
export function parseCase(text) {
  const [head, ...sections] = text.split(/^(?=-- .+ --$)/m);
  const statements = (head.match(/^[^#\s].*/gm) ?? []).map(statementOf);
  const files = Object.fromEntries(sections.map((section) => /^-- (.+?) --\n?([^]*)/.exec(section).slice(1)));
  const bringsConfig = statements[0]?.verb === "init" || Object.keys(files).some((name) => name.endsWith("rbac-lens.json"));
  return { statements, files: bringsConfig ? files : { ...SHOP, ...files } };
}
