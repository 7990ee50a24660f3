import type { Check } from "../../policy/config/types.ts";
import type { Role } from "../../policy/definitions/roles.ts";
import type { TokenSet } from "../../policy/definitions/token-set.ts";
import { type Asking, formulaOfChecks } from "../guards/check-formulas.ts";
import { anyOf, constant, type Formula, ifElse, replacePermissions, TRUE, unresolved } from "../../logic/formula.ts";
import { Viewer } from "../guards/viewer.ts";
import type { Place } from "../../base/place.ts";
import type { Project } from "../../project/project.ts";
import { lastName } from "../../syntax/ast.ts";
import { namesIn } from "../../syntax/scope.ts";
import { ITEM_CALLBACKS } from "../../eval/builtins.ts";
import { equals } from "../../eval/conditions.ts";
import type { Frame } from "../../eval/frame.ts";
import { member, memberAt } from "../../eval/objects.ts";
import {
  branchesOf,
  foldChoices,
  isNothing,
  list,
  literal,
  type Plain,
  type Primitive,
  stringIn,
  type Unknown,
  type Value,
} from "../../eval/value.ts";
import type { CheckQuestion, ListOptions, Part } from "../../policy/presets/check-model.ts";

/** One of a list, such as a member in a table, is not the viewer. */
function isListed(subject: Unknown, frame: Frame | undefined): boolean {
  if (!frame?.fn) return false;
  const { parent, params } = frame.fn;
  const isForItems = parent?.type === "CallExpression" && ITEM_CALLBACKS.has(lastName(parent.callee) ?? "");
  const isItem = isForItems && [...namesIn(params[0] ?? null)].some(({ name }) => subject.names.some(([root]) => root === name));
  return isItem || isListed(subject, frame.outer);
}

/** Answers a model's questions from the project's checks. */
export class Question implements CheckQuestion {
  readonly check: Check;
  readonly set: TokenSet;
  readonly project: Project;
  readonly frame: Frame;
  readonly at: Place;
  readonly asking: Asking;
  private readonly checks: Check[];

  constructor(checks: Check[], asking: Asking, project: Project) {
    this.checks = checks;
    this.check = checks[0]!;
    this.set = project.set(this.check.set);
    this.project = project;
    this.asking = asking;
    this.frame = asking.frame;
    this.at = asking.at;
  }

  get node(): Asking["node"] {
    return this.asking.node;
  }

  get input(): Value {
    return this.asking.given;
  }

  isMentioned(word: string): boolean {
    return this.project.mentions.of(word).length > 0;
  }

  value(path: string): Value {
    return memberAt(this.asking.given, path.split("."), this.frame);
  }

  is(path: string, expected: Primitive): Formula {
    return equals(this.value(path), literal(expected, this.at), this.frame);
  }

  plainly(): Formula | undefined {
    return formulaOfChecks(
      this.checks.map((check) => ({ ...check, model: undefined })),
      this.asking,
      this.project,
    );
  }

  calling(checks: Check[], args: Value[], at: Place, frame: Frame): Formula | undefined {
    return formulaOfChecks(checks, { given: list(args, at), frame, at, context: `${at.file} ${at.start}` }, this.project);
  }

  tokens(value: Value, options: ListOptions = {}): Formula {
    return this.ask("token", value, options);
  }

  roles(value: Value, options: ListOptions = {}): Formula {
    return this.ask("role", value, options);
  }

  isOneOf(roles: Role[], at = this.at): Formula {
    return anyOf(roles.map(({ name }) => this.roles(literal(name, at))));
  }

  given(path: string, ask: (value: Plain) => Formula, otherwise: Formula = TRUE): Formula {
    return foldChoices(this.value(path), (value) => (isNothing(value) ? otherwise : ask(value)), ifElse);
  }

  about(whom: string | Value, passes: Formula): Formula {
    const ofSubject = (subject: Plain): Formula => {
      const named = subject.kind === "object" && !subject.get("permissions") ? member(subject, "role", this.frame) : subject;
      if (named.kind === "unknown" && isListed(named, this.frame))
        return this.doubt("it asks about one of a list, who may not be the viewer");
      const name = stringIn(named);
      if (name === undefined) return passes;
      const role = this.set.roles.get(name);
      const fixed = (held: boolean | undefined): Formula =>
        held === undefined ? this.doubt(`it asks about the role ${name}`) : constant(held);
      return replacePermissions(passes, (atom) => fixed(role && new Viewer(this.set, [role]).holds(atom)));
    };
    const subject = typeof whom === "string" ? this.value(whom) : whom;
    if (subject.kind !== "choice") return ofSubject(subject);
    // In `user?.role ?? "guest"`, the default is for a visitor without a role.
    return branchesOf(subject).every(({ kind }) => kind === "literal") ? this.doubt("it asks about one of several roles") : passes;
  }

  doubt(reason: string): Formula {
    return unresolved(reason, this.at, `${this.frame.id} ${this.at.start} ${reason}`);
  }

  other(name: string): Unknown {
    return { kind: "unknown", key: `${this.frame.id}@${this.at.start}-${this.at.end} ${name}`, at: this.at, names: [] };
  }

  /** Undefined for a prop or argument that the gate treats like any other. */
  part(keys: string[], passes: Formula): Part | undefined {
    const parts = Object.entries(this.check.model?.parts ?? {});
    const [path, model] = parts.find(([written]) => written.split(".").every((key, index) => key === keys[index])) ?? [];
    return model?.(passes, this, keys.slice(path!.split(".").length));
  }

  private ask(asks: Check["asks"], given: Value, { any = constant(false), empty }: ListOptions): Formula {
    const bySet = [...new Map(this.checks.map((check) => [check.set, check])).values()];
    const inMode = (list: Check["list"]): Formula => {
      const bare = bySet.map((check): Check => ({
        ...check,
        asks,
        list,
        empty,
        path: [],
        mode: undefined,
        negated: undefined,
        model: undefined,
        read: undefined,
      }));
      return formulaOfChecks(bare, { ...this.asking, given }, this.project) ?? this.doubt(`it is given no ${asks}`);
    };
    if (any.kind === "constant") return inMode(any.value ? "any" : "all");
    return given.kind === "literal" ? inMode("all") : ifElse(any, inMode("any"), inMode("all"));
  }
}
