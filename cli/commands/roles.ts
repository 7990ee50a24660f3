import { didYouMean, quote } from "../../engine/api/base.ts";
import type { Run } from "../command.ts";
import { UsageError } from "../context.ts";
import { colors, columns, plain, print, printJson } from "../output.ts";
import { reportBrokenRoles } from "../warnings.ts";

export const run: Run = (wanted, { format }, context) => {
  const project = context.project();
  const all = project.sets.flatMap((set) => [...set.roles.values()].map((role) => ({ set, role })));
  const names = all.map(({ role }) => role.name);
  const unknown = wanted.find((name) => !names.includes(name));
  if (unknown !== undefined) throw new UsageError(`Unknown role ${quote(unknown)}.${didYouMean(unknown, names)}`);
  const roles = all.filter(({ role }) => !wanted.length || wanted.includes(role.name));
  const status = reportBrokenRoles([project], context);

  if (format === "json") {
    const rows = roles.map(({ set, role }) => ({
      set: set.name,
      role: role.name,
      grants: role.grants.map(({ text }) => text),
      tokens: set.tokensOf(role).map(({ token }) => token),
    }));
    printJson({ roles: rows });
    return status;
  }
  if (!roles.length) print(['The config names no "roles".']);
  for (const [index, { set, role }] of roles.entries()) {
    const tokens = set.tokensOf(role);
    const inSet = project.sets.length > 1 ? ` in ${set.name}` : "";
    const grants = role.grants.map(({ text, role: owner }) => [
      `    ${plain(text)}`,
      owner === role.name ? "" : colors.dim(plain(`from ${owner}`)),
    ]);
    grants.push(...(role.conditional ?? []).map(({ name }) => [`    ${plain(name)}`, colors.dim("in some cases")]));
    print([
      ...(index ? [""] : []),
      `${colors.bold(plain(role.name))}${plain(inSet)}  ${colors.dim(plain(role.description ?? ""))}`.trimEnd(),
      `  Grants${role.complete ? "" : " (not all known)"}:${grants.length ? "" : " none"}`,
      ...columns(grants),
      `  Allows ${tokens.length} of ${set.catalog.tokens.size} tokens${tokens.length ? ":" : "."}`,
      ...columns(tokens.map(({ token, description = "" }) => [`    ${plain(token)}`, colors.dim(plain(description))])),
    ]);
  }
  return status;
};
