import { remember } from "../../base/memo.ts";
import type { Files } from "../files.ts";
import { readLooseJson } from "../json.ts";
import { dirname, foldersUp, join, resolvePath } from "../paths.ts";
import { readTsconfig, type Tsconfig, type TsconfigSource, type WrittenTsconfig } from "./tsconfig.ts";

const MAIN_NAMES = ["tsconfig.json", "jsconfig.json"];
const SIDE_NAME = /^[jt]sconfig\..+\.json$/;
const FOR_TESTS = /\b(tests?|spec|e2e|jest|vitest|cypress|storybook)\b[^/]*$/;

/** The tsconfigs that may decide a file's imports. */
export interface Governing {
  configs: Tsconfig[];
  /** False when none includes the file. It is then compiled by whichever imports it. */
  isIncluded: boolean;
}

/** Finds the tsconfig of a file. */
export class Tsconfigs {
  private readonly files: Files;
  private readonly source: TsconfigSource;
  private readonly byFile = new Map<string, Tsconfig>();
  private readonly byFolder = new Map<string, Tsconfig[]>();

  /** `read` collects the files that were looked at. */
  constructor(files: Files, read: Set<string>, inPackage: (specifier: string, folder: string) => string[]) {
    this.files = files;
    this.source = {
      read: (file) => (read.add(file), readLooseJson<WrittenTsconfig>(files, file)),
      locate: (specifier, from) =>
        (specifier.startsWith(".") ? [resolvePath(dirname(from), specifier)] : inPackage(specifier, dirname(from)))
          .flatMap((path) => [path, `${path}.json`, join(path, "tsconfig.json")])
          .find((path) => files.kind(path) === "file"),
    };
  }

  /** A folder's own tsconfig, those that it references, and those beside it, which a build names on its command line. */
  in(folder: string): Tsconfig[] {
    return remember(this.byFolder, folder, () => {
      const entries = this.files.list(folder);
      const found = new Set(MAIN_NAMES.filter((name) => entries.get(name) === "file").map((name) => this.at(join(folder, name))));
      for (const { references } of found) for (const file of references) found.add(this.at(file));
      for (const name of entries.namesMatching(SIDE_NAME)) found.add(this.at(join(folder, name)));
      // One for tests may include the sources too, and lead their imports to mocks.
      return [...found].sort((a, b) => Number(FOR_TESTS.test(a.file)) - Number(FOR_TESTS.test(b.file)));
    });
  }

  of(file: string): Governing {
    let nearest: Tsconfig[] = [];
    for (const folder of foldersUp(dirname(file))) {
      const configs = this.in(folder).filter((config) => config.includes(file));
      if (configs.length) return { configs: [...configs, ...nearest], isIncluded: true };
      if (!nearest.length) nearest = this.in(folder).filter((config) => !FOR_TESTS.test(config.file));
      // A package's own tsconfig often leaves out scripts and templates, and one further up is still not meant for them.
      if (nearest.length && this.files.list(folder).has("package.json")) break;
    }
    return { configs: nearest, isIncluded: false };
  }

  private at(file: string): Tsconfig {
    return remember(this.byFile, file, () => readTsconfig(file, this.source));
  }
}
