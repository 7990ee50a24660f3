import ignore, { type Ignore } from "ignore";
import { remember } from "../../base/memo.ts";
import type { Files } from "../files.ts";
import { basename, dirname, foldersUp, isInside, join, relativePath } from "../paths.ts";
import { type Repository, repositoryAt } from "./repository.ts";

interface IgnoreFile {
  folder: string;
  rules: Ignore;
}

/** What holds for the entries of one folder. */
interface Level {
  repository: Repository | undefined;
  /** Nearest first, since the nearest file that names a path decides. */
  ignoreFiles: IgnoreFile[];
  /** A pattern takes the folder itself, so only what is tracked counts. */
  isExcluded: boolean;
}

const NEVER_ENTERED = new Set(["node_modules", ".git"]);

const rulesOf = (repository: Repository | undefined): Ignore => ignore({ ignoreCase: !!repository?.ignoresCase, allowRelativePaths: true });

/** What `git ls-files --cached --others --exclude-standard` would leave out. A user's global patterns do not count. */
export class Ignored {
  private readonly files: Files;
  private readonly top: string;
  private readonly levels = new Map<string, Level>();

  constructor(files: Files, root: string) {
    this.files = files;
    this.top = [...foldersUp(root)].find((folder) => files.list(folder).has(".git")) ?? root;
    // A project inside an ignored folder was asked for by name, so only its own rules count.
    const { repository, isExcluded } = this.levelOf(root);
    if (!isExcluded && !this.hasOnPath(root, true)) return;
    this.top = root;
    this.levels.set(root, { repository, ignoreFiles: this.ignoreFileIn(root, repository, ""), isExcluded: false });
  }

  /** Whether the entry is left out, given that its folder is not. A folder is when all that is in it is. */
  has(path: string, isFolder: boolean): boolean {
    if (NEVER_ENTERED.has(basename(path))) return true;
    const level = this.levelOf(dirname(path));
    return isMatched(path, isFolder, level) && !(level.repository && this.files.isTracked(level.repository, path));
  }

  hasOnPath(path: string, isFolder: boolean): boolean {
    const entries = [...foldersUp(path)].filter((entry) => !isInside(entry, this.top));
    return entries.reverse().some((entry) => this.has(entry, isFolder || entry !== path));
  }

  private levelOf(folder: string): Level {
    return remember(this.levels, folder, () => {
      const own = repositoryAt(this.files, folder);
      if (own || folder === this.top || dirname(folder) === folder)
        return { repository: own, ignoreFiles: this.ignoreFileIn(folder, own, own?.excludes ?? ""), isExcluded: false };
      const above = this.levelOf(dirname(folder));
      if (isMatched(folder, true, above)) return { ...above, isExcluded: true };
      const inherited = above.ignoreFiles.map((file) => withFolderTakenBack(file, folder, above.repository));
      return { ...above, ignoreFiles: [...this.ignoreFileIn(folder, above.repository, ""), ...inherited] };
    });
  }

  private ignoreFileIn(folder: string, repository: Repository | undefined, weaker: string): IgnoreFile[] {
    const own = this.files.list(folder).get(".gitignore") === "file" ? this.files.text(join(folder, ".gitignore")) : "";
    return own || weaker ? [{ folder, rules: rulesOf(repository).add(`${weaker}\n${own}`) }] : [];
  }
}

function isMatched(path: string, isFolder: boolean, { ignoreFiles, isExcluded }: Level): boolean {
  for (const { folder, rules } of isExcluded ? [] : ignoreFiles) {
    const { ignored, unignored } = rules.test(relativePath(folder, path) + (isFolder ? "/" : ""));
    if (ignored || unignored) return ignored;
  }
  return isExcluded;
}

/** The library ignores all that is in a folder that it ignores, so it must be told when a nearer file has taken the folder back. */
function withFolderTakenBack(file: IgnoreFile, folder: string, repository: Repository | undefined): IgnoreFile {
  const path = `${relativePath(file.folder, folder)}/`;
  if (!file.rules.ignores(path)) return file;
  const rules = rulesOf(repository).add(file.rules);
  return { ...file, rules: rules.add(`!/${path.replace(/[\\*?[\]]/g, "\\$&")}`) };
}
