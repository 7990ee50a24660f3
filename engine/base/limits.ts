import { InputError, type Place } from "./place.ts";

/** Every stated limit. docs/limits.md lists them, and a test holds the two together. */
export const LIMITS = {
  /** Bytes of one file. */
  fileSize: 5_000_000,
  /** Levels of code: brackets, tags, and operators in one chain. */
  codeNesting: 1_000,
  /** Megabytes for the parser to read one file. */
  parserMemory: 1_000,
  /** Levels of a JSON or YAML file, or of a constant. */
  dataNesting: 100,
  /** Values of a YAML file, with its aliases expanded. */
  yamlValues: 1_000_000,
  /** Brackets, backticks and emphasis marks in one paragraph or row of a Markdown catalog. */
  markdownMarks: 2_000,
  /** Steps to evaluate one source, one file's checks or one element's guard. */
  evaluationSteps: 2_000_000,
  /** Steps for one element, with the searches for state and the calls that have limits of their own. */
  elementSteps: 4_000_000,
  /** Steps for the guards of all the controls in a dashboard. */
  dashboardSteps: 20_000_000,
  /** Steps for one call that no permission value reaches. Past them, its result is ordinary data. */
  irrelevantSteps: 10_000,
  /** Steps to find who can bring one piece of state about. */
  stateSteps: 200_000,
  /** Characters of an evaluated string. */
  stringLength: 10_000,
  /** Milliseconds for a regular expression of the user's to match one string. */
  regexTime: 250,
  /** Functions that each hand their token on to the one before: within one file, and from file to file. */
  wrapperChain: 50,
  /** Decision nodes for one guard. */
  guardSize: 50_000,
  /** Steps for one rule to work out and judge the guards of one file. */
  fileGuards: 1_000_000,
  /** Places followed across files for one element. */
  renderSites: 2_000,
  /** Elements beneath one tag, to find what it renders, its control or its triggers. */
  elementsBeneath: 3_000,
  /** Render sites that are evaluated one by one for one element. */
  separateCalls: 300,
  /** Steps for a route to read one call that cannot tell visitors apart by itself. */
  routeDataSteps: 3_000,
  /** Steps to read the checks of one entry point. */
  permittedSteps: 500_000,
  /** Steps to read what guards one entry point besides its checks. */
  accessSteps: 25_000,
  /** The same for middleware, which is read again for each path. */
  middlewareSteps: 100_000,
  /** Different paths, or pieces of one, that a middleware holds a request against. */
  pathTests: 300,
  /** Code that runs before many routes is read for the access of each only where one reading takes no more steps than this. */
  stepsPerRoute: 5_000,
  /** Resolved grants of one role. */
  grants: 100_000,
  /** Resolved grants of all roles of one set. */
  allGrants: 5_000_000,
  /** Links to folders on the path of an imported file. */
  linkedFolders: 4,
  /** Bytes of the cache's folder. */
  cacheSize: 256_000_000,
} as const;

/** Counts the limits that were met and that turn on the machine or the moment: the stack, the heap and the clock. */
export const mishaps = { count: 0 };

/** Thrown past a limit, and caught where the file or the question is known. */
export class LimitError extends Error {
  constructor(limit: keyof typeof LIMITS, unit: string) {
    super(`over the limit of ${LIMITS[limit].toLocaleString("en-US")} ${unit}`);
    if (limit === "regexTime" || limit === "parserMemory") mishaps.count++;
  }
}

/** The refusal of a file that is past a limit. */
export const overLimit = (limit: keyof typeof LIMITS, unit: string, place: Place): InputError =>
  new InputError(`This file is ${new LimitError(limit, unit).message}.`, place);

/** Names the limit that an error stands for, or throws the error again. */
export function limitOf(error: unknown): string {
  if (error instanceof LimitError) return error.message;
  // With the stack nearly full, a regular expression that is used for the first time fails to compile.
  const isOverflow =
    error instanceof RangeError
      ? error.message.includes("call stack")
      : error instanceof SyntaxError && error.message.endsWith("Stack overflow");
  if (!isOverflow) throw error;
  mishaps.count++;
  return "nested too deeply to follow";
}

/** Undefined when the work meets something that cannot be read: it was only a guess. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError)) limitOf(error);
    return undefined;
  }
}
