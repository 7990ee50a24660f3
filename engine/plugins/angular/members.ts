import { remember } from "../../base/memo.ts";
import { type ast, lastName, nameOfKey, type Node, stringOf, unwrap } from "../../syntax/ast.ts";
import { lookup } from "../../syntax/scope.ts";
import { decorated } from "./nodes.ts";
import { decoratorsOf, optionIn } from "./script.ts";

export type Member = ast.MethodDefinition | ast.PropertyDefinition;

export const membersOf = (owner: ast.Class): Member[] => owner.body.body.filter((part): part is Member => "key" in part && !part.static);

export const nameOf = ({ key, computed }: Member): string => nameOfKey(key, computed) ?? "";

/** What Angular calls a callee. `input.required` is `input`. */
export function coreNameOf(callee: Node): string | undefined {
  const root = callee.type === "MemberExpression" && lastName(callee) === "required" ? callee.object : callee;
  const { specifier, name } = (root.type === "Identifier" && lookup(root.name, root)?.import) || {};
  return specifier?.startsWith("@angular/") ? name : undefined;
}

/** The decorator, or the call in its initializer, that makes a member one of Angular's. */
export function markOf(member: Member, names: RegExp): ast.CallExpression | undefined {
  const value = member.value && unwrap(member.value);
  return [...decoratorsOf(member), ...(value?.type === "CallExpression" ? [value] : [])].find(({ callee }) =>
    names.test(coreNameOf(callee) ?? ""),
  );
}

export interface Input {
  member: Member;
  /** What a template calls it. */
  alias: string;
  /** Set for `input()` and `model()`. */
  signal?: ast.CallExpression;
  /** Its value where the tag gives none. */
  fallback?: Node;
  transform?: Node;
}

const inputLists = new WeakMap<Node, Input[]>();

export function inputsOf(owner: ast.Class): Input[] {
  const listed = optionIn(decorated.get(owner)?.options, "inputs");
  const aliases = (listed?.type === "ArrayExpression" ? listed.elements : []).map((item) => {
    const parts =
      item?.type === "ObjectExpression"
        ? ["name", "alias"].map((key) => stringOf(optionIn(item, key) ?? item))
        : item && stringOf(item)?.split(":");
    return parts?.map((part) => part?.trim()) ?? [];
  });
  const inputOf = (member: Member): Input | [] => {
    const [mark, name] = [markOf(member, /^(Input|input|model)$/), nameOf(member)];
    const own = aliases.find(([field]) => field === name);
    // A getter may carry the decorator for its setter.
    const target = membersOf(owner).find((other) => nameOf(other) === name && "kind" in other && other.kind === "set") ?? member;
    if (!mark && (!own || target !== member)) return [];
    const signal = mark && coreNameOf(mark.callee) !== "Input" ? mark : undefined;
    const hasFallback = signal && lastName(signal.callee) !== "required";
    const options = mark?.arguments[hasFallback ? 1 : 0];
    const alias = options && stringOf(optionIn(options, "alias") ?? options);
    const fallback = hasFallback ? signal.arguments[0] : (!signal && member.type !== "MethodDefinition" && member.value) || undefined;
    return { member: target, alias: alias ?? own?.[1] ?? name, signal, fallback, transform: optionIn(options, "transform") };
  };
  return remember(inputLists, owner, () => membersOf(owner).flatMap(inputOf));
}

/** What a template calls an output. Undefined for any other member. */
export function outputNameOf(member: Member): string | undefined {
  const mark = markOf(member, /^(Output|output)$/);
  const [options] = mark?.arguments ?? [];
  return mark && ((options && stringOf(optionIn(options, "alias") ?? options)) ?? nameOf(member));
}
