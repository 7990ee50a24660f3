import type { Plugin } from "../../analysis/plugin.ts";
import { callable, data, type PackageModel } from "../../analysis/routes/models.ts";
import { makingFiles } from "../../analysis/routes/setup/files.ts";
import { stackTables } from "../../analysis/routes/stacks/apps.ts";
import { express as dialect } from "./dialect.ts";
import { expressExports, promiseRouter } from "./routers.ts";

const PACKAGES = /^express(-promise-router)?$/;

const asyncHandler: PackageModel = (at) => ({ default: callable(at, ([fn = data("handler", at)]) => fn) });

export const express: Plugin = {
  name: "express",
  router: {
    tables: (project) =>
      project.store.query("Express", () =>
        stackTables(project, "express", dialect, makingFiles(project, "express", PACKAGES, /\w\(\s*[){]|Router\(|\)\s*\(\)/)),
      ),
  },
  requests: {
    exitsOf: () => [],
    packages: [
      [/^express$/, expressExports],
      [/^express-promise-router$/, promiseRouter],
      [/^express-async-handler$/, asyncHandler],
    ],
  },
};
