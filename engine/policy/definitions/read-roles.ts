import { groupBy, remember } from "../../base/memo.ts";
import { didYouMean } from "../../base/nearest.ts";
import { InputError } from "../../base/place.ts";
import { quote } from "../../base/wording.ts";
import { argumentsOf } from "../../eval/calls.ts";
import { type Entry, type ObjectValue, stringIn, type Value } from "../../eval/value.ts";
import { isCode, isTable } from "../../files/paths.ts";
import { lastName } from "../../syntax/ast.ts";
import { docCommentAt } from "./doc-comment.ts";
import { numberedRole } from "./numbered-roles.ts";
import { isNumbered } from "./numbered-tokens.ts";
import type { SourceContext } from "./read-catalog.ts";
import { asRoleName } from "./role-enums.ts";
import { tableOf } from "./role-function.ts";
import { entriesIn, fieldOf, itemsIn, keysIn, namesIn, pairsIn, partsOf, rowsIn, settled } from "./settled.ts";
import type { Named, RoleEntry } from "./types.ts";
import { isOn, isRowOn } from "./yes-no.ts";

const ROLE_KEYS = ["description", "extends", "grants"];

const nameOnly = (named: Named): RoleEntry => ({ ...named, extends: [], grants: [], complete: false });
const bare = (named: Named): RoleEntry => ({ ...nameOnly(named), isBare: true });
const numberIn = (value: Value): number | undefined =>
  value.kind === "literal" && typeof value.value === "number" ? value.value : undefined;

/** The roles of one source, in any of the shapes that docs/configuration.md lists. */
export function readRoles(value: Value, context: SourceContext): RoleEntry[] {
  const { source, problems } = context;
  const table = value.kind === "function" ? tableOf(value, context.named) : settled(value);
  const outer = isNumbered(source) && context.numbered ? settled(context.numbered.named(table)) : table;
  const inner = outer.kind === "object" ? outer.get("roles") : undefined;
  if (isTable(source.file)) {
    const roles = source.role ? fromRows(outer, source.role, context) : fromMatrix(source.selector.length ? outer : inner, context);
    return withSlipsDoubted(roles, context);
  }
  const isWrapper =
    inner && (inner.kind !== "list" || (outer as ObjectValue).entries().every(({ key }) => /^(roles|tokens|\$schema)$/.test(key)));
  const whole = isWrapper ? settled(inner) : outer;
  if (source.role) return fromRows(whole, source.role, context);
  if (source.read === "holders") return fromHolders(whole, context);

  if (whole.kind === "list") {
    const row = whole.items.find((item) => item.value.kind === "object")?.value;
    if (row)
      throw new InputError('This list holds rows. Name their fields, as in { "from": "…", "role": "name", "token": "grants" }.', row.at);
    return itemsIn(whole)
      .flatMap((item) => holdersIn(item, context))
      .map(bare);
  }
  if (whole.kind !== "object") throw new InputError("Roles must be an object that gives each role its grants.", whole.at);
  const entries = entriesIn(whole);
  // A table of ranks or labels has the names as its keys.
  if (source.read === "keys" && entries.every((entry) => entry.value().kind === "literal"))
    return entries.map((entry) => bare(roleOfKey(entry, context)));
  if (entries.every((entry) => numberIn(entry.value()) !== undefined))
    return entries.map(({ key, at, value: read }) => ({ ...bare({ name: key, place: at }), value: numberIn(read()) }));
  // An enum of role names says who there is, but not what they hold.
  const isName = ({ value: read }: Entry): boolean =>
    /^[^*!]+$/.test(stringIn(read()) ?? "") && !stringIn(read())!.includes(context.separator);
  if (isCode(whole.at.file) && entries.every(isName)) return entries.flatMap((entry) => namesIn(entry.value(), "", problems)).map(bare);
  return entries.map((entry) => fromKey(entry, context));
}

