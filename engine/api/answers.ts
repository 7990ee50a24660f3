// Who sees an element, and who reaches a route.
export { answersFor, type RoleAnswer } from "../analysis/guards/answer.ts";
export { elementAt, elementsIn, type Guarded } from "../analysis/guards/elements.ts";
export { stepsOf } from "../analysis/guards/steps.ts";
export { allRoutes, namedAnswers, type Reach, routesAt, routesIn, rowsOf, type Visitors } from "../analysis/routes/reach.ts";
export { MARK_MEANING, markOf } from "../analysis/routes/answers.ts";
export { entryAt, permittedAt } from "../analysis/routes/permitted.ts";
export { appsOf, routersNotRead } from "../analysis/router.ts";
