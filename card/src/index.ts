/** Registers the card, and lists it in the card picker. */

import { Card } from "./card";
import { Controls } from "./controls";
import { sayOnPage } from "./editor";
import { textsIn } from "./languages";
import { DOMAIN } from "./registry";
import type { Hass } from "./types";

const TAG = "sun-tracker-card";

declare global {
  interface Window {
    customCards?: object[];
  }
}

// Loaded early, the card would land in a registry of elements that the frontend then replaces.
void customElements.whenDefined("home-assistant").then(() => {
  if (customElements.get(TAG)) return; // a page that was open during an update has the older one
  textsIn(document.documentElement.lang); // the card picker does not wait for them
  customElements.define("sun-tracker-controls", Controls);
  customElements.define(TAG, Card);
  (window.customCards ??= []).push({
    type: TAG,
    preview: true,
    get name() {
      return sayOnPage("card");
    },
    get description() {
      return sayOnPage("description");
    },
    getEntitySuggestion(hass: Hass, id: string) {
      const entity = hass.entities[id];
      if (entity?.platform !== DOMAIN) return null;
      return { config: { type: `custom:${TAG}`, device_id: entity.device_id } };
    },
  });
});
