/** Calls the integration's actions, and puts a refusal into the user's language. */

import { DOMAIN } from "./registry";
import { reasonName } from "./summary";
import type { Hass } from "./types";
import type { Words } from "./words";

interface Refusal {
  code?: string;
  message?: string;
  translation_domain?: string;
  translation_key?: string;
  translation_placeholders?: Record<string, string> | null;
}

export interface Order {
  action: string;
  data?: Record<string, unknown>;
}

/** Returns what is to be said of it, if anything. */
export async function carryOut(
  hass: Hass,
  device_id: string,
  { action, data }: Order,
  words: Words,
): Promise<string | undefined> {
  const { response } = await hass.callWS<{ response?: { advice: string; next_at: number | null } }>(
    {
      type: "call_service",
      domain: DOMAIN,
      service: action,
      service_data: data ?? {},
      target: { device_id },
      return_response: action === "sight_sun",
    },
  );
  if (action === "capture_target") return words.say("mirror.captured");
  if (!response) return undefined;
  const time = response.next_at ? words.time(response.next_at) : "";
  const untimed = response.advice === "later" && !time;
  return words.sayOr(untimed ? "sighted" : `sighted.${response.advice}`, "sighted", { time });
}

/** The server words a state in its own language, and then adds the state in brackets. */
const stateOf = (text: string) => /\((\w+)\)$/.exec(text)?.[1] ?? text;

export async function explain(hass: Hass, error: unknown, words: Words): Promise<string> {
  const refusal = (error ?? {}) as Refusal;
  const { translation_domain: domain, translation_key: key } = refusal;
  if (refusal.code === "unauthorized" || refusal.message === "Unauthorized") {
    return words.say("not_allowed");
  }
  if (domain && key) {
    const values = { ...refusal.translation_placeholders };
    if (values.reason) values.reason = reasonName(stateOf(values.reason), words);
    if (values.fault) values.fault = words.sayOr(`fault.${stateOf(values.fault)}`, "unknown");
    const localize = await hass.loadBackendTranslation("exceptions", domain).catch(() => undefined);
    const message = localize?.(`component.${domain}.exceptions.${key}.message`, values);
    if (message) return message;
  }
  return refusal.message ?? words.say("no_answer");
}
