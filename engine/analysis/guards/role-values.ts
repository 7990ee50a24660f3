import { asHeld } from "../../checks/role-expressions.ts";
import { remember } from "../../base/memo.ts";
import type { Project } from "../../project/project.ts";
import { lastName, memberName, type Node } from "../../syntax/ast.ts";
import { endsWith, trace } from "../../syntax/trace.ts";
import type { Frame } from "../../eval/frame.ts";
import { branchesOf, literal, type Unknown, type Value } from "../../eval/value.ts";
import { setOfCheckedRole } from "./viewer-roles.ts";

const roleNames = new WeakMap<Project["sets"], Set<string>>();

/** Tells the current user's role from other values. */
export class RoleValues {
  private readonly project: Project;
  private readonly expressions: string[][];
  private readonly lastWords: Set<string>;
  private readonly names: Set<string>;

  constructor(project: Project) {
    const { sets } = project;
    this.project = project;
    this.expressions = sets.flatMap((set) => set.config.roleExpressions);
    this.lastWords = new Set(this.expressions.map((tail) => tail.at(-1)!));
    this.names = remember(roleNames, sets, () => new Set(sets.flatMap((set) => [...set.roles.keys()])));
  }

  named(node: Node, frame: Frame, value: Value): Value | undefined {
    const word = lastName(node) ?? "";
    // In `const role = session.user.role ?? "guest"` the value is already right, and must keep its default.
    const written =
      this.lastWords.has(word) && !branchesOf(value).some(({ kind }) => kind === "role") ? trace(node, frame.module).names : [];
    if ([...written, ...(value.kind === "unknown" ? value.names : [])].some((name) => this.isExpression(name)))
      return { kind: "role", at: frame.module.place(node) };
    const set = value.kind === "unknown" && frame.evaluator.semantics.project ? setOfCheckedRole(value, this.project) : undefined;
    if (set) return { kind: "role", at: frame.module.place(node), set };
    // An enum of roles often comes from generated code that is not in the repository.
    const isRoleEnum =
      value.kind === "unknown" &&
      node.type === "MemberExpression" &&
      /^[A-Z]\w*$/.test(lastName(node.object) ?? "") &&
      /role/i.test(lastName(node.object)!);
    return isRoleEnum && this.names.has(memberName(node) ?? "") ? literal(memberName(node), frame.module.place(node)) : undefined;
  }

  /** Why a value may be the viewer's role, if it may. */
  doubts({ names, isItem, parameter, read }: Unknown, compared?: string): string | undefined {
    if (!this.names.size || isItem) return undefined;
    const reason = "it may be the viewer's role or someone else's; roleExpressions in the config can say";
    if (names.some((name) => endsWith(asHeld(name), ["user", "role"]))) return reason;
    if (compared === undefined || !this.names.has(compared)) return undefined;
    // Like an item of a list, a row that a table hands to a cell, and what a form keeps are not the viewer.
    const isRow = !!parameter && !parameter.frame.isGeneric && !!parameter.frame.outer?.fn && parameter.path.length > 1;
    if (
      isRow ||
      names.some((name) => name.includes("original")) ||
      (read && !read.cell.parametersOf && !read.cell.isChannel && !read.path.length)
    )
      return undefined;
    const dotted = names.filter((name) => name.length > 1 && name.at(-1) !== "current" && name.at(-1) !== "value");
    return (dotted.length ? dotted : names).some((name) => /roles?(\(\))?$/i.test(name.at(-1)!)) ? reason : undefined;
  }

  /** For `roles.includes("admin")` and `hasRole("admin")`, where the config knows neither. */
  doubtsCall({ names }: Unknown, args: Value[]): boolean {
    const strings = args.flatMap((arg) => (arg.kind === "list" ? arg.items.map((item) => item.value) : arg));
    const namesRole = strings.some((arg) => arg.kind === "literal" && this.names.has(String(arg.value)));
    return (
      namesRole && names.some((name) => name.slice(-2).some((word) => /role/i.test(word) && !/^(set|on|update|change|assign)/.test(word)))
    );
  }

  private isExpression(name: string[]): boolean {
    return this.lastWords.has(name.at(-1)!) && this.expressions.some((tail) => endsWith(name, tail) || endsWith(asHeld(name), tail));
  }
}
