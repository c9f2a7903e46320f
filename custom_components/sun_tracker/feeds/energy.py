"""Feeds the energy rules, shows what they find, and passes their advice to the tracker."""

import asyncio
import math
from contextlib import suppress
from dataclasses import replace
from typing import Any

from homeassistant.core import Event, EventStateChangedData, HomeAssistant, State, callback
from homeassistant.helpers.event import async_track_state_change_event
from homeassistant.util import dt as dt_util

from ..const import LOGGER
from ..runtime.coordinator import Energy, SunTrackerCoordinator
from ..runtime.source_issues import show_issue
from ..tracker import Mode, RefusedError, TrackerError
from ..tracker.energy import metering
from ..tracker.energy.advice import Advice, Adviser, Battery, Reason
from ..tracker.energy.counter import Counter
from ..tracker.energy.deviation import (
    FULL_PERCENT,
    LOWEST_SUN,
    HeatWatch,
    Light,
    PowerWatch,
    light_to_judge_by,
)
from ..tracker.energy.gain import Gain
from ..tracker.energy.sky import Sun
from ..tracker.geometry.vectors import Vector, vector
from ..tracker.link.protocol import Meter
from ..tracker.readings import is_mirror
from . import energy_sources as sources
from .energy_options import EnergyOptions

STEP_S = 15
LEAST_GAP_S = 2  # however fast the sources change
# A reset of the tracker makes it forget its advice.
ADVISE_AGAIN_S = 60
# What only creeps is stored this often, and what matters at once.
STORE_TOTAL_S, STORE_GAIN_S = 60, 1800
LEAST_GAIN_CHANGE = 0.2

LOW_POWER, OVERHEATED = PROBLEMS = "low_power", "overheated"


def _rounded(value: float | None, digits: int) -> float | None:
    return None if value is None else round(value, digits)


