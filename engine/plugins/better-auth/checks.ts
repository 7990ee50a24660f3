import { paired, tokensOfStatement } from "../../checks/pairs.ts";
import { finalEntries } from "../../eval/builtins.ts";
import { equals } from "../../eval/conditions.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { member } from "../../eval/objects.ts";
import { promiseOf } from "../../eval/promises.ts";
import {
  booleanOf,
  choice,
  type Entry,
  foldChoices,
  isNothing,
  list,
  literal,
  type Plain,
  stringIn,
  type Value,
} from "../../eval/value.ts";
import { readLooseJson } from "../../files/json.ts";
import { dirname, foldersUp, join } from "../../files/paths.ts";
import { allOf, and, anyOf, constant, FALSE, type Formula, ifElse, replacePermissions, TRUE } from "../../logic/formula.ts";
import type { PresetCheck } from "../../policy/config/types.ts";
import type { CheckModel, CheckQuestion } from "../../policy/presets/check-model.ts";
import { isForeign, isOwnFunction } from "../../policy/presets/origins.ts";
import { record } from "../../policy/presets/record.ts";
import { isCallee, parentOf, rewrap, stringOf, unwrap } from "../../syntax/ast.ts";
import type { PluginName } from "./access.ts";

/** The detail of a token that the server is asked for. */
export const ON_SERVER = "server";

/** When a role satisfies `{ resource: [actions] }`. A request that names nothing is refused. */
function satisfies(request: Value, anyResource: Formula, question: CheckQuestion): Formula {
  const { frame, at } = question;
  const ofEntry = ({ key, at: place, value }: Entry): Formula =>
    foldChoices(
      value(),
      (asked) => {
        const [actions, connector] = asked.kind === "object" ? ["actions", "connector"].map((name) => member(asked, name, frame)) : [asked];
        if (actions!.kind === "literal") return FALSE;
        const any = connector && equals(connector, literal("OR", at), frame);
        return question.tokens(paired(literal(key, place), actions!, frame), { any, empty: false });
      },
      ifElse,
    );
  const ofPlain = (object: Plain): Formula => {
    if (object.kind === "literal") return FALSE;
    if (object.kind !== "object" || object.rest())
      return question.tokens(tokensOfStatement(object, frame), { any: anyResource, empty: false });
    const parts = finalEntries(object.entries()).map(ofEntry);
    return parts.length ? ifElse(anyResource, anyOf(parts), allOf(parts)) : FALSE;
  };
  return foldChoices(request, ofPlain, ifElse);
}

/** Whether the nearest package.json that names better-auth asks for a version before 1.5. */
function readsSingular({ frame: { module, evaluator } }: CheckQuestion): boolean {
  const ranges = [...foldersUp(dirname(module.file))].flatMap((folder) => {
    const manifest = readLooseJson<Record<string, Record<string, string>>>(evaluator.reading.files, join(folder, "package.json"));
    return manifest?.dependencies?.["better-auth"] ?? manifest?.devDependencies?.["better-auth"] ?? [];
  });
  return /^[~^]?(0|1\.[0-4])(\.|$)/.test(String(ranges[0]));
}

/** `body` is the path of the object that holds `permissions`, and perhaps `role` or `userId`. */
function ofBody(body: string, isOnServer: boolean, question: CheckQuestion): Formula {
  const [plural, singular] = [question.value(`${body}.permissions`), question.value(`${body}.permission`)];
  const isSingular = isNothing(plural) && !isNothing(singular);
  const isRead = !isSingular || readsSingular(question);
  const asked = and(
    satisfies(isSingular ? singular : plural, FALSE, question),
    isRead ? TRUE : question.doubt('better-auth reads "permission" only before 1.5: write "permissions"'),
  );
  const passes = isOnServer ? replacePermissions(asked, (atom) => (atom.kind === "token" ? { ...atom, detail: ON_SERVER } : atom)) : asked;
  // Where a request carries a session, the server asks about its user, whomever the body names.
  if (isOnServer && (body === "0" || !isNothing(question.value("0.headers")))) return passes;
  const userId = question.value(`${body}.userId`);
  return question.about(`${body}.role`, userId.kind === "unknown" ? question.about(userId, passes) : passes);
}

const outcomeOf = (passes: Formula, { at }: CheckQuestion): Value =>
  record({ success: booleanOf(passes, at), error: literal(null, at) }, at);

const RESULTS: Record<string, CheckModel["result"]> = {
  api: (passes, question) => promiseOf(() => outcomeOf(passes, question), question.at, question.frame),
  client: (passes, question) =>
    promiseOf(
      () => record({ data: outcomeOf(passes, question), error: literal(null, question.at) }, question.at),
      question.at,
      question.frame,
    ),
};

const fits: CheckModel["fits"] = (_callee, traced, _module, reading) =>
  !traced.home?.node && !isForeign(traced, ["better-auth", "@better-auth/"], reading);

function requests(call: string, body: string, result?: CheckModel["result"]): PresetCheck[] {
  const model: CheckModel = { fits, result, passes: (question) => ofBody(body, !!result, question) };
  return ["permissions", "permission"].map((key) => ({ call, token: `${body}.${key}`, read: "pairs", model }));
}

export const checksOf = (plugin: PluginName): PresetCheck[] => [
  ...requests(`${plugin}.checkRolePermission`, "0"),
  { call: `${plugin}.checkRolePermission`, role: "0.role", effect: "none", model: { fits } },
  ...requests(`${plugin}.hasPermission`, "0", RESULTS.client),
  ...requests(plugin === "admin" ? "api.userHasPermission" : "api.hasPermission", "0.body", RESULTS.api),
];

/** A role that the code names outright gives one answer, whoever looks. */
function byStatements(passes: Formula, { node, frame }: CheckQuestion): Formula {
  const callee = node && unwrap(node.callee);
  const role = callee?.type === "MemberExpression" ? evaluate(callee.object, frame) : undefined;
  const statements = role?.kind === "object" ? role.get("statements") : undefined;
  if (statements?.kind !== "object" || statements.rest()) return passes;
  return replacePermissions(passes, (atom) => {
    if (atom.kind !== "token") return atom;
    const [resource = "", ...action] = atom.token.split(":");
    const granted = statements.get(resource) ?? list([], atom.at);
    const isListed = granted.kind === "list" && granted.items.every(({ value }) => stringIn(value) !== undefined);
    return isListed ? anyOf(granted.items.map(({ value, when }) => and(when, constant(stringIn(value) === action.join(":"))))) : atom;
  });
}

export const AUTHORIZE: PresetCheck = {
  call: "authorize",
  read: "pairs",
  model: {
    mark: /\.authorize\b/,
    fits(callee, traced, module, reading) {
      const call = isCallee(callee) && unwrap(callee).type === "MemberExpression" ? parentOf(rewrap(callee)) : undefined;
      const [request] = call?.type === "CallExpression" ? call.arguments : [];
      const isOfRole = /\bsuccess\b/.test(module.text) || traced.names.some((name) => /role|Ac\b/i.test(name.join()));
      const isOurs = !isOwnFunction(traced, reading) && !isForeign(traced, ["better-auth"], reading);
      return !!request && stringOf(request) === undefined && isOfRole && isOurs;
    },
    passes: (question) => byStatements(satisfies(question.value("0"), question.is("1", "OR"), question), question),
    result: (passes, question) =>
      record(
        {
          success: booleanOf(passes, question.at),
          error: choice(passes, literal(undefined, question.at), { ...question.other("error"), isTruthy: true }),
        },
        question.at,
      ),
  },
};
