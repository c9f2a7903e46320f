"""Where a mirror's beam truly goes, by the simulator's pose and pvlib's sun."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from simulator.rig import commissioned

from .reference import Array, spa

PERIOD_S, HOMED_S = 20, 300
# The site, a day, what differs from the usual mount, and the target's azimuth and elevation.
CASES: dict[str, tuple[float, float, str, dict[str, Any], tuple[float, float]]] = {
    "Uzhhorod, summer": (48.62, 22.3, "2027-06-21", {}, (170, 10)),
    "Sydney, winter": (-33.87, 151.21, "2027-06-21", {}, (10, 5)),
    "Uzhhorod, winter": (48.62, 22.3, "2027-12-21", {"base_heading": 150}, (200, 25)),
    "Ushuaia, summer": (-54.8, -68.3, "2028-01-15", {"base_pitch": 4, "base_roll": -3}, (340, 30)),
    "Quito, equinox": (-0.18, -78.47, "2027-03-21", {}, (0, 20)),
    "Aswan, tip-tilt": (24.09, 32.9, "2044-09-21", {"mount": "tip_tilt"}, (180, 70)),
}


def _unit(azimuth: ArrayLike, elevation: ArrayLike) -> Array:
    a, e = np.radians(np.asarray(azimuth, float)), np.radians(np.asarray(elevation, float))
    return np.stack([np.cos(e) * np.cos(a), np.cos(e) * np.sin(a), np.sin(e)], axis=-1)


def beam_error_deg(
    times: ArrayLike, site: tuple[float, float], poses: ArrayLike, target: tuple[float, float]
) -> Array:
    """Return how far from the target these normals send the sun, at these Unix times."""
    seen = spa(np.asarray(times).tolist(), *site)
    sun, normal = _unit(seen.azimuth, seen.apparent_elevation), _unit(*np.asarray(poses).T)
    beam = 2 * np.sum(sun * normal, axis=-1, keepdims=True) * normal - sun
    errors: Array = np.degrees(2 * np.arcsin(np.linalg.norm(beam - _unit(*target), axis=-1) / 2))
    return errors


@dataclass(frozen=True)
class Day:
    """The beam's errors from sunrise to sunset, at rest and in mid-move alike."""

    errors: Array
    crashes: int


def day(case: str, sample_s: float = 7.3, period_s: int = PERIOD_S) -> Day:
    """Let a mirror run from solar midnight, with no host."""
    latitude, longitude, date, built, target = CASES[case]
    start = datetime.fromisoformat(date).replace(tzinfo=UTC).timestamp() - round(240 * longitude)
    world = {"latitude": latitude, "longitude": longitude, **built}
    aim = {"aim": "mirror", "target_azimuth": target[0], "target_elevation": target[1]}
    machine = commissioned(
        "native", datetime.fromtimestamp(start, UTC), world, aim | {"period_s": period_s}
    )
    times_s = np.arange(HOMED_S, 86_400, sample_s)
    up = spa((start + times_s).tolist(), latitude, longitude).apparent_elevation > 0
    times_s, poses = times_s[up.to_numpy()], []
    try:
        for at_s in times_s.tolist():
            machine.engine.run(at_s)
            truth = machine.truth()
            poses.append((truth.azimuth, truth.elevation))
    finally:
        machine.close()
    return Day(beam_error_deg(start + times_s, (latitude, longitude), poses, target), truth.crashes)
