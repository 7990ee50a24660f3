import { remember } from "../../base/memo.ts";
import { camelCase, wordsOf } from "../../base/wording.ts";
import { isIdiom } from "../../syntax/idioms.ts";

/* What names and strings suggest. These only pick what to look at: a guess counts once the code bears it out. */

/** The same few names are tested again and again. */
const spellings = new Map<string, string>();
const MAX_SPELLINGS = 100_000;

/** `useHasAPIKey` and `USE_HAS_API_KEY` both give `use has api key`. */
export function spelledOut(name: string): string {
  if (spellings.size > MAX_SPELLINGS) spellings.clear();
  return remember(spellings, name, () => wordsOf(name.replace(/(?<=[aA]uth)Z/g, "z").replace(/[A-Z](?=[A-Z][a-z])/g, "$& ")).trim());
}

const test = (pattern: string): ((name: string) => boolean) => {
  const expression = new RegExp(pattern);
  return (name) => expression.test(spelledOut(name));
};

const SURE = "permissions?|permis?|perms?|privileges?|authority|authorities|rbac|acls?|authz|abilit(?:y|ies)";
const LIKELY = "scopes?|access|rights|capabilit(?:y|ies)|grants?|polic(?:y|ies)|authori[sz](?:ed?|ation)|auths?";
const VERBS = "can|cannot|allows?|allowed|permits?|permitted|granted|denies|denied|gate|guard|protect(?:ed)?|restricted";

/** A quick test of raw text that lets through all that `suggestsTokens`, `suggestsCheck` and `suggestsRoles` accept. */
export const HINT =
  "perm|privileg|authori|rbac|acl|abilit|scope|access|rights|polic|auth|grant|role|can|allow|deni|gate|guard|protect|restrict|admin|superuser|staff";

export const namesPermissions = test(`\\b(${SURE})\\b`);
export const suggestsTokens = test(`\\b(${SURE}|${LIKELY})\\b`);
export const suggestsRoles = test("\\broles?\\b");
export const isAbout = (name: string): boolean => suggestsTokens(name) || suggestsRoles(name);
export const endsInTokensOrRoles = test(`\\b(${SURE}|scopes?|rights|capabilities|roles?)( (enum|types?|keys?|names?|list|map|values))?$`);
export const suggestsCheck = test(`\\b(${SURE}|${LIKELY}|${VERBS})\\b`);

/** A name that hardly anything but a permission check has. */
export const namesCheck = test(
  `\\b(${SURE})\\b|^(use |user )?can( (any|all|do|access))?$|\\b(has|check|require|assert) (\\w+ )?(access|auth|scopes?|rights?)\\b|^(access gate|authorize|is (allowed|granted))$`,
);

/** A name that reads as a yes-or-no question. */
export const asksQuestion = test(
  `\\b(has|have|can|may|is|allows|allowed|permits|permitted|granted)\\b|^(use|check) (\\w+ )?(${SURE}|access|auth)$|^check$`,
);
export const handlesData = test(
  "^(on |handle |use )?(get|set|update|add|create|remove|delete|register|toggle|grant|revoke|save|load|fetch|find|format|map|render|build|make|parse|change|assign|select|invite|edit|send|list|filter|count|request|apply)\\b",
);
export const isNegative = test("\\b(cannot|cant|not|no|lacks?|missing|without|denies|denied|forbidden|disallowed|unless|restricted)\\b");
export const demands = test("\\b(throw|assert|require[sd]?|ensure|enforce|authori[sz]e|verify|must|demand|check|guard|validate|fail)\\b");
export const namesGate = test(
  `^can$|\\b(gate|guard|protect(ed)?|restricted|authori[sz](ed|ation)|(${SURE}|access|auth)( (check|checker|wrapper|control|boundary|required))?)$`,
);
export const namesViewer = test("\\b(user|me|my|session|auth|viewer|profile|current|claims|ctx|req|store|use)\\b");
export const surelyNamesViewer = test(
  "\\b(me|my|self|viewer|session|auth|authed|authenticated|whoami|who am i|(signed|logged) in|claims|jwt|(current|active) (\\w+ )?(user|account|profile|staff|employee|membership))\\b|\\b(current|active) member$",
);
/** What a hook that is told no id most likely says of the viewer. */
export const mayNameViewer = test(
  "\\b(user|account|profile|membership|identity)\\b|^(use|get) (current |active )?(workspace|org\\w*|team|project|tenant|app|permissions?|access|authorization|rbac|roles?)( roles?| context| store)?$|^use is \\w+$",
);
export const namesPlace = test("^((current|active|selected) )?(team|workspace|org|organi[sz]ation|project|space|tenant)$");
export const isOfSomeoneElse = test(
  "\\b(users|members|messages?|invit\\w+|form|params|body|input|target|selected|other|new|edited|editing|row|item|original|author|assignee|creator|payload)\\b|^query$",
);
/** Whether a part of a dotted name only hands a value on. */
export const handsOn = (part: string): boolean => (["handsOn", "fetches"] as const).some((use) => isIdiom(use, part.replace("()", "")));
/** What a hook gives beside its data. */
export const isStatus = test(
  "^(is )?(loading|loaded|pending|fetching|fetched|ready|error|success|status|data|user|roles?|session|id|name|refetch)$|\\bloading\\b",
);