/** A role that a package's `newRole(…)` makes holds what that is given, where it is given just one list or object. */
function givenToFactory(value: Value): Value {
  const { node, frame } = (value.kind === "unknown" && value.call) || {};
  const isFactory =
    (node?.type === "CallExpression" || node?.type === "NewExpression") &&
    /^(new|create|define|make)?Role$/i.test(lastName(node.callee) ?? "");
  const [given, other] = isFactory ? argumentsOf(node, frame!).filter(({ kind }) => kind !== "literal") : [];
  return given && !other ? given : value;
}

/** In `{ [Role.Admin]: … }` the key may be a number. */
const roleOfKey = ({ key, at }: Entry, { files }: SourceContext): Named =>
  /^\d+$/.test(key) && isCode(at.file) ? numberedRole(Number(key), at, files) : { name: key, place: at };

/** People type a table's names again in each row, and a slip would split one role's grants between two. */
function withSlipsDoubted(roles: RoleEntry[], { problems }: SourceContext): RoleEntry[] {
  const alike = groupBy(roles, ({ name }) => name.normalize("NFKC").toLowerCase().replace(/\.$/, ""));
  const slips = [...alike.values()].filter((group) => group.length > 1);
  for (const [first, second] of slips)
    problems.push({
      message: `The role ${quote(second!.name)} is also written ${quote(first!.name)}. Spell it one way.`,
      place: second!.place,
    });
  return roles.map((role) => (slips.some((group) => group.includes(role)) ? { ...role, complete: false } : role));
}

function fromMatrix(matrix: Value | undefined, context: SourceContext): RoleEntry[] {
  const { source } = context;
  if (matrix?.kind !== "object")
    throw new InputError(
      'This file has no column for any role. For a row for each grant, name its columns in "role" and "token".',
      source.place,
    );
  return entriesIn(matrix).map((entry) => fromKey(entry, { ...context, source: { ...source, read: "keys" } }));
}

function fromKey(entry: Entry, context: SourceContext): RoleEntry {
  const { key, at, value: read } = entry;
  const { source, problems, files } = context;
  const before = problems.length;
  const value = settled(givenToFactory(read()));
  const role: RoleEntry = { ...roleOfKey(entry, context), extends: [], grants: [], complete: true };
  if (isCode(at.file)) role.description = docCommentAt(files.text(at.file), at.start).description;

  if (value.kind === "list" && source.read === "pairs") role.grants = itemsIn(value).flatMap((row) => grantsOfRow(settled(row), context));
  else if (value.kind === "list") role.grants = namesIn(value, "A grant", problems);
  else if (value.kind !== "object")
    problems.push({ message: `The role ${quote(key)} must be a list of grants or an object.`, place: value.at });
  else if (source.read === "pairs" || source.read === "keys") {
    role.withheld = [];
    for (const { value: beside, ...named } of source.read === "keys" ? keysIn(value) : pairsIn(value, context.separator, problems)) {
      (!beside || isOn(settled(beside), problems) ? role.grants : role.withheld).push(named);
    }
  } else if (source.read === "values") role.grants = entriesIn(value).flatMap((entry) => namesIn(entry.value(), "A grant", problems));
  else {
    const grants = source.token ? fieldOf(value, source.token) : (value.get("grants") ?? value.get("permissions"));
    const parents = value.get("extends") ?? value.get("inherits");
    role.description = stringIn(fieldOf(value, source.description ?? "description")) ?? role.description;
    role.grants = namesIn(grants, "A grant", problems);
    role.extends = namesIn(parents, "A role's name", problems);
    for (const field of entriesIn(value).filter((other) => !ROLE_KEYS.includes(other.key))) {
      // A mistyped key may hide denies, and so may any list that we would pass over.
      const hint = didYouMean(field.key, ROLE_KEYS);
      const isUsed = field.value() === grants || field.value() === parents || field.key === source.token;
      if (isUsed || !(hint || (!grants && !parents) || (field.value().kind === "list" && !isCode(at.file) && !source.token))) continue;
      problems.push({
        message: `Unknown key ${quote(field.key)} in a role.${hint || ` The keys are ${ROLE_KEYS.join(", ")}.`}`,
        place: field.at,
      });
    }
  }
  return { ...role, complete: problems.length === before };
}

