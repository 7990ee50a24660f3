/** What parsing asks of a plugin. Each later layer adds its own part: see `Plugin` in analysis/plugin.ts. */
export interface SyntaxPlugin {
  name: string;
}
