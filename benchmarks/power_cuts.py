"""Power cuts at random instants, also inside EEPROM writes."""

import asyncio
import random
from collections.abc import Coroutine
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from typing import Any

from simulator.rig import Rig, commissioned
from tracker import PARK_REASONS, Mode, ParkReason, Settings, Tracker

from .progress import counted

WORLD = {"latitude": 41.29, "longitude": 36.33, "primary_deg": -185, "secondary_deg": 85}
DC_WORLD = WORLD | {"mount": "tip_tilt", "primary_deg": -55, "secondary_deg": -55}
# A step; or two edges of an actuator's pulses, where they are coarsest.
POSE_DEG, DC_POSE_DEG = 0.02, 0.5


@dataclass(frozen=True)
class Stored:
    """What must outlive a cut."""

    settings: Settings
    parks: frozenset[ParkReason]
    stopped: bool

    @classmethod
    def of(cls, tracker: Tracker) -> Stored:
        """Return what a tracker last said."""
        return cls(tracker.settings, tracker.status.parks, tracker.status.mode is Mode.STOPPED)


@dataclass
class Tally:
    """What the cuts did."""

    cuts: int = 0
    torn_writes: int = 0
    crashes: int = 0
    poses_checked: int = 0
    failures: list[str] = field(default_factory=list)


def _order(
    tracker: Tracker, old: Stored, chance: random.Random
) -> tuple[Coroutine[Any, Any, None], Stored]:
    """Return an order that changes something, and what it should lead to."""
    kind = chance.random()
    if kind < 0.4:
        # From both ends of the record, so that a mix would show.
        values: dict[str, Any] = {
            "period_s": chance.randrange(10, 3600),
            "wind_hold_s": chance.randrange(10, 40_000),
            "field_down_ut": chance.randrange(-900, 900) / 10,
        }
        return tracker.configure(values), replace(old, settings=replace(old.settings, **values))
    if old.stopped:
        return tracker.release_stop(), replace(old, stopped=False)
    if kind < 0.5:
        return tracker.stop(), replace(old, stopped=True)
    reason = chance.choice(sorted(old.parks) if old.parks and kind < 0.8 else PARK_REASONS)
    order = tracker.resume([reason]) if reason in old.parks else tracker.park(reason)
    return order, replace(old, parks=old.parks ^ {reason})


def _check_pose(rig: Rig, tally: Tally) -> None:
    before, status, truth = rig.machine.truth(), rig.status(), rig.machine.truth()
    if before.pulses != truth.pulses:
        return
    within = POSE_DEG if rig.machine.world["drive"] == "stepper" else DC_POSE_DEG
    for believed, true in (
        (status.primary_position, truth.primary_deg),
        (status.secondary_position, truth.secondary_deg),
    ):
        if believed is not None:
            tally.poses_checked += 1
            if abs(believed - true) > within:
                tally.failures.append(f"cut {tally.cuts}: believes {believed}°, is at {true}°")


def run(engine: str, cuts: int, longest_pause_s: float = 120, drive: str = "stepper") -> Tally:
    """Cut the power so often, every fourth time inside a write."""
    random.seed(0)  # the client's session numbers, whose length is time on the wire
    chance, tally = random.Random(1), Tally()
    world = WORLD if drive == "stepper" else DC_WORLD | {"drive": drive}
    with Rig(commissioned(engine, datetime(2027, 9, 10, 7, tzinfo=UTC), world)) as rig:
        rig.status()
        for tally.cuts in counted(range(1, cuts + 1), "cuts"):
            rig.run(longest_pause_s * chance.random() ** 2)
            _check_pose(rig, tally)
            old = Stored.of(rig.tracker)
            order, new = _order(rig.tracker, old, chance)
            task = rig.loop.create_task(order)
            if tally.cuts % 4 == 0:
                # A change of settings writes at least 10 bytes, and any other at least 4.
                writes = 4 if new.settings == old.settings else 12
                rig.engine.set(writes_before_cut=chance.randrange(writes))
                rig.run(0.3)
            else:
                rig.run(2 * chance.random() ** 3)
            rig.engine.set(writes_before_cut=-1)
            rig.machine.change(power=False)
            confirmed = task.done() and not task.exception()
            task.cancel()
            rig.loop.run_until_complete(asyncio.wait([task]))
            rig.run(chance.uniform(0.05, 1))
            rig.machine.change(power=True)
            rig.do(rig.tracker.connect())
            found = Stored.of(rig.tracker)
            if found != new and (confirmed or found != old):
                tally.failures.append(f"cut {tally.cuts}: expected {new}, found {found}")
            if rig.tracker.status.faults:
                tally.failures.append(f"cut {tally.cuts}: {rig.tracker.status.fault}")
            _check_pose(rig, tally)
        tally.torn_writes = rig.engine.truth()["torn_writes"]
        tally.crashes = rig.machine.truth().crashes
    return tally
