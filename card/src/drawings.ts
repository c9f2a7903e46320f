/** The panel at its tilt, and the compass. */

import { html, nothing, svg } from "lit";
import { isUp, sunMark } from "./chart";
import { radians } from "./reflection";
import type { Direction } from "./types";
import { isFlat } from "./words";

// The eye turns with the panel: this far round from its front, and this far above it.
const ROUND = radians(52);
const ABOVE = radians(17);
const SUN_DISTANCE = 62;
const CELLS = "M-21-30v60M-7-30v60M7-30v60M21-30v60M-35-15h70M-35 0h70M-35 15h70";

/** Where a vector of the panel's side, its front and up lands on the screen. */
function project(side: number, front: number, up: number): [number, number] {
  const toward = front * Math.cos(ROUND) - side * Math.sin(ROUND);
  const x = front * Math.sin(ROUND) + side * Math.cos(ROUND);
  return [x, toward * Math.sin(ABOVE) - up * Math.cos(ABOVE)];
}

export function panelDrawing(panel: Direction | null | undefined, sun?: Direction | null) {
  const [azimuth, elevation] = panel ?? [0, 60];
  const tilt = radians(90 - elevation);
  const matrix = [...project(1, 0, 0), ...project(0, Math.cos(tilt), -Math.sin(tilt)), 0, 0];
  const pose = `transform:matrix(${matrix.map((value) => value.toFixed(3)).join()})`;
  let sunPlace;
  if (panel && isUp(sun)) {
    // At its true height, and on the left if it is behind the panel.
    const behind = !isFlat(elevation) && Math.cos(radians(sun[0] - azimuth)) < 0;
    const angle = radians(behind ? 180 - sun[1] : sun[1]);
    const [x, y] = [SUN_DISTANCE * Math.cos(angle), -SUN_DISTANCE * 0.8 * Math.sin(angle)];
    sunPlace = `transform:translate(${x}px,${y}px) scale(.65)`;
  }
  const face = { x: -35, y: -30 };
  return html`<svg
    class="drawing ${panel ? "" : "lost"}"
    viewBox="-72 -60 144 116"
    aria-hidden="true"
  >
    <ellipse class="ground" cy="46" rx="40" ry="8" />
    <path class="post" d="M0 2V46" />
    ${sunPlace ? svg`<g class="mark" style=${sunPlace}>${sunMark}</g>` : nothing}
    <g transform="translate(-1 2)">
      <rect class="mark edge" style=${pose} x=${face.x} y=${face.y} width="70" height="60" rx="3" />
    </g>
    <g class="mark" style=${pose}>
      <rect class="face" x=${face.x} y=${face.y} width="70" height="60" rx="3" />
      <path class="cells" d=${CELLS} />
    </g>
  </svg>`;
}

export function compassDrawing(heading: number) {
  return html`<svg class="compass" viewBox="-20 -20 40 40" aria-hidden="true">
    <circle class="rim" r="18" />
    <path class="rim" d="M0-18v4M0 18v-3M-18 0h3M18 0h-3" />
    <path class="needle" d="M0-13 7 10 0 6-7 10z" transform="rotate(${heading})" />
  </svg>`;
}
