import type { FileRule } from "./finding.ts";

const message = "This token cannot be resolved, so nothing checks it. Write it as a string or a constant.";

export const noDynamicToken: FileRule = (project, _file, { uses }) =>
  uses.filter(({ token }) => token === null).map(({ place, siteStart, set }) => ({ message, place, siteStart, set: project.set(set) }));
