"""What one can ask of a tracker."""

import asyncio
import cmath
import math
from collections.abc import Callable, Container, Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from .errors import (
    CalibrationError,
    ExposedError,
    InvalidValueError,
    LinkError,
    OvertakenError,
    RefusedError,
    TrackerError,
)
from .exposure import STOWING, Exposure, at_rest, cause_of_exposure, seems_exposed
from .geometry.magnetism import WEAKEST_FIELD_UT, field_settings
from .geometry.mount import axes
from .link.connection import Connection, encode_settings
from .link.fields import decode
from .link.protocol import (
    HISTORY_FIELDS,
    METER_FIELDS,
    READINGS_FIELDS,
    Compass,
    Fault,
    Meter,
    Mode,
    Module,
    ParkReason,
    Part,
    Readings,
    Result,
    Status,
)
from .readings import rests_out_of_reach

PARK_REASONS = tuple(r for r in ParkReason if r not in (ParkReason.NONE, ParkReason.UNKNOWN))
LONGEST_PARK = timedelta(days=366)
STANDING_MODES = Mode.STOPPED, Mode.UNCONFIGURED
MOST_PREVIEW_STEPS, LEAST_PREVIEW_PACE_S = 255, 2
REFUSALS = {
    Mode.STOPPED: Result.STOPPED,
    Mode.UNCONFIGURED: Result.UNCONFIGURED,
    Mode.FAULT: Result.FAULT,
    Mode.PARKED: Result.PARKED,
    Mode.HOMING: Result.HOMING,
}


@dataclass(frozen=True, slots=True)
class FaultRecord:
    """One of the last few faults. The time is None if the clock was not valid."""

    fault: Fault
    part: Part
    time: datetime | None


def _free(status: Status) -> bool:
    return (
        status.mode not in STANDING_MODES
        and status.primary_fault is status.secondary_fault is Fault.NONE
    )


def _unparked(status: Status) -> bool:
    return _free(status) and not status.parks


def _at_work(status: Status) -> bool:
    return _unparked(status) and not rests_out_of_reach(status)


def _on_duty(status: Status) -> bool:
    return status.mode in (Mode.HOMING, Mode.TRACKING, Mode.NIGHT)


def check_park_duration(duration: timedelta | None) -> None:
    """Raise InvalidValueError unless a park can last so long."""
    if duration is not None and not timedelta(0) < duration <= LONGEST_PARK:
        raise InvalidValueError("duration", str(duration), "over 0 and at most 366 days")


def require_free(status: Status) -> None:
    """Raise RefusedError if something holds the panel."""
    if status.mode in REFUSALS:
        raise RefusedError(REFUSALS[status.mode])


def require_sensor(status: Status) -> None:
    """Raise CalibrationError unless a compass or a tilt sensor was found."""
    if status.compass is Compass.NONE and not status.tilt_sensor:
        raise CalibrationError("no_sensors", "neither a compass nor a tilt sensor was found")