/** `{ resource, actions }`. Any other key may be a condition or a deny, which we must not pass over. */
function grantsOfRow(row: Value, { separator, problems }: SourceContext): Named[] {
  if (row.kind !== "object") return namesIn(row, "A grant", problems);
  const [resources, actions] = [row.get("resource") ?? row.get("subject"), row.get("actions") ?? row.get("action")];
  if (!resources || !actions || entriesIn(row).length > 2)
    problems.push({ message: 'A row of grants needs just "resource" and "actions".', place: row.at });
  const operations = namesIn(actions, "An action", problems);
  return namesIn(resources, "A resource", problems).flatMap((resource) =>
    operations.map(({ name, place }) => ({ name: resource.name + separator + name, place })),
  );
}

/** A comma may be part of a grant, as in `printer:print,query`, so a cell is split only into whole ones. */
function grantsInCell(cell: Named, separator: string): Named[] {
  const parts = partsOf(cell);
  return parts.length > 1 && parts.every(({ name }) => name.includes(separator)) ? parts : [cell];
}

/** A field that is called so holds one role, whatever is in its name. */
const OWN_NAME = /(^|\.|^role[ _]?)(name|id|key|slug|title|label)$/i;

function fromRows(rows: Value, field: string, { source, separator, problems }: SourceContext): RoleEntry[] {
  const all = rowsIn(rows);
  const missing = [field, source.token].find((name) => name && all.length && all.every((row) => !fieldOf(row, name)));
  if (missing) throw new InputError(`No row has the field ${quote(missing)}.`, source.place);
  const roles = new Map<string, RoleEntry>();
  for (const row of all) {
    const before = problems.length;
    const names = fieldOf(row, field);
    const cells = source.token ? namesIn(fieldOf(row, source.token), "A grant", problems) : [];
    const grants = cells.flatMap((cell) => grantsInCell(cell, separator));
    const allows = row.kind !== "object" || !grants.length || isRowOn(row, problems, [field, source.token, source.description]);
    for (const named of namesIn(names, "A role's name", problems).flatMap((cell) => (OWN_NAME.test(field) ? cell : partsOf(cell)))) {
      const role = remember(roles, named.name, () => ({
        ...nameOnly(named),
        withheld: [],
        complete: !!source.token,
        isBare: !source.token,
      }));
      for (const grant of grants) (allows ? role.grants : role.withheld!).push(grant);
      if (problems.length > before) role.complete = false;
      if (source.description && names?.kind !== "list") role.description ??= stringIn(fieldOf(row, source.description));
    }
  }
  return [...roles.values()];
}

function holdersIn(value: Value, { files, problems }: SourceContext): Named[] {
  const number = isCode(value.at.file) ? numberIn(value) : undefined;
  return number === undefined ? namesIn(asRoleName(value), "A role's name", problems) : [numberedRole(number, value.at, files)];
}

/** `{ token: [roles] }`. */
function fromHolders(table: Value, context: SourceContext): RoleEntry[] {
  const { problems, separator } = context;
  if (table.kind !== "object") throw new InputError('"read": "holders" needs an object that gives each token its roles.', table.at);
  const before = problems.length;
  const roles = new Map<string, RoleEntry>();
  // The table may have a level for resources and one for actions.
  const rows = entriesIn(table).flatMap((entry) => {
    const inner = entry.value();
    return inner.kind === "object" ? entriesIn(inner).map((action) => ({ ...action, key: entry.key + separator + action.key })) : entry;
  });
  for (const { key, at, value: read } of rows) {
    const holders = read();
    const names = (holders.kind === "list" ? itemsIn(holders) : [holders]).flatMap((holder) => holdersIn(holder, context));
    for (const named of names.flatMap((name) => ("value" in name ? name : partsOf(name))))
      remember(roles, named.name, () => nameOnly(named)).grants.push({ name: key, place: at });
  }
  return [...roles.values()].map((role) => ({ ...role, complete: problems.length === before }));
}
