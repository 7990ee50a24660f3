import { type CallSite, data } from "../../analysis/routes/models.ts";
import { run } from "../../analysis/routes/request/calls.ts";
import { once, remember } from "../../base/memo.ts";
import { valueOfBinding } from "../../eval/bindings.ts";
import { basesOf, classMember, instanceOf } from "../../eval/classes.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { unknownAt } from "../../eval/evaluator.ts";
import type { Frame, Site } from "../../eval/frame.ts";
import { knownItems } from "../../eval/lists.ts";
import { member } from "../../eval/objects.ts";
import { isNothing, type Item, objectOf, type Value } from "../../eval/value.ts";
import { type ast, nameOfKey, type Node } from "../../syntax/ast.ts";
import { lookup } from "../../syntax/scope.ts";
import { marksIn, identityOf, valuesOf } from "./marks.ts";
import { type Class, forwarded, isClassValue } from "./modules.ts";

type Injected = Node & { decorators?: ast.Decorator[]; typeAnnotation?: ast.TSTypeAnnotation | null };

/** Gives the instance for a provider's token. Modules are not told apart: a token has one provider in an app. */
export class Injector {
  private readonly providers = new Map<string, Value>();
  private readonly instances = new Map<string, Value>();
  private readonly site: CallSite;

  constructor(providers: Item[], site: CallSite) {
    this.site = site;
    for (const { value } of providers)
      if (value.kind === "object" && !value.declared) this.providers.set(identityOf(member(value, "provide", site.frame)), value);
  }

  /** Nothing is made before one of its members is read, so services may need each other. */
  get(given: Value): Value {
    const token = forwarded(given, this.site);
    if ("instance" in token) return token.instance as Value;
    const provider = this.providers.get(identityOf(token));
    if (!provider && !isClassValue(token)) return token.kind === "unknown" ? token : data(`provider ${identityOf(token)}`, token.at);
    // A mixin's class is another one for each call that makes it.
    return remember(this.instances, `${identityOf(token)} ${isClassValue(token) && token.declared.frame.id}`, () => {
      const made = once(() => this.instantiated(provider ? this.providedBy(provider) : token, token));
      return { ...objectOf([], token.at), get: (key) => member(made(), key, this.site.frame), rest: () => data("service", token.at) };
    });
  }

  /** What `{ provide, useClass }` and its kin give. */
  providedBy(provider: Value): Value {
    const part = (key: string): Value => member(provider, key, this.site.frame);
    const [type, existing, factory] = [part("useClass"), part("useExisting"), part("useFactory")];
    if (!isNothing(type)) return type;
    if (!isNothing(existing)) return existing;
    if (isNothing(factory)) return part("useValue");
    return run(
      factory,
      (knownItems(part("inject"), this.site.frame) ?? []).map(({ value }) => this.get(value)),
      this.site,
    ).value;
  }

  private instantiated(value: Value, token: Value): Value {
    if (!isClassValue(value)) return value;
    return identityOf(value) === identityOf(token) ? this.construct(value) : this.get(value);
  }

  private construct({ declared }: Class): Value {
    const classes = [declared, ...basesOf(declared.node, declared.frame)];
    const maker = classes.find(({ node }) => classMember(node, "constructor"));
    const parameters = maker ? (classMember(maker.node, "constructor")!.value as ast.Function).params : [];
    const args = parameters.map((parameter) => this.injectedAs(parameter, maker!));
    const instance = instanceOf(declared, args, unknownAt(declared.node, declared.frame));
    const fields = new Map<string | undefined, () => Value>();
    for (const owner of classes.toReversed())
      for (const part of owner.node.body.body)
        if (part.type === "PropertyDefinition" && part.decorators.length && !part.value)
          fields.set(
            nameOfKey(part.key, part.computed),
            once(() => this.injectedAs(part, owner)),
          );
    const { get } = instance;
    // Its methods have this very object as `this`.
    instance.get = (key) => fields.get(key)?.() ?? get(key);
    return instance;
  }

  private injectedAs(node: Injected, { node: owner, frame }: Site<ast.Class>): Value {
    const marks = (node.decorators ?? []).flatMap(({ expression }) => marksIn(evaluate(expression, frame)) ?? []);
    const token = valuesOf("inject", marks).find((value) => !isNothing(value));
    return this.get(token ?? typeOf(node.type === "TSParameterProperty" ? (node.parameter as Injected) : node, owner, frame));
  }
}

function typeOf(node: Injected, owner: ast.Class, frame: Frame): Value {
  const type = node.typeAnnotation?.typeAnnotation;
  const binding = type?.type === "TSTypeReference" && type.typeName.type === "Identifier" ? lookup(type.typeName.name, owner) : undefined;
  return binding ? valueOfBinding(binding, frame) : unknownAt(node, frame);
}