export const GRANTS = "permissions|perms|scopes|grants|rights|privileges|authorities|abilities|capabilities";
export const namesGrants = test(`\\b(${GRANTS})( list| set)?$|^(held|granted)$`);
export const namesFlags = test(
  `^(use |get )?((my|user|current|current user|effective|workspace|project|org|organization|team|member) )?(can|permission|policy|ability|acl|access|${GRANTS.replace("scopes|", "")})( flags| map| query)?$`,
);
export const namesRole = test("\\brole( name)?$");
export const namesRoleList = test("^((user|my|current) )?roles$|^current( \\w+)? user roles$");
const namesKind = test("^((user|account|access|member) )?(type|kind|level)$");
/** For the last part of a dotted name. */
export const endsInRole = (part: string): boolean =>
  part.endsWith("()") ? /^(use|get)\w*Role/.test(part) : namesRole(part) || namesRoleList(part) || namesKind(part);
export const namesFallback = test(
  "\\b(fallback|otherwise|else|denied|forbidden|unauthori[sz]ed|no (match|access|permission)|not (allowed|authori[sz]ed|permitted)|locked)\\b",
);
export const namesEverything = test("^$|\\b(all|any|everything|admin|root|super\\w*|full|wildcard|god|master|owner|sudo)\\b");
/** What a list that is named after permissions may hold instead of them. */
export const namesOtherList = test(
  "\\b(levels?|ranks?|hierarchy|priority|weights?|steps?|stages?|modes?|status|states?|tabs?|errors?|filters?|columns?|schema|providers?|methods?)\\b",
);
export const meansAny = test("\\b(any|some|one of|or)\\b");
export const meansAll = test("\\b(all|every|and)\\b");

export const isAction = test(
  "^(create|read|update|delete|view|edit|write|list|manage|add|remove|get|show|browse|destroy|publish|invite|export)( \\w+)?$",
);

export const namesFlag = test(
  "^(can|may|allow|has)\\b|\\b(create|read|update|delete|view|edit|write|manage|add|remove|publish|invite|export)\\b",
);

const namesUsualRole = test(
  "\\b(admin|administrator|superadmin|owner|member|viewer|editor|guest|manager|moderator|staff|reader|maintainer|superuser)\\b",
);

/** Spring and Symfony mark a role so. `ROLE_CREATE` is a token all the same. */
const isMarkedRole = (name: string): boolean => /^ROLE_[A-Z]/.test(name) && !namesFlag(name) && !isAction(name.slice("ROLE_".length));

export const isUsualRole = (name: string): boolean => namesUsualRole(name) || isMarkedRole(name);

/** Unlike `member:invite`, which only mentions a role. */
export const isRoleName = (value: string): boolean => isMarkedRole(value) || (namesUsualRole(value) && !isDistinctive(value));

/** A cluster's nodes and a chat's messages have roles too. */
export const mayNamePeoplesRoles = (name: string): boolean =>
  !subjectOf(name) ||
  /\b(users?|member\w*|account|staff|team|org\w*|workspace|project|tenant|app|system|invit\w+)\b/.test(spelledOut(name));

const GENERAL_WORD =
  /^(\w|all|map|list|enum|types?|roles?|resources?|actions?|tokens|catalog|index|descriptions|labels|constants|utils?|to|by|get|use)$/;

/** What is left of a name without the words for permissions: `project` for `projectScopes`. */
export function subjectOf(name: string): string {
  const words = spelledOut(name).split(" ");
  return camelCase(words.filter((word) => !suggestsTokens(word) && !GENERAL_WORD.test(word)).join("-"));
}

/** As in `edit articles`. */
const isPhrase = (text: string): boolean => /^[a-z]+( [a-z_-]+){1,2}$/.test(text) && isAction(text.split(" ")[0]!);

export const couldBeToken = (text: string): boolean =>
  isPhrase(text) || (text.length <= 120 && /^!?[\p{L}_*$@][\p{L}\d_*$@:./|#-]*$/u.test(text) && !/\/\/|[:./]$/.test(text));

export const isSegmented = (text: string): boolean => couldBeToken(text) && /[:./]/.test(text);

/** The tokens of a string such as `post:read,post:edit`, or else the string itself. */
export function tokensJoinedIn(text: string): string[] {
  const parts = text.split(/, ?/);
  return parts.every(isSegmented) ? parts : [text];
}

/** Unlike `read` or `admin`, it is unlikely to stand in code by chance. */
export const isDistinctive = (token: string): boolean => isPhrase(token) || /[^:./_-][:./_-]+[^:./_-]|[a-z][A-Z]/.test(token);
