import type { TSESLint } from "@typescript-eslint/utils";
import { CONFIG_NAME, type Project } from "../engine/api/workspace.ts";
import { isCode, normalizePath, relativePath, resolvePath } from "../engine/api/files.ts";
import { type InputError, type Place, startOf } from "../engine/api/base.ts";
import { FILE_RULE_IDS, FILE_RULES, type FileRuleId, type Report, runFileRule } from "../engine/api/rules.ts";
import { excerptOf, reportsWithin } from "./excerpt.ts";
import type { Settings } from "./recommended.ts";
import { catchUp, projectsAround, withText, workspace } from "./workspace.ts";

type Context = Readonly<TSESLint.RuleContext<string, []>>;

/** What ESLint calls a text that was given without a file name. */
const NAMELESS = /^<(text|input)>$/;

/** One pass of ESLint or oxlint over one file. The engine is asked once, for all the rules that are on. */
export class Lint {
  private readonly context: Context;
  private readonly cwd: string;
  private readonly file: string;
  private readonly enabled = new Set<FileRuleId>();
  private found: Map<FileRuleId, Report[]> | undefined;

  constructor(context: Context) {
    this.context = context;
    this.cwd = normalizePath(context.cwd);
    this.file = resolvePath(this.cwd, context.filename.replace(NAMELESS, "$&.tsx"));
  }

  enable(rule: FileRuleId): void {
    this.enabled.add(rule);
  }

  reports(rule: FileRuleId): Report[] {
    return (this.found ??= this.run()).get(rule) ?? [];
  }

  private run(): Map<FileRuleId, Report[]> {
    const { context, file } = this;
    const isNameless = NAMELESS.test(context.filename);
    // A block that a processor cut out of a file is not the app's code, and `check` does not see it either.
    if (!isCode(file) || context.physicalFilename !== context.filename) return new Map();
    catchUp(file);
    const project = workspace.projectFor(file);
    if (!project) {
      // In a monorepo, the packages without a config have nothing to check.
      const message = `No ${CONFIG_NAME} governs this file. Run \`rbac-lens init\` to write one.`;
      return projectsAround(this.cwd).length ? new Map() : this.once([{ message, place: startOf(file) }]);
    }
    if (!isNameless && project.excludes(file)) return new Map();

    const excerpt = excerptOf(context, workspace.files.text(file));
    const within = (report: Report): Report[] => reportsWithin(excerpt, report, (place) => this.label(place));
    return withText(file, excerpt.text, () => {
      const error = project.error ?? project.facts(file).error;
      if (error) return this.once(error.place.file === file ? within(error) : [this.fromElsewhere(error)]);
      return new Map([...this.enabled].map((rule) => [rule, this.findings(rule, project).flatMap(within)]));
    });
  }

  /** What stops every rule is said by one of them, and by one that is likely to be an error. */
  private once(reports: Report[]): Map<FileRuleId, Report[]> {
    const enabled = FILE_RULE_IDS.filter((rule) => this.enabled.has(rule));
    return new Map([[enabled.find((rule) => FILE_RULES[rule] === "error") ?? enabled[0]!, reports]]);
  }

  private fromElsewhere({ message, place }: InputError): Report {
    return { message: `${this.label(place)}: ${message}`, place: startOf(this.file) };
  }

  private label({ file, start }: Place): string {
    const { line, column } = workspace.files.lines(file).position(start);
    return `${relativePath(this.cwd, file)}:${line}:${column}`;
  }

  private findings(rule: FileRuleId, project: Project): Report[] {
    // A rule that `recommended` turned on is on only where rbac-lens.json says so. One that the user turned on is on everywhere.
    const follows = (this.context.settings["rbac-lens"] as Settings | undefined)?.follows?.includes(rule);
    const isOn = ({ set }: Report): boolean => !follows || (set?.config ?? project.config).severities[rule] !== "off";
    return runFileRule(rule, project, this.file).filter(isOn);
  }
}
