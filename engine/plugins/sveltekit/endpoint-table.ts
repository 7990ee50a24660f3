import { actionNameOf } from "../../analysis/calls/endpoints.ts";
import type { EntryPoint, Route } from "../../analysis/router.ts";
import { type Barrier, inSeries } from "../../analysis/routes/barrier.ts";
import type { Patterns } from "../../analysis/routes/patterns.ts";
import { type Question } from "../../analysis/routes/models.ts";
import { EndpointTable } from "../../analysis/routes/table.ts";
import { dirname, isInside, isTemplate } from "../../files/paths.ts";
import { and, type Formula } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";
import { attributeOf } from "../../syntax/ast.ts";
import { Reading } from "../../syntax/modules.ts";
import { appsOf, type KitApp, type KitPage, urlsOf } from "./apps.ts";
import { throughHooks } from "./hooks.ts";
import { type Target } from "./requests.ts";

import { actionsOf, handlersIn, remoteFunctionsIn } from "./endpoints.ts";

class KitEndpoints extends EndpointTable {
  private readonly kit: { app: KitApp; project: Project; urls: Patterns<{ path: string }> };

  constructor(app: KitApp, project: Project) {
    const remote = project.sourceFilesNamed(/\.remote\.[jt]s$/).filter((file) => isInside(app.root, file));
    const sources = [
      ...app.handlers.map((handler) => handlersIn(handler, app)),
      ...app.pages.flatMap((page) => actionsOf(page, app, project)),
      ...remote.map((file) => remoteFunctionsIn(file, app, project)),
    ];
    super(project, sources, app);
    this.kit = { app, project, urls: urlsOf(app) };
  }

  override routeAt(url: string): Route | undefined {
    const path = this.kit.urls.best(url)?.path;
    return this.routes.find((route) => route.path === path);
  }

  isSelected(): boolean {
    return !!this.app.middleware;
  }

  override permits(route: Route, entry: EntryPoint, url?: string): Formula {
    return and(this.before("permitted", route, entry, url).guard, super.permits(route, entry, url));
  }

  override barrier(route: Route, entry: EntryPoint, url?: string): Barrier {
    return inSeries([this.before("access", route, entry, url), super.barrier(route, entry, url)]);
  }

  /** `?/cancel` is of the page that shows the form, which is known for a file in that page's own folder. */
  actionAt(url: string, from: string): Route | undefined {
    const { app, urls } = this.kit;
    const [, path, name = "default"] = /^([^?]*)(?:\?(?:.*&)?\/([\w$-]+)(?=&|$)|(?:\?[^/]*)?$)/.exec(url) ?? [];
    const isOwn = ({ levels }: KitPage): boolean => dirname(levels.at(-1)!.server ?? "") === dirname(from) && !from.includes("/+layout");
    const isAsked = path !== undefined && isInside(app.root, from) && (path.startsWith(`${app.basePath}/`) || url.startsWith("?"));
    const page = !isAsked ? undefined : path ? urls.best(path.slice(app.basePath.length)) : app.pages.find(isOwn);
    const file = page && "levels" in page ? (page as KitPage).levels.at(-1)!.server : undefined;
    return this.routes.find((route) => route.file === file && actionNameOf(route) === name);
  }

  postingTo(route: Route): { file: string; start: number }[] {
    const { project } = this.kit;
    const name = actionNameOf(route);
    const names = (file: string): boolean =>
      project.files.text(file).includes(`/${name}`) || (name === "default" && dirname(file) === dirname(route.file));
    const files = route.file.includes("/+page.") ? project.mentions.of("form").filter(isTemplate).filter(names) : [];
    return files.flatMap((file) =>
      (new Reading(project.modules).module(file)?.elements ?? [])
        .filter((element) => attributeOf(element, "action") ?? attributeOf(element, "formAction"))
        .map(({ start }) => ({ file, start })),
    );
  }

  private before(question: Question, { file }: Route, { method, writes }: EntryPoint, url?: string): Barrier {
    const { app, project } = this.kit;
    const [handler, page] = [
      app.handlers.find((each) => each.file === file),
      app.pages.find(({ levels }) => levels.at(-1)!.server === file),
    ];
    const target: Target = handler
      ? { app, id: handler.id, path: url ?? handler.path, method: method === "ALL" ? undefined : method }
      : { app, id: page?.levels.at(-1)!.id, path: page?.path, method: writes ? "POST" : "GET" };
    return throughHooks({ project, question }, target);
  }
}

export const endpointsOf = (project: Project): EndpointTable[] =>
  project.store.query("SvelteKit's endpoints", () => appsOf(project).map((app) => new KitEndpoints(app, project)));