class Tracker(Connection):
    """Each action returns once it is accepted, or with `wait` once the panel is there."""

    _pointings = 0
    wind_parks = 0  # how often this client has parked for wind

    @property
    def exposure(self) -> Exposure | None:
        """Why the panel has failed to get to its pose for wind or travel, if it has."""
        known = self.status, self.settings
        exposed = self.status.exposed if self.keeps_stow_promise else seems_exposed(*known)
        return cause_of_exposure(*known) if exposed else None

    @property
    def at_park_pose(self) -> bool:
        """Whether the panel has got to the pose of the highest park that is held."""
        status = self.status
        if status.park_reason in STOWING:  # which no fault stands in the way of
            return not self.exposure and at_rest(status)
        parked = bool(status.parks) or rests_out_of_reach(status)
        return parked and _free(status) and at_rest(status)

    async def park(
        self,
        reason: ParkReason = ParkReason.MANUAL,
        duration: timedelta | None = None,
        *,
        wait: bool = False,
    ) -> None:
        """Hold a park reason, until it is released or the duration has passed."""
        check_park_duration(duration)
        seconds = math.ceil(duration.total_seconds()) if duration else 0
        self.wind_parks += reason == ParkReason.WIND
        await self.command("park", reason=reason, duration_s=seconds)
        await self.refresh()
        if wait:
            await self._reach_park_pose({reason})

    async def come_to_rest(self) -> None:
        """Wait until it has homed and arrived, unless something holds it."""
        await self._finish(True, _unparked)

    async def reach_aim(self) -> None:
        """Wait likewise, but fail also for a mirror whose target is out of reach."""
        await self._finish(True, _at_work)

    async def reach_safe_pose(self) -> None:
        """Wait until a park for wind, or the one for travel above it, has been reached."""
        await self.refresh()
        await self._reach_park_pose(STOWING)

    async def _reach_park_pose(self, reasons: Container[ParkReason]) -> None:
        def in_charge(status: Status) -> bool:
            if status.park_reason not in reasons or status.mode in STANDING_MODES:
                return False
            if cause := self.exposure:
                raise ExposedError(status, cause)
            return status.park_reason in STOWING or _free(status)

        while True:
            await self._arrive(in_charge, lambda status: self.at_park_pose)
            await self.refresh()  # older firmware acts on a sensor's verdict one status later
            if self.at_park_pose:
                return

    async def resume(
        self, reasons: Iterable[ParkReason] | None = None, *, wait: bool = False
    ) -> None:
        """Release these reasons. With none, end what a person began; with all, pointing too."""
        chosen = {ParkReason.MANUAL, ParkReason.CLEANING} if reasons is None else set(reasons)
        pointing = reasons is None or chosen.issuperset(PARK_REASONS)
        await self.command("resume", reasons=chosen, pointing=pointing)
        await self._finish(wait, _at_work)

    async def reorient(
        self, *, home: bool = False, align: bool = False, wait: bool = False
    ) -> None:
        """Aim at the sun now. First find the switches, or measure the base's attitude, if asked."""
        if align:
            self._check_sensors(await self.refresh())
        await self.command("reorient", home=home)
        if align:
            await self._align()
        await self._finish(wait, _on_duty)

    def _check_sensors(self, status: Status) -> None:
        require_sensor(status)
        fitted = {"compass": status.compass is not Compass.NONE, "tilt": status.tilt_sensor}
        if not any(fitted[s] and getattr(self.settings, f"{s}_calibrated") for s in fitted):
            raise CalibrationError("not_calibrated", "the sensors are not calibrated")

    async def _align(self) -> None:
        # The weaker the field, the more readings it takes to bring the noise to 0.15°.
        usable = self.settings.compass_calibrated or len(axes(self.settings)) == 2
        has_compass = usable and self.status.compass is not Compass.NONE
        field_ut = max(self.settings.field_horizontal_ut, WEAKEST_FIELD_UT)
        times = math.ceil((28 / field_ut) ** 2) if has_compass else 1
        # A wrong attitude may be the very reason why a mirror's target seems out of reach.
        found = [
            await self.measure(lambda s: _on_duty(s) or rests_out_of_reach(s)) for _ in range(times)
        ]
        known = {}
        for name in "heading", "pitch", "roll":
            angles = [getattr(readings, f"{name}_attitude") for readings in found]
            if None not in angles:
                mean = math.degrees(
                    cmath.phase(sum(cmath.rect(1, math.radians(a)) for a in angles))
                )
                known[f"base_{name}"] = mean % 360 if name == "heading" else mean
        if not known or (has_compass and "base_heading" not in known):
            raise CalibrationError("no_heading", "the field is disturbed or too weak")
        await self.configure(known, lazy=True)

    async def measure(self, in_charge: Callable[[Status], bool] = lambda status: True) -> Readings:
        """Return a new reading of the sensors, taken once the panel is at rest."""
        while True:
            await self.command("measure")
            await self.refresh()
            await self._arrive(in_charge, at_rest)
            found = await self._readings()
            if not (await self.refresh()).measuring:  # or a move has come in between
                return found

    async def _readings(self) -> Readings:
        return Readings(**decode(READINGS_FIELDS, await self.read("readings")))

    async def hold_for_calibration(
        self, primary: float, secondary: float, *, wait: bool = False
    ) -> None:
        """Take the axes to these angles, for as long as this host stays."""
        await self.command("calibrate", primary=primary, secondary=secondary)
        await self._finish(wait, lambda status: status.mode is Mode.CALIBRATING)

    async def gps_position(self) -> tuple[float, float]:
        """Return the latitude and the longitude of the receiver's current fix."""
        if not (status := await self.refresh()).gps_fix:
            self.require(Module.GPS)
            if status.gps_garbled:
                raise CalibrationError("gps_garbled", "the GPS receiver does not send at 9600 baud")
            if status.gps:
                raise CalibrationError("no_fix", "the GPS receiver has no fix")
            raise CalibrationError("no_gps", "there is no fix, since no GPS receiver is heard")
        found = await self._readings()
        return found.latitude, found.longitude

    async def report_position(
        self, latitude: float, longitude: float, speed_kmh: float, for_s: int
    ) -> None:
        """Pass on a vehicle's position. At rest, `for_s` counts toward the standstill time."""
        await self.command(
            "fix", latitude=latitude, longitude=longitude, speed_kmh=speed_kmh, for_s=for_s
        )

    async def point(self, azimuth: float, elevation: float, *, wait: bool = False) -> None:
        """Face one direction until resume, reorient or a reset."""
        await self.command("point", azimuth=azimuth, elevation=elevation)
        self._pointings = mine = self._pointings + 1
        await self._finish(wait, lambda s: _unparked(s) and s.pointing and self._pointings == mine)

    async def jog(self, axis: Part, degrees: float, *, wait: bool = False) -> None:
        """Turn one axis by so much. The pose then holds as after point."""
        await self.command("jog", axis=axis, degrees=degrees)
        self._pointings = mine = self._pointings + 1

        def in_charge(status: Status) -> bool:
            held = status.mode is Mode.UNCONFIGURED or (_unparked(status) and status.pointing)
            return held and self._pointings == mine

        await self._finish(wait, in_charge)

    async def preview(
        self, start: datetime, span: timedelta, duration: timedelta, *, wait: bool = False
    ) -> None:
        """Run through the poses from `start` for `span`, in about `duration`, and then return."""
        if start.utcoffset() is None:
            raise InvalidValueError("start", str(start), "given with its time zone")
        if not timedelta(minutes=1) <= span <= timedelta(hours=24):
            raise InvalidValueError("span", str(span), "from 1 minute to 24 hours")
        if not timedelta(seconds=30) <= duration <= timedelta(hours=1):
            raise InvalidValueError("duration", str(duration), "from 30 seconds to 1 hour")
        pace_s = max(math.ceil(duration.total_seconds() / MOST_PREVIEW_STEPS), LEAST_PREVIEW_PACE_S)
        steps = min(round(duration.total_seconds() / pace_s), MOST_PREVIEW_STEPS)
        await self.command(
            "preview",
            start=round(start.timestamp()),
            step_s=round(span.total_seconds() / steps),
            steps=steps,
            pace_s=pace_s,
        )
        self._pointings = mine = self._pointings + 1
        await self.refresh()
        if wait:
            await self._arrive(
                lambda status: _unparked(status) and self._pointings == mine,
                lambda status: status.settled and not status.previewing,
            )

    async def advise(
        self,
        tilt_percent: int = 100,
        period_s: int = 0,
        *,
        hold: bool = False,
        rest: bool = False,
        lasting: bool = False,
        for_s: int,
    ) -> None:
        """For a while: lie flatter, move less often, make no tracking moves, or rest safely.

        A lasting rest goes on until other advice comes. Older firmware refuses it as out of range.
        """
        pause = 2 + lasting if rest else int(hold)
        await self.command(
            "advise", tilt_percent=tilt_percent, period_s=period_s, pause=pause, for_s=for_s
        )

    async def meter(self) -> Meter:
        """Return what the power chip and the thermistor read now."""
        return Meter(**decode(METER_FIELDS, await self.read("meter")))

    async def home_axis(self, axis: Part, *, wait: bool = False) -> None:
        """Find one axis's home switch, on a tracker that is not commissioned."""
        await self.command("home", axis=axis)
        await self._finish(wait, lambda status: status.mode is Mode.UNCONFIGURED)

    async def relocate(
        self,
        latitude: float,
        longitude: float,
        base_heading: float | None = None,
        *,
        wait: bool = False,
    ) -> None:
        """Tell the tracker where it stands, and the magnetic field there."""
        site = {"latitude": latitude, "longitude": longitude}
        if base_heading is not None:
            site["base_heading"] = base_heading
        encode_settings(site)
        now = datetime.now(UTC)
        site |= await asyncio.to_thread(field_settings, latitude, longitude, now)
        # Lazy, because an automation may follow a phone's position every minute.
        await self.configure(site, lazy=True)
        await self._finish_undisturbed(wait)

    async def stop(self, *, wait: bool = False) -> None:
        """Stop both axes until release_stop, whatever the wind."""
        await self.command("stop")
        await self._finish(wait, lambda status: status.mode is Mode.STOPPED)

    async def release_stop(self, *, wait: bool = False) -> None:
        """End a stop."""
        await self.command("release_stop")
        await self._finish_undisturbed(wait)

    async def clear_fault(self, *, wait: bool = False) -> None:
        """Clear the faults. An axis that had one is tried again at once."""
        await self.command("clear_fault")
        await self._finish_undisturbed(wait)

    async def set_time(self, when: datetime) -> None:
        """Set the tracker's clock."""
        if when.utcoffset() is None:
            raise InvalidValueError("time", str(when), "given with its time zone")
        await self.command("set_time", time=round(when.timestamp()))
        await self.refresh()

    async def report_wind(self, speed_ms: float) -> None:
        """Pass on the wind. Repeat it within the remote_wind_timeout_s setting."""
        await self.command("wind", speed_ms=speed_ms)

    async def history(self) -> list[FaultRecord]:
        """Return the last few faults, newest first."""
        values = list(decode(HISTORY_FIELDS, await self.read("history")).values())
        count = len(values) // 3
        return [
            FaultRecord(fault, part, datetime.fromtimestamp(time, UTC) if time else None)
            for fault, part, time in (values[i::count] for i in range(count))
            if fault is not Fault.NONE
        ]

    async def _finish_undisturbed(self, wait: bool) -> None:
        reason = (await self.refresh()).park_reason
        if wait:
            await self._arrive(
                lambda s: _free(s) and s.park_reason is reason and not rests_out_of_reach(s)
            )

    async def _finish(self, wait: bool, in_charge: Callable[[Status], bool]) -> None:
        await self.refresh()
        if wait:
            await self._arrive(in_charge)

    async def _arrive(
        self,
        in_charge: Callable[[Status], bool],
        there: Callable[[Status], bool] = lambda status: status.settled,
    ) -> None:
        arrival: asyncio.Future[None] = asyncio.get_running_loop().create_future()

        def check() -> None:
            if arrival.done():
                return
            try:
                if not self.connected:
                    raise LinkError(str(self.last_error))
                if not in_charge(self.status):
                    raise OvertakenError(self.status)
            except TrackerError as error:
                arrival.set_exception(error)
            else:
                if there(self.status):
                    arrival.set_result(None)

        unsubscribe = self.subscribe(check)
        try:
            check()
            # Asking keeps the pushes coming, and makes up for one that was lost.
            while not (await asyncio.wait([arrival], timeout=5))[0]:
                with suppress(LinkError):
                    await self.refresh()
            arrival.result()
        finally:
            unsubscribe()
