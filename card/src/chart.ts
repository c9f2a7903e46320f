/** The sky from above, as on a map: north is up, the zenith in the middle, the horizon the rim. */

import { html, nothing, svg } from "lit";
import { beam, radians } from "./reflection";
import type { Direction, Sample, Sky } from "./types";
import type { Words } from "./words";

const HORIZON = 100;
// What is below the horizon is drawn just outside it, and cut off.
const LOWEST_DEG = -8;
const SUNSET_DEG = -0.3;
const RAYS = "M0-10v-3M0 10v3M-10 0h-3M10 0h3M7-7l2.2-2.2M-7 7l-2.2 2.2M7 7l2.2 2.2M-7-7l-2.2-2.2";

export const isUp = (sun: Direction | null | undefined): sun is Direction =>
  !!sun && sun[1] > SUNSET_DEG;

function polar(azimuth: number, radius: number): [number, number] {
  const round = (value: number) => Math.round(value * 10) / 10;
  return [round(radius * Math.sin(radians(azimuth))), round(-radius * Math.cos(radians(azimuth)))];
}

const place = ([azimuth, elevation]: Direction) =>
  polar(azimuth, HORIZON * (1 - Math.max(elevation, LOWEST_DEG) / 90));

const line = (points: Direction[]) => points.map((point) => place(point).join()).join(" ");

function moveTo(direction: Direction): string {
  const [x, y] = place(direction);
  return `transform:translate(${x}px,${y}px)`;
}

export const sunMark = svg`<g class="sun"><circle r="7"/><path d=${RAYS}/></g>`;

export interface Scene {
  sky?: Sky;
  oneAxis: boolean;
  time: number;
  sun?: Direction | null;
  panel?: Direction | null;
  /** Of a mirror. */
  target?: Direction;
}

export function skyChart({ sky, oneAxis, time, sun, panel, target }: Scene, words: Words) {
  const samples = sky?.samples ?? [];
  const path = (chosen: Sample[]) => line(chosen.map((sample) => sample.sun));
  const reach = line(sky?.reach ?? []);
  const spot = target && panel && isUp(sun) && beam(sun, panel);
  const label = words.say(target ? "mirror.chart" : "chart", {
    sun: words.direction(sun),
    panel: words.direction(panel),
    target: words.direction(target),
    beam: words.direction(spot || null),
  });
  return html`<svg class="chart" viewBox="-118 -118 236 236" role="img" aria-label=${label}>
    <clipPath id="sky"><circle r=${HORIZON} /></clipPath>
    <radialGradient id="blue" gradientUnits="userSpaceOnUse" cx="0" cy="0" r=${HORIZON}>
      <stop stop-opacity=".34" />
      <stop offset="1" stop-opacity=".16" />
    </radialGradient>
    <circle class="dome" r=${HORIZON} />
    <g clip-path="url(#sky)">
      <polyline class=${oneAxis ? "reach line" : "reach"} points=${reach} />
      <path class="grid" d="M-100 0H100M0-100V100" />
      <circle class="grid" r=${HORIZON / 3} />
      <circle class="grid" r=${(HORIZON * 2) / 3} />
      <polyline class="path" points=${path(samples)} />
      <polyline class="path past" points=${path(samples.filter((it) => it.time <= time))} />
    </g>
    <circle class="rim" r=${HORIZON} />
    ${[0, 90, 180, 270].map((azimuth) => {
      const [x, y] = polar(azimuth, HORIZON + 11);
      return svg`<text x=${x} y=${y}>${words.point(azimuth)}</text>`;
    })}
    ${sky
      ? svg`<g class="legend">
          <rect x="-117" y="106" width="9" height="9" rx="2"/>
          <text x="-104" y="111">${words.say("reach")}</text>
        </g>`
      : nothing}
    ${spot
      ? svg`<g class="legend of-beam">
          <circle cx="112" cy="110.5" r="4"/>
          <text x="104" y="111">${words.say("mirror.beam")}</text>
        </g>`
      : nothing}
    ${isUp(sun) ? svg`<g class="mark" style=${moveTo(sun)}>${sunMark}</g>` : nothing}
    ${spot ? svg`<circle class="mark spot" style=${moveTo(spot)} r="4"/>` : nothing}
    ${target
      ? svg`<path class="mark target" style=${moveTo(target)} d="M0-9 9 0 0 9-9 0z"/>`
      : nothing}
    ${panel
      ? svg`<g class="mark aim" style=${moveTo(panel)}>
          <rect x="-15" y="-15" width="30" height="30" rx="7"/><circle r="1.8"/>
        </g>`
      : nothing}
  </svg>`;
}
