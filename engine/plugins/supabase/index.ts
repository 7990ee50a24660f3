import { choice, literal, type Value } from "../../eval/value.ts";
import { type CallSite, data, model } from "../../analysis/routes/models.ts";
import { SIGNED_IN } from "../../analysis/routes/stops.ts";
import { ifSignedIn, sessionOf } from "../../analysis/routes/request/visitor.ts";
import type { Plugin } from "../../analysis/plugin.ts";

/** Supabase answers with `{ data, error }`, whoever asks. */
function supabaseAnswer(site: CallSite): Value {
  const { at } = site;
  const session = sessionOf(at, site);
  const error = choice(SIGNED_IN, literal(null, at), { ...data("auth error", at), isTruthy: true });
  const found = model(at, {}, (key) => ifSignedIn(session.get(key)!));
  return { ...model(at, { data: { ...found, rest: session.rest }, error }), rest: session.rest };
}

export const supabase: Plugin = {
  name: "supabase",
  requests: {
    method: (name, args, site) =>
      /^auth\.get(User|Session|Claims)$/.test(name) && !args().length ? { value: supabaseAnswer(site) } : undefined,
  },
};
