import { asHeld } from "../../checks/role-expressions.ts";
import { remember } from "../../base/memo.ts";
import type { Project } from "../../project/project.ts";
import { lastName, memberName, type Node } from "../../syntax/ast.ts";
import { endsWith, trace } from "../../syntax/trace.ts";
import type { Frame } from "../../eval/frame.ts";
import { branchesOf, literal, type Unknown, type Value } from "../../eval/value.ts";

/** Holders whose role may be the viewer's, although the config does not say so. A chat message's is not. */
const MAY_BE_VIEWER = /user|session|auth|^me$|viewer|profile|member|account|claims|jwt|token|identity|principal|^props$|^this$|\(\)$/i;

const roleNames = new WeakMap<Project["sets"], Set<string>>();

/** Tells the current user's role from other values. */
export class RoleValues {
  private readonly expressions: string[][];
  private readonly lastWords: Set<string>;
  private readonly names: Set<string>;

  constructor({ sets }: Project) {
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
    // An enum of roles often comes from generated code that is not in the repository.
    const isRoleEnum =
      value.kind === "unknown" &&
      node.type === "MemberExpression" &&
      /^[A-Z]\w*$/.test(lastName(node.object) ?? "") &&
      /role/i.test(lastName(node.object)!);
    return isRoleEnum && this.names.has(memberName(node) ?? "") ? literal(memberName(node), frame.module.place(node)) : undefined;
  }

  /** Why a value may be the viewer's role, if it may. */
  doubts({ names }: Unknown, compared?: string): string | undefined {
    if (!this.names.size) return undefined;
    const reason = "it may be the viewer's role or someone else's; roleExpressions in the config can say";
    if (names.some((name) => endsWith(asHeld(name), ["user", "role"]))) return reason;
    if (compared === undefined || !this.names.has(compared)) return undefined;
    const dotted = names.filter((name) => name.length > 1 && name.at(-1) !== "current" && name.at(-1) !== "value");
    const isRole = (name: string[]): boolean =>
      /roles?(\(\))?$/i.test(name.at(-1)!) && (name.length < 2 || MAY_BE_VIEWER.test(name.at(-2)!) || name.at(-1) !== "role");
    return (dotted.length ? dotted : names).some(isRole) ? reason : undefined;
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
