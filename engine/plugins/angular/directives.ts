import { type Flow, flowOf } from "../../analysis/flow/flow.ts";
import { namesPermission } from "../../analysis/flow/packages.ts";
import { mayTurnOnPermissions } from "../../analysis/flow/state.ts";
import { type Gate, gatesOfDirectives, guardOf } from "../../analysis/guards/gates.ts";
import { ifRelevant } from "../../analysis/markup/presence.ts";
import { hostNameOf } from "../../analysis/markup/tags.ts";
import type { FlowModel } from "../../analysis/plugin.ts";
import { folded } from "../../checks/names.ts";
import { argumentsOf, enter } from "../../eval/calls.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Frame } from "../../eval/frame.ts";
import { permissionsIn } from "../../eval/inputs.ts";
import { booleanOf, stringIn } from "../../eval/value.ts";
import { allOf, and, anyOf, FALSE, type Formula, labelled, LOOKING, not, or, TRUE, unresolved } from "../../logic/formula.ts";
import { type ast, attributeOf, nameOfKey, type Node, unwrap } from "../../syntax/ast.ts";
import { loweredFrom } from "../../syntax/language.ts";
import { inRange } from "../../syntax/ranges.ts";
import { stateOfHost, viewOf } from "./effects.ts";
import { guardOfFormControl } from "./forms.ts";
import { type Instance, instanceOf, templateOf } from "./instance.ts";
import { language } from "./language.ts";
import { decorated, DIRECTIVE_MARK, appliedCalls, PACKAGES, slotHosts } from "./nodes.ts";

const nameOf = (attribute: ast.JSXAttribute): string => nameOfKey(attribute.name, false)!;

const attributesOf = ({ openingElement }: ast.JSXElement): ast.JSXAttribute[] =>
  openingElement.attributes.filter((part) => part.type === "JSXAttribute");

/** One of the app's own directives on one element. */
interface Applied {
  /** Undefined when its class cannot be read. */
  instance: Instance | undefined;
  call: ast.CallExpression;
  isStructural: boolean;
  /** The attributes that select it, and those that are named after them. */
  owns(attribute: ast.JSXAttribute): boolean;
}

function appliedTo(element: ast.JSXElement, frame: Frame, flow: Flow): Applied[] {
  const lists = attributesOf(element).flatMap(({ value }) =>
    value && unwrap(value).type === "ArrayExpression" ? (unwrap(value) as ast.ArrayExpression).elements : [],
  );
  const calls = lists.filter((node): node is ast.CallExpression => !!node && appliedCalls.has(node));
  return flow.memo(frame, element, "directives", () =>
    calls.map((call) => {
      const [type, { words, isStructural }] = [evaluate(call.callee, frame), appliedCalls.get(call)!];
      const declared = type.kind === "object" ? type.declared : undefined;
      const template = declared && templateOf(declared);
      const rendering = template && enter(template, [argumentsOf(call, frame)[0]!, type], frame);
      const owns = (attribute: ast.JSXAttribute): boolean => words.some((word) => nameOf(attribute).startsWith(DIRECTIVE_MARK + word));
      return { instance: rendering && instanceOf(declared!, rendering), call, isStructural, owns };
    }),
  );
}

/** Whether a class makes a check, or decides something by a permission value. */
const asksPermission = ({ classes }: Instance, { relevance }: Flow): boolean =>
  classes.some(({ node, frame: { module } }) =>
    [...inRange(module.calls, node), ...inRange(module.comparisons, node)].some(
      (one) => relevance.reaches(one, module) && (relevance.mayThrow(one, module) || one.type !== "CallExpression"),
    ),
  );

/** What a directive's own code does to its element, or with `input`, to a template that it is given. */
function guardOfApplied({ instance, call, isStructural }: Applied, input: string | undefined, frame: Frame, flow: Flow): Formula {
  const at = frame.module.place(call);
  const doubt = labelled(unresolved(`we cannot see what ${frame.module.source(call).split("=")[0]} does`, at), at);
  if (!instance) return flow.reach === "file" ? TRUE : doubt;
  const view = isStructural ? viewOf(instance, input) : undefined;
  const [hidden, disabled] = (["hidden", "disabled"] as const).map((state) =>
    input === undefined ? stateOfHost(instance, state).holds : FALSE,
  ) as [Formula, Formula];
  if (![view?.holds ?? TRUE, hidden, disabled].some(mayTurnOnPermissions)) {
    const isComponent = decorated.get(instance.classes[0]!.node)?.kind === "Component";
    return !isComponent && asksPermission(instance, flow) ? doubt : TRUE;
  }
  const enabled = mayTurnOnPermissions(disabled) ? or(labelled(not(disabled), at), LOOKING) : TRUE;
  return and(ifRelevant(labelled(and(view?.holds ?? TRUE, not(hidden)), at)), enabled);
}

