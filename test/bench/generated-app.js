import fs from "node:fs";
import path from "node:path";

export const SIZE = { files: 4_000, tokens: 1_000, roles: 50 };

const ACTIONS = ["view", "create", "update", "delete", "export", "approve", "archive", "share", "restore"];
const FILES_IN_FEATURE = 20;
const RESOURCES_IN_ROLE = 12;

/** Each resource is a token, with nine actions beneath it. */
const resourceOf = (index) => `ui:resource-${index}`;
const tokenOf = (index) => (index % 10 ? `${resourceOf(Math.floor(index / 10))}:${ACTIONS[(index % 10) - 1]}` : resourceOf(index / 10));

/** Chains of five roles that extend each other, with branches, denies, allows beneath denies, and wildcards. */
function rolesOf({ tokens, roles }) {
  const resources = Math.ceil(tokens / 10);
  const roleOf = (index) => {
    const grants = Array.from({ length: RESOURCES_IN_ROLE }, (_, at) => {
      const resource = resourceOf((index * RESOURCES_IN_ROLE + at * 7) % resources);
      return [
        [resource],
        [resource, `!${resource}:delete`],
        [`!${resource}`, `${resource}:view`],
        [`${resource}:view`, `${resource}:update`],
      ][at % 4];
    }).flat();
    if (index % 10 === 3) grants.push("ui:*:export");
    return { extends: index % 5 ? [`role-${index - 1}`] : [], grants: index ? [...new Set(grants)] : ["ui", `!${resourceOf(0)}:delete`] };
  };
  // The first role holds nearly everything, so the next must not inherit from it.
  return Object.fromEntries(
    Array.from({ length: roles }, (_, index) => [`role-${index}`, { ...roleOf(index), ...(index === 1 && { extends: [] }) }]),
  );
}

/** Code without checks, which is most of an app. */
const filler = (name, functions) =>
  Array.from(
    { length: functions },
    (_, index) => `
export function total${name}By${index}(rows: Row[], status: Row["status"] = "open"): Map<string, number> {
  const totals = new Map<string, number>();
  for (const { owner, amount } of rows.filter((row) => row.status === status)) {
    // Amounts are in cents, and a refund is negative.
    totals.set(owner, (totals.get(owner) ?? 0) + Math.round(amount * ${index + 1}.5));
  }
  return new Map([...totals].sort(([a], [b]) => a.localeCompare(b)));
}
`,
  ).join("");

const plainFile = (name) => `import type { Row } from "@/lib/rows";\n${filler(name, 12)}`;

const panelFile = (name, [first, second, third]) => `import { hasAccess, useCan } from "@/lib/access";
import { Button, type Row } from "@/lib/rows";

export function ${name}({ rows, busy }: { rows: Row[]; busy: boolean }) {
  const canChange = hasAccess("${first}");
  const canShare = useCan({ token: "${second}" });
  if (!rows.length) return <p>Nothing here yet.</p>;
  return (
    <section>
      {canChange && !busy && <Button label="Change" />}
      <Button label="Share" disabled={!canShare} />
      {rows.map((row) => (hasAccess("${third}") ? <Button key={row.owner} label={row.owner} /> : null))}
    </section>
  );
}
${filler(name, 10)}`;

const pageFile = (name, panel, token) => `import { hasAccess } from "@/lib/access";
import type { Row } from "@/lib/rows";
import { ${panel} } from "./${panel}";

export default function ${name}({ rows }: { rows: Row[] }) {
  if (!hasAccess("${token}")) return null;
  return <${panel} rows={rows} busy={false} />;
}
${filler(name, 10)}`;

const SHARED = {
  "rbac-lens.json": { catalog: "permissions/catalog.json", roles: "permissions/roles.json" },
  "package.json": { name: "generated-app", private: true },
  "tsconfig.json": {
    compilerOptions: { strict: true, jsx: "preserve", module: "preserve", target: "es2022", noEmit: true, paths: { "@/*": ["./src/*"] } },
  },
  "src/lib/access.ts": `export declare function hasAccess(token: string): boolean;
export const useCan = ({ token }: { token: string }) => hasAccess(token);\n`,
  "src/lib/rows.tsx": `export interface Row { owner: string; amount: number; status: "open" | "paid" }
export const Button = ({ label, disabled }: { label: string; disabled?: boolean }) => <button disabled={disabled}>{label}</button>;\n`,
};

/** Writes a React app, the same for the same size. Files have about 5 kB, and one in ten holds checks. */
export function generateApp(root, size) {
  const write = (name, content) => {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), typeof content === "string" ? content : JSON.stringify(content, null, 2));
  };
  for (const [name, content] of Object.entries(SHARED)) write(name, content);
  const tokens = Array.from({ length: size.tokens }, (_, index) => tokenOf(index));
  write("permissions/catalog.json", { tokens: Object.fromEntries(tokens.map((token) => [token, `Unlocks ${token}.`])) });
  write("permissions/roles.json", { roles: rolesOf(size) });

  for (let index = 0; index < size.files - 2; index++) {
    const [feature, at] = [Math.floor(index / FILES_IN_FEATURE), index % FILES_IN_FEATURE];
    const folder = `src/area-${Math.floor(feature / 20)}/feature-${feature}`;
    const token = (offset) => tokens[(feature * 10 + offset) % tokens.length];
    const actions = [1, 2, 3].map((offset) => token(1 + ((Math.floor((feature * 10) / tokens.length) * 3 + offset) % 9)));
    if (at === 0) write(`${folder}/Panel${feature}.tsx`, panelFile(`Panel${feature}`, actions));
    else if (at === 1) write(`${folder}/Page${feature}.tsx`, pageFile(`Page${feature}`, `Panel${feature}`, token(0)));
    else write(`${folder}/totals-${at}.ts`, plainFile(`Feature${feature}Part${at}`));
  }
  return root;
}
