import type { Place } from "../base/place.ts";
import type { Project } from "../project/project.ts";
import type { Formula } from "../logic/formula.ts";
import type { ast, Node } from "../syntax/ast.ts";
import type { Module } from "../syntax/module.ts";
import type { Frame } from "../eval/frame.ts";
import type { Model } from "../eval/plugin.ts";
import type { Plain, Value } from "../eval/value.ts";
import type { PolicyPlugin } from "../policy/plugin.ts";
import type { CallModel } from "./calls/models.ts";
import type { Flow } from "./flow/flow.ts";
import type { Path, Ways } from "./flow/path.ts";
import type { Tag } from "./markup/tags.ts";
import type { Router } from "./router.ts";
import type { RequestModels } from "./routes/models.ts";

/** A value that we follow, on its way through a call of a package's function. */
export interface Passage {
  node: ast.CallExpression;
  frame: Frame;
  path: Path;
  flow: Flow;
}

/** Such a value as the argument at `index` of the function `name`. */
export interface Argument extends Passage {
  name: string;
  index: number;
}

/** A model that also says where the things that its function is given end up. Undefined leaves that to the rule for any package. */
export interface FlowModel extends Model {
  forwards?(passage: Argument): Ways | undefined;
  /** For what a callback returns, where that is not simply the call's value. */
  returned?(passage: Passage): Ways | undefined;
}

/** Where a framework takes what we follow. Each answer may be undefined, which leaves the question to the next plugin. */
export interface FlowHooks {
  /** For a prop of a package's component. `path` starts with the prop's name. */
  intoTag?(tag: Tag, path: Path, flow: Flow): Ways | undefined;
  /** For a prop of the app's own component, where its function's first parameter is not the whole story. */
  intoComponent?(type: Plain, called: Frame, path: Path, flow: Flow): Ways | undefined;
  /** For a member of a class that a package's base class calls. */
  inherited?(name: string, owner: ast.Class, frame: Frame, path: Path, flow: Flow): Ways | undefined;
  /** For an expression that stands as a statement, such as a component's options. */
  dropped?(node: Node, frame: Frame, path: Path, flow: Flow): Ways | undefined;
  /** For an export that a framework takes by its file's place. The files that import it are still searched. */
  exported?(module: Module, name: string, path: Path, flow: Flow): Ways | undefined;
  /** For a part of a value that goes into unread code: the ways on which that may show it, in place of what stands beside it. */
  escaping?(path: Path, frame: Frame, flow: Flow): Ways | undefined;
  /** What a prop or key asks of the things that a package is given beside it. */
  beside?(key: string, value: Value, frame: Frame, flow: Flow, tag?: Tag): Formula | undefined;
  /** What the directives of an element ask. */
  directives?(element: ast.JSXElement, frame: Frame, flow: Flow): Formula[] | undefined;
}

/** A check that its framework leaves without effect. */
export interface IneffectiveCheck {
  /** The check, or the condition that rests on it. */
  node: Node;
  message: string;
  related?: { message: string; place: Place }[];
}

export interface IneffectiveHooks {
  /** Functions that only make a refusal, which stops nothing until it is thrown or returned. A global is from `""`. `isSo` tells the versions that do. */
  refusals?: { name: RegExp; from: RegExp; needs: "throw" | "return"; isSo?(frame: Frame): boolean }[];
  checksIn?(module: Module, project: Project): IneffectiveCheck[];
}

/** All that the engine knows of one library, framework or template language. Every part but the name is optional. */
export interface Plugin extends PolicyPlugin {
  models?: FlowModel[];
  flow?: FlowHooks;
  router?: Router;
  requests?: RequestModels;
  calls?: CallModel;
  /** For a run of a component's template: the runs of the functions that its framework calls to set it up. */
  startupOf?(template: Frame): Frame[] | undefined;
  /** The specifiers and the globals from which `calls` may find a request, other than through a hook. */
  clients?: RegExp;
  ineffective?: IneffectiveHooks;
}
