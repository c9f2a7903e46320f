"""The shipped image at its busiest, and at its idlest."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import reduce
from itertools import pairwise
from operator import xor
from typing import Any

from simulator.engine import IMAGE
from simulator.rig import Rig, commissioned
from simulator.world import AXES
from tracker import Keeper, ParkReason, Part

START = datetime(2027, 6, 21, 5, tzinfo=UTC)
# Near the switches and the sun, so that homing is short.
WORLD = {"latitude": 48.62, "longitude": 22.3, "primary_deg": -185, "secondary_deg": 80}
HOMED_S = 45
SPEED_DPS = 6
SATELLITES = "GPGSV,4,1,13,02,28,259,33,04,12,212,27,05,34,305,30,07,79,138,41"
ROW = {"mount": "single_axis", "drive": "dc_actuator", "primary_deg": -59}
# Each is a world and its settings. No one machine has all of the deep paths.
BUSIEST: dict[str, tuple[dict[str, Any], dict[str, object]]] = {
    "steppers on a vehicle": ({"secondary_deg": 89}, {"mobile": True, "primary_speed_dps": 30}),
    "a row with tilt feedback": (ROW | {"feedback": "tilt_sensor"}, {"ground_cover_ratio": 0.6}),
    "a row with pulses": (ROW, {"ground_cover_ratio": 0.6, "primary_duty_percent": 100}),
    "a timed row with no display": (
        ROW | {"feedback": "timed", "anemometer_kind": "voltage", "front_panel": False},
        {"ground_cover_ratio": 0.6, "primary_duty_percent": 100},
    ),
}
FITTINGS: list[dict[str, Any]] = [{}, {"wind_ms": 9}, {"gps": True}, {"front_panel": True}]


@dataclass(frozen=True)
class Steps:
    """What both motors did while the link and the GPS pin were never idle."""

    per_s: tuple[int, ...]
    longest_gap_us: int  # a real motor stalls in a long one, though no pulse is lost
    steps_lost: int
    requests: int
    requests_repeated: int
    fixes: int
    fixes_lost: int


def _gps_second(minutes: int) -> bytes:
    """Return 0.95 s of 9600 baud, ending in a fix that is so many minutes north of 48°."""
    fix = f"GNRMC,050000.00,A,48{minutes:02}.00000,N,02218.00000,E,0.000,,210627,,,A"
    bodies = [body.encode() for body in [SATELLITES] * 12 + [fix]]
    return b"".join(b"$%s*%02X\r\n" % (body, reduce(xor, body)) for body in bodies)


def steps(rate: int, seconds: int) -> Steps:
    """Run both motors at so many steps a second, for up to ten seconds."""
    per_deg = round(rate * 360 / SPEED_DPS) / 360
    gears = {f"{axis}_steps_per_turn": round(360 * per_deg) for axis in AXES}
    with Rig(commissioned("avr", START, WORLD | {"wind_ms": 9}, gears, image=IMAGE)) as rig:
        engine, tracker = rig.engine, rig.tracker

        def miscounts() -> list[float]:
            rig.do(tracker.come_to_rest())
            status, truth = rig.status(), rig.machine.truth()
            assert status.primary_position is not None
            assert status.secondary_position is not None
            return [
                (truth.primary_deg - status.primary_position) * per_deg,
                (truth.secondary_deg - status.secondary_position) * per_deg,
            ]

        engine.set(**{f"{axis}_steps_per_deg": per_deg for axis in AXES})
        rig.run(HOMED_S)
        rig.do(tracker.point(90, 5))
        before = miscounts()
        for second in range(60):
            engine.log(_gps_second(second))
        engine.set(gps_on=True)
        for part in Part.PRIMARY, Part.SECONDARY:
            rig.do(tracker.jog(part, SPEED_DPS * (seconds + 3)))
        rig.run(2.1)

        sent: list[bytes] = []
        rig.wire.taps.append(sent.append)
        engine.set(**{f"{axis}_tracing": True for axis in AXES})
        begun_s, fixes = engine.time_s, set()
        while engine.time_s < begun_s + seconds:
            fixes.add(round((rig.do(tracker.gps_position())[0] - 48) * 60))
        span_s = engine.time_s - begun_s
        rig.wire.taps.clear()
        pulses = [engine.pulse_times(axis) for axis in range(2)]
        return Steps(
            per_s=tuple(round(len(times) / span_s) for times in pulses),
            longest_gap_us=round(1e6 * max(b - a for times in pulses for a, b in pairwise(times))),
            steps_lost=sum(round(abs(a - b)) for a, b in zip(miscounts(), before, strict=True)),
            requests=len(sent),
            # A sequence number comes round again, but a repeat follows at once.
            requests_repeated=sum(a == b for a, b in pairwise(sent)),
            fixes=len(fixes),
            fixes_lost=max(max(fixes) - min(fixes) + 1, seconds) - len(fixes),
        )


def ram_used(name: str, turns: int) -> int:
    """Return static RAM and the deepest stack, with all interrupts on top of the deep paths."""
    built, values = BUSIEST[name]
    fitted = {"wind_ms": 9, "gps": True, "front_panel": True, "power_chip": "ina226"}
    world = WORLD | fitted | built
    with Rig(commissioned("avr", START, world, values | {"period_s": 10})) as rig:
        tracker = rig.tracker

        def press(*keys: str) -> None:
            for key in keys if world["front_panel"] else ():
                for held in key, None:
                    rig.machine.change(key=held)
                    rig.run(0.08)
                    rig.do(tracker.read("meter"))

        rig.do(tracker.come_to_rest())
        for turn in range(turns):
            rig.do(tracker.point(90 + 180 * (turn % 2), 60))
            press("up", "ok", "up", "ok", "next")  # which stores a setting
            rig.do(tracker.relocate(48 + turn / 100, 22))
            rig.do(tracker.park(ParkReason.SNOW, timedelta(seconds=1)))
            rig.run(1.6)
            rig.do(tracker.reorient())
            rig.run(turn % 7)
        assert tracker.status.gps_fix
        heard = tracker.settings.stop_before_sunset_min
        assert heard == (turns if world["front_panel"] else 0), "the keys were not heard"
        return int(rig.engine.truth()["ram_used"])


def awake_percent(hosted: bool, fitted: dict[str, Any], seconds: int) -> float:
    """Return the processor's share of those seconds of tracking in which no motor runs."""
    with Rig(commissioned("avr", START, WORLD | fitted)) as rig:
        rig.run(HOMED_S)
        if hosted:
            rig.status()
            keeping = rig.loop.create_task(Keeper(rig.tracker, "", rig.machine.now).run())
        asleep_s = []
        for _ in range(seconds):
            pulses, before_s = rig.machine.truth().pulses, rig.engine.truth()["asleep_s"]
            rig.run(1)
            if rig.machine.truth().pulses == pulses:
                asleep_s.append(rig.engine.truth()["asleep_s"] - before_s)
        assert not (hosted and keeping.done())
    return 100 * (1 - float(sum(asleep_s)) / len(asleep_s))