class EnergyFeed:
    """One for each tracker, also with no option set: the gain needs none."""

    def __init__(self, hass: HomeAssistant, coordinator: SunTrackerCoordinator) -> None:
        self._hass = hass
        self._coordinator = coordinator
        self._tracker = coordinator.tracker
        self._options = options = EnergyOptions.of(coordinator.config_entry.options)
        self._total = metering.EnergyTotal()
        self._sign_watch = metering.SignWatch(options.rated_power_w)
        self._gain = Gain()
        self._power_watch = PowerWatch(options.rated_power_w)
        self._heat_watch = HeatWatch(options.hottest_c)
        self._battery = Battery(options.battery_low_percent, options.battery_rest_percent)
        self._adviser = Adviser(self._battery if options.battery_entity else None)
        self._meter: Meter | None = None
        self._advice = Advice()
        self._given: Advice | None = Advice()  # None while it is not known what the tracker has
        self._given_at = self._stored_at = -math.inf
        self._refused = False
        self._news = asyncio.Event()
        self._stored: dict[str, Any] = coordinator.store.get("energy") or self._record()
        self._restore(self._stored)
        self.step(dt_util.utcnow().timestamp())

    async def run(self) -> None:
        """Go on until cancelled."""
        entities = set(self._options.entities.values())
        untrack = async_track_state_change_event(self._hass, entities, self._wake)
        try:
            while True:
                self._news.clear()
                await self._read_meter()
                self.step(time := dt_util.utcnow().timestamp())
                await self._advise(time)
                await self._store(time)
                await asyncio.sleep(LEAST_GAP_S)
                with suppress(TimeoutError):
                    await asyncio.wait_for(self._news.wait(), STEP_S - LEAST_GAP_S)
        finally:
            untrack()

    @callback
    def step(self, time: float) -> None:
        """Run every rule on what is known at this Unix time."""
        options, settings = self._options, self._tracker.settings
        power_w, temperature_c = self._power_w(), self._temperature_c()
        light = sources.light_of(self._state(options.light_entity))
        charge = sources.CHARGE.read(self._state(options.battery_entity))
        curtailing = sources.is_one_of(
            self._state(options.curtailing_entity), options.curtailing_states
        )
        if options.energy_entity:
            self._total.add_counter(time, sources.ENERGY.read(self._state(options.energy_entity)))
        else:
            self._total.add_power(time, power_w)
        # While the clocks disagree, the sun is where the tracker has it.
        if disagreement := self._coordinator.keeper.clock.disagreement:
            time += disagreement.ahead_s or 0
        self._watch_sign(time, power_w)
        irradiance = light.irradiance if options.flattens else None
        self._advice = self._adviser.step(time, settings, irradiance, charge, bool(curtailing))

        # The light on a mirror's face says nothing of a gain, or of the power to expect.
        mirror = is_mirror(settings)
        normal = None if mirror else self._normal()
        self._power_watch.alarm &= not mirror
        if settings.commissioned and not mirror:
            self._gain.step(time, settings, normal, light)
        # A charger or a battery that is not heard from may be the reason for little power.
        held_back = (options.curtailing_entity and curtailing is not False) or (
            options.battery_entity and (charge is None or charge >= FULL_PERCENT)
        )
        held_back = held_back or self._sign_watch.alarm
        self._power_watch.step(time, power_w, None if held_back else self._on(normal, time, light))
        self._heat_watch.step(time, temperature_c)

        gain, shown = self._gain.percent, self._coordinator.data.energy.gain_percent
        if gain is not None and shown is not None and abs(gain - shown) < LEAST_GAIN_CHANGE:
            gain = shown
        if mirror or (normal is None and self._tracker.status.mode is Mode.FAULT):
            gain = None  # it would count as tracking
        alarms = {LOW_POWER: self._power_watch.alarm, OVERHEATED: self._heat_watch.alarm}
        self._show(
            power_w=_rounded(power_w, 2),
            temperature_c=_rounded(temperature_c, 1),
            gain_percent=_rounded(gain, 1),
            expected_w=_rounded(self._power_watch.expected_w, 0),
            problems=tuple(problem for problem, on in alarms.items() if on),
        )

    @callback
    def _wake(self, event: Event[EventStateChangedData]) -> None:
        self._news.set()

    def _state(self, entity: str | None) -> State | None:
        return self._hass.states.get(entity) if entity else None

    def _power_w(self) -> float | None:
        if self._meter and self._options.shunt_milliohm:
            power_w = metering.power_w(self._meter, self._options.shunt_milliohm / 1000)
        else:
            power_w = sources.POWER.read(self._state(self._options.power_entity))
        return -power_w if power_w and self._options.negative_production else power_w

    def _watch_sign(self, time: float, power_w: float | None) -> None:
        settings = self._tracker.settings
        sun_is_up = Sun.at(time, settings.latitude, settings.longitude).height > LOWEST_SUN
        wrong = self._sign_watch.step(time, power_w, sun_is_up)
        show_issue(self._hass, self._coordinator.config_entry, "negative_production", wrong)

    def _temperature_c(self) -> float | None:
        if self._meter and self._options.thermistor_beta:
            return metering.temperature_c(self._meter, self._options.thermistor_beta)
        return sources.TEMPERATURE.read(self._state(self._options.temperature_entity))

    def _normal(self) -> Vector | None:
        status = self._tracker.status
        azimuth, elevation = status.panel_azimuth, status.panel_elevation
        if not self._tracker.connected or elevation is None:
            return None
        # A flat panel needs no azimuth, and may be parked before it has found one.
        if azimuth is None:
            return vector(0, 90) if elevation > 89 else None
        return vector(azimuth, elevation)

    def _on(self, normal: Vector | None, time: float, light: Light) -> float | None:
        if not normal or self._tracker.status.mode is not Mode.TRACKING:
            return None
        if self._advice.reason is Reason.RESTING:
            return None
        settings = self._tracker.settings
        return light_to_judge_by(Sun.at(time, settings.latitude, settings.longitude), normal, light)

    def _show(self, **changes: Any) -> None:
        old = self._coordinator.data.energy
        new: Energy = replace(old, **changes)
        if new != old:
            self._coordinator.show(energy=new)

    async def _read_meter(self) -> None:
        self._meter = None
        wanted = self._options.shunt_milliohm or self._options.thermistor_beta
        if wanted and self._tracker.connected:
            with suppress(TrackerError):  # the keeper reports a lost link
                self._meter = await self._tracker.meter()

    async def _advise(self, time: float) -> None:
        advice = self._advice
        overdue = advice != Advice() and abs(time - self._given_at) >= ADVISE_AGAIN_S
        if not self._tracker.connected:
            self._given = self._given if self._given == Advice() else None
        elif advice != self._given or overdue:
            self._given = None
            try:
                await advice.give(self._tracker)
            except TrackerError as error:
                if isinstance(error, RefusedError) and not self._refused:
                    self._refused = True
                    name = self._coordinator.name
                    LOGGER.warning("%s takes no advice (%s). Update its firmware", name, error)
            else:
                self._given, self._given_at = advice, time
        self._show(advice=self._given.reason if self._given else None)

    async def _store(self, time: float) -> None:
        record = self._record()
        changed = {key for key, value in record.items() if value != self._stored.get(key)}
        wait_s = {"total": STORE_TOTAL_S, "gain": STORE_GAIN_S, "light": STORE_GAIN_S}
        if any(abs(time - self._stored_at) >= wait_s.get(key, 0) for key in changed):
            self._stored, self._stored_at = record, time
            await self._coordinator.store.put(energy=record)
            # Only a stored total is shown, so that not even a crash can make it fall.
            self._show(total_kwh=round(record["total"]["kwh"], 4))

    def _record(self) -> dict[str, Any]:
        options, total, power = self._options, self._total, self._power_watch
        compared = options.power_entity, options.shunt_milliohm, options.light_entity
        return {
            "total": {
                "kwh": total.kwh,
                "source": options.energy_entity,
                "counter": [total.counter_kwh, total.counter_at, total.before_drop_kwh],
                "restarts": total.restarts,
                "history": total.counter.record(),
                "ahead_kwh": total.ahead_kwh,
            },
            "light": {
                "source": options.light_entity,
                "peaks": [[*peak] for peak in self._adviser.overcast.sensor.peaks.items()],
            },
            "gain": {"day": self._gain.day, "seen": [[k, *v] for k, v in self._gain.seen.items()]},
            "power": {
                "source": [*compared, options.rated_power_w],
                "alarm": power.alarm,
                "lessons": power.lessons,
            },
            "overheated": self._heat_watch.alarm,
            "battery": {
                "source": options.battery_entity,
                "limits": [options.battery_low_percent, options.battery_rest_percent],
                "under": [self._battery.low, self._battery.empty],
            },
            "advised": self._given != Advice(),
        }

    def _restore(self, stored: dict[str, Any]) -> None:
        """Take back what was stored, but not what was found with another source or limit."""
        fresh, total = self._record(), self._total

        def same(part: str, *keys: str) -> bool:
            return all(stored[part][key] == fresh[part][key] for key in keys)

        total.kwh = stored["total"]["kwh"]
        if same("total", "source"):
            total.counter_kwh, total.counter_at, total.before_drop_kwh = stored["total"]["counter"]
            total.restarts = stored["total"].get("restarts", False)
            if history := stored["total"].get("history"):
                total.counter = Counter.restored(history)
            total.ahead_kwh = stored["total"].get("ahead_kwh", 0)
        if "light" in stored and same("light", "source"):
            self._adviser.overcast.sensor.peaks = dict(stored["light"]["peaks"])
        self._gain.day = stored["gain"]["day"]
        self._gain.seen = {slot: tuple(light) for slot, *light in stored["gain"]["seen"]}
        if same("power", "source"):
            self._power_watch.alarm = stored["power"]["alarm"]
            self._power_watch.lessons = stored["power"]["lessons"]
        self._heat_watch.alarm = stored["overheated"] and self._options.offered["panel_temperature"]
        if same("battery", "source", "limits"):
            self._battery.low, self._battery.empty = stored["battery"]["under"]
        if stored["advised"]:
            self._given = None
        self._show(total_kwh=round(total.kwh, 4))
