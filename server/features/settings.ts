import type { Settings } from "../protocol.ts";
import type { Feature } from "../server.ts";

const SECTION = "rbacLens";

/** Takes the settings that a client pushes, and asks for them where it only answers. */
export const settings: Feature = (context) => {
  const { connection, client, events, background } = context;
  const defaults = context.settings;

  const take = (given: Partial<Record<keyof Settings, unknown>> | null | undefined): void => {
    const entries = Object.entries(defaults).map(([key, fallback]) => {
      const value = given?.[key as keyof Settings];
      return [key, typeof value === "boolean" ? value : fallback];
    });
    context.settings = Object.fromEntries(entries);
    background.restart();
  };
  const ask = (): void => {
    if (client.workspace?.configuration) connection.workspace.getConfiguration(SECTION).then(take, (error) => context.report(error));
  };

  events.on("start", ask);
  connection.onDidChangeConfiguration((change) => (change?.settings?.[SECTION] ? take(change.settings[SECTION]) : ask()));
};
