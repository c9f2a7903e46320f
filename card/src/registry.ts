/** Finds trackers and their entities by device, so that no name or entity id matters. */

import type { Hass } from "./types";

export const DOMAIN = "sun_tracker";

const ours = (hass: Hass) => Object.values(hass.entities).filter((it) => it.platform === DOMAIN);

export function trackers(hass: Hass): string[] {
  return [...new Set(ours(hass).flatMap((it) => it.device_id ?? []))];
}

/** The ids of a tracker's sensors and selects, by their translation keys. */
export function sensors(hass: Hass, device: string | undefined): Record<string, string> {
  const found = ours(hass).filter(
    (it) => it.device_id === device && /^(sensor|select)\./.test(it.entity_id),
  );
  return Object.fromEntries(found.map((it) => [it.translation_key ?? "", it.entity_id]));
}
