/** The law of reflection. Every direction points away from the mirror. */

import type { Direction } from "./types";

export const radians = (degrees: number) => (degrees * Math.PI) / 180;

export function angleBetween([a, b]: Direction, [c, d]: Direction): number {
  const cosine =
    Math.sin(radians(b)) * Math.sin(radians(d)) +
    Math.cos(radians(b)) * Math.cos(radians(d)) * Math.cos(radians(a - c));
  return Math.acos(Math.max(-1, Math.min(cosine, 1))) / radians(1);
}

/** The direction of a sum of unit vectors, each times its factor. */
function sum(...terms: [factor: number, Direction][]): Direction {
  let [north, east, up] = [0, 0, 0];
  for (const [factor, [azimuth, elevation]] of terms) {
    const level = factor * Math.cos(radians(elevation));
    north += level * Math.cos(radians(azimuth));
    east += level * Math.sin(radians(azimuth));
    up += factor * Math.sin(radians(elevation));
  }
  const azimuth = Math.atan2(east, north) / radians(1);
  return [(azimuth + 360) % 360, Math.atan2(up, Math.hypot(north, east)) / radians(1)];
}

/** The normal that sends the sun to the target. */
export const halfway = (sun: Direction, target: Direction) => sum([1, sun], [1, target]);

/** Where the sun is sent, unless it is behind the mirror. */
export function beam(sun: Direction, normal: Direction): Direction | undefined {
  const cosine = Math.cos(radians(angleBetween(sun, normal)));
  return cosine > 0 ? sum([2 * cosine, normal], [-1, sun]) : undefined;
}