/** The attributes that Angular, its forms and its kits read, none of which hides an element for a token. */
const HARMLESS = /^\*?(ng|form|router|on|mat|cdk|nz|p|i18n|transloco|translate|aria|data)([A-Z-]|$)|^\*\w*Let$|^#|[tT]ooltip/;

/** A package's directive may hide its element, if it is given a token, a role's name or a permission value. */
function guardOfForeign(attribute: ast.JSXAttribute, element: ast.JSXElement, frame: Frame, flow: Flow): Formula {
  const name = nameOf(attribute);
  const isDirective =
    name.startsWith(DIRECTIVE_MARK) ||
    (!!hostNameOf(element) && /^[a-z]+[A-Z]/.test(name) && !/^(inner|text|read|tab|content|class|col|row|max|min)[A-Z]/.test(name));
  if (!isDirective || HARMLESS.test(name) || !attribute.value) return TRUE;
  const [value, at] = [evaluate(attribute.value, frame), frame.module.place(attribute)];
  const isTold =
    namesPermission(value, flow) || (flow.relevance.reaches(attribute, frame.module) && permissionsIn(value, frame).length > 0);
  return isTold ? labelled(unresolved(`we cannot see what ${name} does`, at), at) : TRUE;
}

/** `*can="tokens; op: 'or'"` says how its list is taken. Any other input, but for its templates, may change what it does. */
function qualifierOf(attribute: Node, element: ast.JSXElement, frame: Frame, { project }: Flow): string | undefined {
  const own = folded(nameOf(attribute as ast.JSXAttribute));
  const others = attributesOf(element).filter((other) => {
    const name = folded(nameOf(other));
    return (
      name !== own && name.startsWith(own) && !/(else|then)(template|ref)?$/.test(name) && !project.index.known.ofDirective(other).length
    );
  });
  const texts = others.map(({ value }) => stringIn(value ? evaluate(value, frame) : undefined)?.toLowerCase() ?? "?");
  return texts.length ? texts.join(".") : undefined;
}

const gatesOf = (element: ast.JSXElement, frame: Frame, flow: Flow): Gate[] =>
  gatesOfDirectives(element, frame, flow.project, (attribute) => qualifierOf(attribute, element, frame, flow));

/** With `input`, it is for the template that the element's directive is given under that name. */
function guardsOf(element: ast.JSXElement, input: string | undefined, frame: Frame, flow: Flow): Formula[] {
  const listed = attributesOf(element).filter((attribute) =>
    flow.project.index.known.ofDirective(attribute).some(({ effect }) => effect !== "code"),
  );
  const applied = appliedTo(element, frame, flow);
  // What the config says of a directive counts above what its code does.
  const own = applied.filter(({ owns, isStructural }) => !listed.some(owns) && (isStructural || input === undefined));
  const gates = listed.length ? gatesOf(element, frame, flow) : [];
  const isOfListed = (attribute: ast.JSXAttribute): boolean =>
    listed.some((one) => folded(nameOf(attribute)).startsWith(folded(nameOf(one))));
  const foreign = attributesOf(element).filter((attribute) => !isOfListed(attribute) && !applied.length);
  const others = [
    ...own.map((one) => guardOfApplied(one, input, frame, flow)),
    ...foreign.map((attribute) => guardOfForeign(attribute, element, frame, flow)),
  ];
  if (!gates.length) return others;
  const passes = allOf(gates.map(guardOf));
  if (input === undefined) return [...others, attributesOf(element).some((one) => /^\*.*Then$/.test(nameOf(one))) ? FALSE : passes];
  const at = frame.module.place(attributeOf(element, DIRECTIVE_MARK + input) ?? element);
  // Of several checks, each may have an `else` of its own.
  const named = gates.filter(({ check }) => folded(input).startsWith(folded(check.name)));
  const refused = anyOf((named.length ? named : gates).map((gate) => not(gate.passes)));
  return [
    ...others,
    /Else(Template|Ref)?$/.test(input)
      ? refused
      : /Then$/.test(input)
        ? passes
        : unresolved("we cannot see when this template is shown", at),
  ];
}

export function guardsOfDirectives(element: ast.JSXElement, frame: Frame, flow: Flow): Formula[] | undefined {
  if (loweredFrom.get(frame.module.program) !== language) return undefined;
  return [...guardsOf(element, undefined, frame, flow), guardOfFormControl(element, frame)];
}

export const SHOWS: FlowModel = {
  name: /^shows$/,
  from: new RegExp(`^${PACKAGES}$`),
  needsImport: true,
  value({ node, frame, args: [input], result }) {
    const [flow, element] = [flowOf(frame), slotHosts.get(node)];
    return flow && element && booleanOf(allOf(guardsOf(element, stringIn(input), frame, flow)), result.at);
  },
};
