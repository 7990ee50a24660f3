import { blockingFaults, outputsOf } from "../../engine/api/generate.ts";
import { EXIT, type Run } from "../command.ts";
import { UsageError } from "../context.ts";
import { plain, print, printJson } from "../output.ts";
import { warn } from "../warnings.ts";
import { writeFiles } from "../write.ts";

export const run: Run<{ check?: boolean }> = async (_, { check, format }, context) => {
  const projects = context.soundProjects().filter((project) => project.config.generate);
  const outputs = projects.flatMap(outputsOf);
  if (!outputs.length)
    throw new UsageError('The config names nothing to write. Add, for example, "generate": { "typescript": "src/permissions.ts" }.');
  const faults = projects.flatMap((project) => project.sets.flatMap(blockingFaults));
  if (faults.length) {
    warn(faults, "error", context);
    if (format === "json") printJson({ files: [], stale: [] });
    else print(["Nothing was generated."]);
    return EXIT.errorsFound;
  }

  const stale = outputs.filter(({ isStale }) => isStale);
  if (!check) {
    await writeFiles(stale);
    // Roles that are built from the generated enum change with it.
    if (stale.some(({ file }) => projects.some((project) => project.definitionFiles.has(file)))) {
      context.workspace.changed(stale.map(({ file }) => file));
      await writeFiles(projects.flatMap(outputsOf).filter(({ isStale }) => isStale));
    }
  }

  const nameOf = ({ file }: { file: string }): string => context.relative(file);
  const state = check ? "is out of date. Run `rbac-lens generate`" : "was written";
  if (format === "json") printJson({ files: outputs.map(nameOf), stale: stale.map(nameOf) });
  else print(outputs.map((output) => `${plain(nameOf(output))} ${output.isStale ? state : "is up to date"}.`));
  return check && stale.length ? EXIT.errorsFound : EXIT.fine;
};
