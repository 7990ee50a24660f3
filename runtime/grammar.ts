/** The settings that decide what a grant covers. */
export interface Grammar {
  separator: string;
  /** A grant covers its descendants. */
  parents: boolean;
  /** `narrowest`: a narrower allow beats a deny. `always`: any covering deny wins. */
  deny: "narrowest" | "always" | "off";
  /**
   * `segment`: `*` is one segment. `trailing`: a last `*` is one or more.
   * `resource`: only `first:*`, which also covers `first`. `off`: `*` is an ordinary character.
   */
  wildcard: "segment" | "trailing" | "resource" | "off";
  /** A bare `*` covers everything. */
  rootWildcard: boolean;
  /** `**` is one or more segments. */
  deepWildcard: boolean;
}

export const TREE: Grammar = {
  separator: ":",
  parents: true,
  deny: "narrowest",
  wildcard: "segment",
  rootWildcard: false,
  deepWildcard: false,
};
