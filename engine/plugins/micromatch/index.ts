import picomatch from "picomatch";
import { unresolved } from "../../logic/formula.ts";
import { booleanOf } from "../../eval/value.ts";
import { callable, type PackageModel } from "../../analysis/routes/models.ts";
import { matchesAny } from "../../analysis/routes/request/path-tests.ts";
import type { Plugin } from "../../analysis/plugin.ts";

const globs: PackageModel = (at) => ({
  isMatch: callable(at, ([path, patterns, options], site) => {
    const isPlain = path && !options;
    return booleanOf(
      isPlain ? matchesAny(path, patterns, (glob) => picomatch.makeRe(glob), site) : unresolved("its options are not read", site.at),
      site.at,
    );
  }),
});

export const micromatch: Plugin = { name: "micromatch", requests: { packages: [[/^micromatch$/, globs]] } };
