import { wholeFile } from "../../analysis/pages/levels.ts";
import { listing } from "../../analysis/pages/table.ts";
import type { EntryPoint, Route, RouteLevel, RouteTable } from "../../analysis/router.ts";
import { type Barrier, inSeries } from "../../analysis/routes/barrier.ts";
import type { Question } from "../../analysis/routes/models.ts";
import type { Patterns } from "../../analysis/routes/patterns.ts";
import { startOf } from "../../base/place.ts";
import { and, type Formula, TRUE } from "../../logic/formula.ts";
import type { Project } from "../../project/project.ts";
import { appsOf, type KitApp, type KitPage, loadsOf, urlsOf } from "./apps.ts";
import { throughLevels } from "./loads.ts";
import { views } from "./views.ts";

interface Listed extends Route {
  page: KitPage;
}

/** The pages of one app. The server has its say first, and then the views. */
class PageTable implements RouteTable {
  readonly app: KitApp;
  readonly routes: Listed[];
  private readonly project: Project;
  private readonly urls: Patterns<{ path: string }>;

  constructor(app: KitApp, project: Project) {
    this.app = app;
    this.project = project;
    this.routes = app.pages.map((page) => {
      const own = page.levels.at(-1)!;
      return { app, kind: "page", path: page.path, file: own.view ?? loadsOf(own)[0]!, page };
    });
    this.urls = urlsOf(app);
  }

  /** A handler that fits more exactly takes the URL. */
  routeAt(url: string): Route | undefined {
    const best = this.urls.best(url);
    return this.routes.find(({ page }) => page === best);
  }

  entries({ file }: Route): EntryPoint[] {
    return [{ at: startOf(file) }];
  }

  levels({ page }: Listed): RouteLevel[] {
    return page.levels.map(({ view }) => ({ declarations: [], views: view ? [wholeFile(view)] : [] }));
  }

  isSelected(): boolean {
    return !!this.app.middleware;
  }

  permits(route: Listed, entry: EntryPoint, url?: string): Formula {
    const rendered = this.rendered(route);
    return and(this.served("permitted", route, url).guard, rendered?.table.permits(rendered.route, entry, url) ?? TRUE);
  }

  barrier(route: Listed, entry: EntryPoint, url?: string): Barrier {
    const rendered = this.rendered(route);
    return inSeries([this.served("access", route, url), ...(rendered ? [rendered.table.barrier!(rendered.route, entry, url)] : [])]);
  }

  private served(question: Question, { page }: Listed, url?: string): Barrier {
    return throughLevels({ project: this.project, question, app: this.app, page, url }, page.levels);
  }

  private rendered({ file }: Listed): { table: RouteTable; route: Route } | undefined {
    const all = listing(views).tables(this.project);
    return all.flatMap((table) => table.routes.filter((route) => route.file === file).map((route) => ({ table, route })))[0];
  }
}

export const pagesOf = (project: Project): RouteTable[] =>
  project.store.query("SvelteKit's pages", () => appsOf(project).map((app) => new PageTable(app, project)));
