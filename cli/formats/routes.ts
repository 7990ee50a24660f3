import {
  type Audience,
  audiencesOf,
  byMark,
  isEveryRole,
  markOf,
  type Marked,
  type Reach,
  type RouteAnswer,
  rowsOf,
  type Visitors,
} from "../../engine/api/answers.ts";
import { counted, groupBy } from "../../engine/api/base.ts";
import type { Project } from "../../engine/api/workspace.ts";
import { accessMark, colors, columns, plain, wrapped } from "../output.ts";

/** A longer table mostly repeats a few answers, so each of those is said once, above its routes. */
const MAX_TABLE_ROWS = 50;

export const audiencesIn = ({ roles }: Visitors, project: Project): Audience<Marked & RouteAnswer>[] =>
  audiencesOf(
    roles.map((answer) => ({ ...answer, mark: answer.permitted })),
    project,
  );

const cellOf = (answer: RouteAnswer): string => `${accessMark(answer.permitted)} ${answer.permitted}${markOf(answer)}`;

/** A line for each set that decides, in which roles with one answer stand together. */
function cellOfRoles(visitors: Visitors, project: Project): string {
  const lines = audiencesIn(visitors, project).map(({ set, rows }) => {
    const groups = byMark(rows).map(([mark, some]) => {
      const names = isEveryRole(some, rows)
        ? [`every role${some.map(markOf).find(Boolean) ?? ""}`]
        : some.map((row) => row.role + markOf(row));
      return `${accessMark(mark)} ${plain(names.join(", "))}`;
    });
    return `${set === undefined ? "" : colors.dim(plain(`${set}: `))}${groups.join("  ")}`;
  });
  return lines.join("\n");
}

interface Row {
  label: string;
  middleware: "runs" | "skipped" | "";
  signedOut: string;
  /** The roles, or without any, whoever is signed in. */
  users: string;
  /** No check or role test stands before it. */
  isOpen: boolean;
}

function table(rows: Row[], hasRoles: boolean): string[] {
  const hasMiddleware = rows.some(({ middleware }) => middleware);
  const head = ["route", ...(hasMiddleware ? ["middleware"] : []), "signed out", hasRoles ? "roles" : "signed in"];
  const cells = rows.map(({ label, middleware, signedOut, users }) => [
    label,
    ...(hasMiddleware ? [middleware === "runs" ? middleware : colors.dim(middleware)] : []),
    signedOut,
    users,
  ]);
  return columns([head.map(colors.bold), ...cells]);
}

/** The routes in which roles have a say come first, and the commonest answer first among them. */
function byAnswer(rows: Row[], hasRoles: boolean): string[] {
  const largestFirst = (groups: Map<string, Row[]>): [string, Row[]][] => [...groups].sort(([, a], [, b]) => b.length - a.length);
  const others = ({ signedOut, middleware }: Row): string => `signed out ${signedOut}${middleware && `, middleware ${middleware}`}`;
  return largestFirst(groupBy(rows, ({ users }) => users))
    .sort(([, a], [, b]) => Number(a[0]!.isOpen) - Number(b[0]!.isOpen))
    .flatMap(([users, own]) => [
      ...users.split("\n").flatMap((line) => wrapped(hasRoles ? "" : "signed in ", line, 2)),
      ...largestFirst(groupBy(own, others)).flatMap(([words, some]) => [
        `  ${words}  ${colors.dim(counted(some.length, "route"))}`,
        ...some.map(({ label }) => `    ${label}`),
      ]),
      "",
    ])
    .slice(0, -1);
}

/** The routes of one app. */
export function routeLines(routes: Reach[], project: Project): string[] {
  const hasRoles = routes[0]!.roles.length > 0;
  const rows = routes.flatMap((reach) =>
    rowsOf(reach).map(([label, visitors]): Row => ({
      label: plain(label),
      middleware: reach.middleware ? "runs" : reach.route?.app.middleware ? "skipped" : "",
      signedOut: cellOf(visitors.signedOut),
      users: hasRoles ? cellOfRoles(visitors, project) : cellOf(visitors.signedIn),
      isOpen: visitors.roles.every(({ permitted }) => permitted === "yes"),
    })),
  );
  return (rows.length > MAX_TABLE_ROWS ? byAnswer : table)(rows, hasRoles);
}
