/** The mode in words, with its cause and what comes next. */

import type { Fault, Live } from "./types";
import type { Words } from "./words";

export interface Summary {
  tone: "good" | "calm" | "busy" | "held" | "bad" | "off";
  icon: string;
  headline: string;
  /** A figure after the headline. It changes too often to be read out each time. */
  figure?: string;
  detail?: string;
}

const DAY_S = 86_400;
const PARK_ICONS: Record<string, string> = {
  travel: "rv-truck",
  wind: "weather-windy",
  hail: "weather-hail",
  snow: "snowflake",
  cleaning: "water",
};
const PLAIN: Record<string, [Summary["tone"], string]> = {
  unconfigured: ["held", "wrench"],
  homing: ["busy", "home-search"],
  preview: ["busy", "fast-forward"],
  manual: ["busy", "gamepad"],
  calibrating: ["busy", "compass"],
};

export const reasonName = (reason: string, words: Words) =>
  words.sayOr(`reason.${reason}`, "unknown");

export function faultName({ fault, part }: Fault, words: Words): string {
  const name = words.sayOr(`fault.${fault}`, "mode.fault");
  if (part === "controller") return name;
  return words.say("on_axis", { fault: name, axis: words.say(`axis.${part}`) });
}

/** It says "Parked" only of a panel that has got there. */
function parkName(view: Live, words: Words): string {
  if (view.at_park_pose) return words.sayOr(`parked.${view.parks[0] ?? ""}`, "parked.manual");
  return words.say(view.exposed ? "not_parked" : "parking");
}

function parked(view: Live, words: Words): Summary {
  const [reason = "manual", ...others] = view.parks;
  const gusty = reason === "wind" && view.windy;
  const time = words.duration(view.park_left_s);
  const headline = parkName(view, words);
  let detail = words.say(reason === "manual" ? "until_resumed" : "until_released");
  const figure = gusty && view.wind && !view.wind_overdue ? words.wind(view.wind) : undefined;
  if (reason === "wind" && view.wind_overdue) detail = words.say("wind_overdue");
  else if (reason === "travel" && view.under_way) detail = words.say("under_way");
  else if (view.park_left_s && others.length) detail = words.say("ends_in", { time });
  else if (view.park_left_s) detail = words.say(gusty ? "resumes_earliest" : "resumes", { time });
  if (others.length) {
    const reasons = others.map((other) => reasonName(other, words)).join(", ");
    detail += `. ${words.say("also_held", { reasons })}`;
  }
  if (view.exposed) return { tone: "bad", icon: "alert", headline, figure };
  const tone = reason === "manual" || reason === "cleaning" ? "busy" : "held";
  return { tone, icon: PARK_ICONS[reason] ?? "parking", headline, figure, detail };
}

function outOfReach(view: Live, words: Words): Summary {
  const headline = words.say(view.at_park_pose ? "mirror.parked" : "parking");
  return { tone: "held", icon: "target", headline, detail: words.say("mirror.out_of_reach") };
}

function onDuty(view: Live, words: Words): Summary {
  const day = view.mode === "tracking";
  const next = day ? view.next_stop : view.next_start;
  let detail;
  if (next && next - view.time < DAY_S) {
    detail = words.say(day ? "until" : "starts", { time: words.time(next) });
  } else if (next) {
    detail = words.say(day ? "polar_day" : "polar_night", { date: words.date(next) });
  }
  if (view.cooling) detail = words.say("cooling");
  if (view.advice === "resting") {
    const headline = words.say("advised.resting");
    return { tone: "held", icon: "battery-low", headline, detail: words.say("until_charged") };
  }
  if (!day) {
    return { tone: "calm", icon: "weather-night", headline: words.say("mode.night"), detail };
  }
  if (view.target) {
    const { name } = view.target;
    const headline = name ? words.say("mirror.named", { name }) : words.say("mirror.tracking");
    return { tone: "good", icon: "target", headline, detail };
  }
  const usual = view.axes.length > 1 && view.tracked_axes === "both" ? "mode.tracking" : "one_axis";
  const headline =
    view.tracked_axes === "fixed"
      ? words.say("fixed")
      : words.sayOr(`advised.${view.advice ?? ""}`, usual);
  const icon = view.advice === "overcast" ? "weather-cloudy" : "white-balance-sunny";
  return { tone: "good", icon, headline, detail };
}

export function summarize(view: Live, words: Words): Summary {
  const headline = words.sayOr(`mode.${view.mode}`, "unknown");
  if (view.out_of_reach) return outOfReach(view, words);
  if (view.mode === "parked") return parked(view, words);
  if (view.mode === "tracking" || view.mode === "night") return onDuty(view, words);
  if (view.mode === "stopped") {
    let detail = words.say(view.emergency ? "emergency" : "detail.stopped");
    // Until the wizard has run, a normally closed button reads as pressed.
    if (!view.commissioned) detail += `. ${words.say("detail.unconfigured")}`;
    return { tone: "bad", icon: "hand-back-right", headline, detail };
  }
  // No fault stands in the way of these two.
  if (view.mode === "fault" && ["travel", "wind"].includes(view.parks[0] ?? "")) {
    return { tone: "bad", icon: "alert", headline, detail: parkName(view, words) };
  }
  const plain = PLAIN[view.mode];
  if (!plain && view.mode !== "fault") return { tone: "off", icon: "help", headline };
  const [tone, icon] = plain ?? ["bad", "alert"];
  if (view.target && view.mode === "manual") {
    return { tone, icon, headline, detail: words.say("mirror.manual") };
  }
  const detail =
    view.mode === "calibrating" && view.progress !== null
      ? words.say("progress", { share: words.number(view.progress / 100, 2, { style: "percent" }) })
      : words.sayOr(`detail.${view.mode}`, "unknown");
  return { tone, icon, headline, detail };
}
