import type { Place } from "../../base/place.ts";
import type { Cell } from "../../eval/cells.ts";
import type { Frame } from "../../eval/frame.ts";
import type { FunctionValue, ObjectValue, Unknown, Value } from "../../eval/value.ts";
import type { Formula } from "../../logic/formula.ts";
import type { Stop } from "./stops.ts";
import type { Evaluator, Semantics } from "../../eval/evaluator.ts";
import type { Project } from "../../project/project.ts";
import type { Checks } from "./checks.ts";
import type { ast, Node } from "../../syntax/ast.ts";
import type { Import } from "../../syntax/scope.ts";
import type { Module } from "../../syntax/module.ts";

export interface Effects {
  throws: boolean;
  /** It may redirect or refuse. */
  leaves: boolean;
  /** It may do so wherever on a page it stands. Going to another address in the browser counts only if that is to sign in. */
  refuses: boolean;
  /** It may learn who the visitor is, or answer them, without being handed the means. */
  knowsVisitor: boolean;
}

/** `permitted` is about checks and role tests alone. `access` is about all that may turn a visitor away. */
export type Question = "permitted" | "access";

export interface Request {
  /** An endpoint answers with a response or with data. Middleware only lets a request through, or does not. */
  kind: "page" | "endpoint" | "middleware";
  basePath: string;
  /** The route's path, as its router writes it. Undefined when the request stands for several routes. */
  path(): string | undefined;
  /** It is no request: the app is only being set up, to find its entry points. */
  isListing?: boolean;
  /** Code that puts a server together is running. All of its calls are followed, and none is a guard. */
  isSetUp?: boolean;
  /** Stands for the route where `path` is undefined. Its keys are `path`, `route`, and `static` with a name. */
  anyRoute?(): Cell;
  compared?: Semantics["compared"];
}

/** The way of one request at a time through the app's code. */
export interface Visit {
  readonly question: Question;
  readonly evaluator: Evaluator;
  readonly checks: Checks;
  readonly request: Request;
  /** The keys of the cookies and headers that turned out to sign a visitor in. When it grows, the request must be made again. */
  readonly verified: Set<string>;
  /** What a `catch` takes, and may answer as an error. */
  readonly caughtRefusals: Stop[];
  /** Whether some code, or anything that it refers to, may have an effect that bears on the question. */
  mayHave(effect: keyof Effects, node: Node, module: Module): boolean;
  begin(request: Request, verified?: Set<string>): void;
  /** The stops as they count for the question. */
  weighed(stops: Stop[]): Stop[];
  site(node: Node, frame: Frame): CallSite;
  stopsAt(node: ast.CallExpression | ast.AwaitExpression, frame: Frame, way: "thrown" | "sent"): Stop[];
  /** The run of a function, within a budget if it has no say in the question by itself. */
  bounded(run: Run, fn: FunctionValue, called: Frame, site: CallSite): Run;
}

/** A package's exports, made at the place that imports them. */
export type PackageModel = (at: Place) => Record<string, Value>;

export interface PossibleExit {
  node: Node;
  /** Apps also navigate to keep their state in the address. */
  isNavigation?: boolean;
}

/** What a library does to a request. */
export interface RequestModels {
  /** By the specifier that imports them. */
  packages?: [specifier: RegExp, exports: PackageModel][];
  /** For a package whose exports cannot be listed. */
  imported?(wanted: Import, at: Place): Value | undefined;
  /** For a name that nothing declares, which a framework may import by itself. */
  global?(name: string, site: CallSite, project: Project): Value | undefined;
  /** For one use of a package in a component: the nodes at which it may turn the visitor away. Without it, every use may. */
  exitsOf?(wanted: Import, use: Node, module: Module): PossibleExit[];
  /** For a package's component that asks for a signed-in user, or for none: when it shows its children. */
  shows?(element: ast.JSXElement, frame: Frame): Formula | undefined;
  /** For a method of a client that the app makes for itself. `name` is its last two public names, such as `auth.getUser`. */
  method?(name: string, args: () => Value[], site: CallSite): Run | undefined;
}

/** Where a call is made. */
export interface CallSite {
  visit: Visit;
  frame: Frame;
  at: Place;
  /** The call, where the function gets just the arguments that are written there. */
  node?: ast.CallExpression;
}

/** What a call does. */
export interface Run {
  value: Value;
  /** Stops that end the caller too, unless it catches them. */
  thrown?: () => Stop[];
  /** Stops that are made on the side, such as `res.status(401)`. */
  sent?: () => Stop[];
}

export const thrownIn = (run: Run | undefined): Stop[] => run?.thrown?.() ?? [];
export const sentIn = (run: Run | undefined): Stop[] => run?.sent?.() ?? [];

export type Behaviour = (args: Value[], site: CallSite) => Run | Value;

export type Reply = { kind: "next" } | { kind: "redirect" | "rewrite"; target: Value } | { kind: "status"; status: Value; body?: Value };

/** Stands in for a library's object or function, whose own code we do not read. */
export interface Model extends ObjectValue {
  isModel: true;
  /** What calling it does, with or without `new`. */
  behaviour?: Behaviour;
  /** Its arguments, such as a schema, are not worth evaluating. */
  ignoresArguments?: boolean;
  /** Set on a response. */
  reply?: Reply;
  type?: "request" | "response" | "outgoing" | "url" | "session" | "response class";
}

export const modelIn = (value: Value | undefined): Model | undefined =>
  value?.kind === "object" && value.isModel ? (value as Model) : undefined;

/** Data that says nothing of permissions. */
export const data = (name: string, at: Place): Unknown => ({ kind: "unknown", key: `request ${name}`, at, names: [] });

const DOUBTED = "visitor ";

/** Data that differs from visitor to visitor, so that whatever is worked out from it may be a guard. */
export const doubted = (name: string, cause: string, at: Place): Unknown => ({
  kind: "unknown",
  key: DOUBTED + name,
  at,
  names: [],
  cause,
});

export const doubtOf = (value: Unknown): string | undefined => (value.key.startsWith(DOUBTED) ? value.cause : undefined);

export function model(at: Place, members: Record<string, Value> = {}, other?: (key: string) => Value | undefined): Model {
  const known = new Map(Object.entries(members));
  const get = (key: string): Value => known.get(key) ?? other?.(key) ?? data(`${at.file} ${at.start} ${key}`, at);
  return { kind: "object", isModel: true, at, get, entries: () => [], rest: () => data(`${at.file} ${at.start}`, at) };
}

export const callable = (at: Place, behaviour: Behaviour, members?: Record<string, Value>): Model => ({ ...model(at, members), behaviour });

/** A builder's method that changes nothing of what we want to know. */
export const chaining = (at: Place, same: () => Value): Model => ({ ...callable(at, same), ignoresArguments: true });

/** The same model with more members, as a wrapper hands it on. */
export function extended(base: Value | undefined, members: Record<string, Value>, at: Place): Model {
  const whole = modelIn(base) ?? model(at);
  return { ...whole, get: model(at, members, whole.get).get };
}
