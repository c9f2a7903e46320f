/** Words, numbers and times, as the user's profile wants them. */

import { isKey, type Key, textsIn } from "./languages";
import type { Direction, Hass } from "./types";

export { isKey, type Key };
type Values = Record<string, string>;

// Each of the profile's number formats, as a language that writes so.
const NUMBER_FORMATS: Record<string, string> = {
  comma_decimal: "en-US",
  decimal_comma: "de",
  space_comma: "fr",
  quote_decimal: "de-CH",
  none: "en-US",
};
const HOUR_S = 3600;

export const isFlat = (elevation: number) => Math.round(elevation) === 90;

export function translate(language: string, key: Key, values: Values = {}): string {
  const text = textsIn(language)[key];
  return text.replace(/{(\w+)}/g, (_, name: string) => values[name] ?? "");
}

export class Words {
  constructor(private readonly hass: Hass) {}

  say(key: Key, values?: Values): string {
    return translate(this.hass.language, key, values);
  }

  /** For a name from the firmware, which may be newer than the card. */
  sayOr(key: string, fallback: Key, values?: Values): string {
    return this.say(isKey(key) ? key : fallback, values);
  }

  number(value: number, digits = 0, more: Intl.NumberFormatOptions = {}): string {
    const { number_format: format, language } = this.hass.locale;
    const locale = format === "system" ? undefined : (NUMBER_FORMATS[format] ?? language);
    const rounded = Number(value.toFixed(digits)) || 0; // never "-0"
    return rounded.toLocaleString(locale, { maximumFractionDigits: digits, ...more });
  }

  degrees(value: number, digits = 0): string {
    return `${this.number(value, digits)}°`;
  }

  point(azimuth: number): string {
    return this.say("points").split(" ")[Math.round(azimuth / 45) % 8] ?? "";
  }

  bearing(azimuth: number): string {
    return `${this.degrees(Math.round(azimuth) % 360)}\u00a0${this.point(azimuth)}`;
  }

  direction(direction: Direction | null | undefined): string {
    if (!direction) return this.say("unknown");
    const [azimuth, elevation] = direction;
    if (isFlat(elevation)) return this.say("zenith");
    const values = { azimuth: this.bearing(azimuth), up: this.degrees(Math.abs(elevation)) };
    return this.say(elevation > -0.5 ? "direction" : "downward", values);
  }

  wind({ speed, unit }: { speed: number; unit: string }): string {
    const key = `unit.${unit}`;
    return `${this.number(speed, speed < 10 ? 1 : 0)}\u00a0${isKey(key) ? this.say(key) : unit}`;
  }

  duration(seconds: number): string {
    const [key, count]: [Key, number] =
      seconds < 60
        ? ["seconds", seconds]
        : seconds < 2 * HOUR_S
          ? ["minutes", Math.ceil(seconds / 60)]
          : seconds < 48 * HOUR_S
            ? ["hours", seconds / HOUR_S]
            : ["days", seconds / (24 * HOUR_S)];
    return this.say(key, { n: this.number(count) });
  }

  time(unix: number): string {
    const { time_format: format, language } = this.hass.locale;
    const hourCycle = ({ 12: "h12", 24: "h23" } as const)[format];
    const locale = format === "system" ? undefined : language;
    return this.format(unix, locale, { timeStyle: "short", hourCycle }).replace(/\s/g, "\u00a0");
  }

  date(unix: number): string {
    return this.format(unix, this.hass.locale.language, { day: "numeric", month: "long" });
  }

  private format(unix: number, locale: string | undefined, options: Intl.DateTimeFormatOptions) {
    const { locale: profile, config } = this.hass;
    const timeZone = profile.time_zone === "server" ? config.time_zone : undefined;
    return new Date(unix * 1000).toLocaleString(locale, { ...options, timeZone });
  }
}
