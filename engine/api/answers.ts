// Who sees an element, and who reaches a route.
export { answersFor, type RoleAnswer, type Shown } from "../analysis/guards/answer.ts";
export { elementAt, elementsIn, type Guarded } from "../analysis/guards/elements.ts";
export { wordsOfFacts } from "../analysis/guards/reasons.ts";
export { requirementsOf } from "../analysis/guards/requirements.ts";
export { type Audience, audiencesOf, audiencesOfGuard, byMark, isEveryRole, type Marked } from "../features/explain/audience.ts";
export { doubtPhrase, keyOfDoubt } from "../features/explain/doubts.ts";
export type { Markup } from "../features/explain/markup.ts";
export { wordsOfRequirement } from "../features/explain/requirement-words.ts";
export { allRoutes, namedAnswers, type Reach, routesAt, routesIn, rowsOf, type Visitors } from "../analysis/routes/reach.ts";
export { MARK_MEANING, markOf, type RouteAnswer } from "../analysis/routes/answers.ts";
export { entryAt, permitsAt } from "../analysis/routes/permitted.ts";
export { appsOf, routersNotRead } from "../analysis/router.ts";
export { labelOf } from "../features/explain/titles.ts";
