"""The wizard's questions on where the tracker learns of the wind."""

import asyncio
import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import probatio as vol
from homeassistant.config_entries import ConfigEntry, ConfigFlowResult
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.selector import EntitySelector, EntitySelectorConfig

from ..const import CONF_FORECAST_HOURS, CONF_WIND_SOURCES
from ..feeds.wind import unfitness
from ..tracker import Module, ParkReason, Tracker
from ..tracker.anemometer import reaches
from . import analog_pins
from .analog_pins import ANEMOMETER, LEAST_SPAN_V, NOTHING, USUAL_FULL_MS, USUAL_SCALE
from .forms import Input, Problem, choice, number
from .guide import with_back
from .reflash_steps import ReflashSteps
from .wind_units import WindUnit

MOST_SOURCES = 8
# The tracker takes a moment to forget a speed that nothing measures any more.
FORGET_S = 10
SOURCES = EntitySelector(
    EntitySelectorConfig(domain=[Platform.SENSOR, Platform.WEATHER], multiple=True)
)
# Each source, and the step that asks about it.
DETAILS = {"pulses": "cups", "voltage": "voltage_cups", "entity": "wind_entity", "none": "no_wind"}
CUPS_SCHEMA = vol.Schema({vol.Required("anemometer_factor"): number(0.05, 5, "(m/s)/Hz", 0.001)})
VOLTAGE_SCHEMA = vol.Schema(
    {
        vol.Required("calm_v"): number(0, 5, "V", 0.001),
        vol.Required("full_v"): number(0, 5, "V", 0.001),
        vol.Required("anemometer_full_ms"): number(5, 100, "m/s", 0.01),
    }
)
ENTITY_SCHEMA = vol.Schema({vol.Required(CONF_WIND_SOURCES): SOURCES})
NO_WIND_SCHEMA = vol.Schema({vol.Required("accept_no_wind", default=False): bool})


async def unfit_sources(
    hass: HomeAssistant, entry: ConfigEntry, sources: list[str], with_forecast: bool
) -> Problem | None:
    """Return why these entities cannot give a tracker its wind."""
    if len(sources) > MOST_SOURCES:
        return "too_many_sources", {}
    for source in sources:
        if error := await unfitness(hass, entry, source, with_forecast):
            return error, {"entity": source}
    return None


def wind_in_the_way(tracker: Tracker, unit: WindUnit) -> Problem:
    """Return why a tracker stays in its pose for wind or travel, and for how long."""
    status, settings = tracker.status, tracker.settings
    words = {"wind": unit.in_words(status.wind_ms), "limit": unit.in_words(settings.wind_stow_ms)}
    if status.wind_ms > settings.wind_stow_ms:
        return "high_wind", words | {"minutes": str(math.ceil(settings.wind_hold_s / 60))}
    if status.park_reason is ParkReason.WIND and status.park_left_s and not status.wind_overdue:
        return "wind_hold", words | {"minutes": str(math.ceil(status.park_left_s / 60))}
    return "wind_overdue" if status.wind_overdue else "stowed", {}


def answers_of(
    settings: Mapping[str, Any], options: Mapping[str, Any], unit: WindUnit
) -> dict[str, Any]:
    """Return the answers that would lead to these settings. That there is none, a person says."""
    pin, sources = analog_pins.pin_of(settings, ANEMOMETER), options.get(CONF_WIND_SOURCES)
    there = {"voltage": pin, "pulses": settings["anemometer"], "entity": sources}
    return {
        "wind_source": next((source for source, known in there.items() if known), None),
        "wind_limit": unit.shown(settings["wind_stow_ms"]),
        "anemometer_factor": settings["anemometer_factor"],
        "calm_v": settings[f"{pin}_from_v"] if pin else USUAL_SCALE["from_v"],
        "full_v": settings[f"{pin}_to_v"] if pin else USUAL_SCALE["to_v"],
        "anemometer_full_ms": settings["anemometer_full_ms"],
        CONF_WIND_SOURCES: sources,
    }


class WindSteps(ReflashSteps):
    """From `wind_source` to `wind_done`. Nothing is sent to the tracker here."""

    _limit_ms: float
    _doubted_pin: str | None = None

    @property
    def _unit(self) -> WindUnit:
        return WindUnit.of(self.hass, self.config_entry)

    def _why_not_now(self) -> Problem:
        """Return why the wizard cannot begin. An unfinished one may have left a wrong scale."""
        tracker = self.config_entry.runtime_data.tracker
        problem, words = wind_in_the_way(tracker, self._unit)
        if not tracker.settings.commissioned:
            self._doubted_pin = analog_pins.pin_of(asdict(tracker.settings), ANEMOMETER)
        return "doubted_wind" if self._doubted_pin else problem, words

    async def _drop_doubted_anemometer(self) -> None:
        """Take a person's word that it is calm, or the wizard could never mend the mistake."""
        tracker, pin, self._doubted_pin = (
            self.config_entry.runtime_data.tracker,
            self._doubted_pin,
            None,
        )
        if pin:
            await tracker.configure({f"{pin}_use": NOTHING, "anemometer": False}, lazy=True)
            for _ in range(FORGET_S):
                await asyncio.sleep(1)
                if (await tracker.refresh()).wind_ms <= tracker.settings.wind_stow_ms:
                    break

    @with_back
    async def async_step_wind_source(self, user_input: Input = None) -> ConfigFlowResult:
        """Ask what measures the wind, and how much is too much."""
        unit, present_ms = self._unit, self.config_entry.runtime_data.tracker.settings.wind_stow_ms
        if user_input is None:
            schema = {
                vol.Required("wind_source"): choice("wind_source", DETAILS),
                vol.Required("wind_limit"): unit.limit_box(),
            }
            return self._form("wind_source", vol.Schema(schema), self._answers)
        self._answers |= user_input
        self._limit_ms = unit.limit_ms(user_input["wind_limit"], present_ms)
        return await self._go_to(DETAILS[user_input["wind_source"]])

    @with_back
    async def async_step_cups(self, user_input: Input = None) -> ConfigFlowResult:
        """Ask what a pulse stands for."""
        if user_input is None:
            return self._form("cups", CUPS_SCHEMA, self._answers)
        self._answers |= user_input
        return await self._go_to("wind_done")

    @with_back
    async def async_step_voltage_cups(self, user_input: Input = None) -> ConfigFlowResult:
        """Ask for the two ends of the scale."""
        answers, problem = self._answers, ""
        if user_input is not None:
            answers |= user_input
            if round(answers["full_v"] - answers["calm_v"], 3) < LEAST_SPAN_V:
                problem = "narrow_scale"
            elif not reaches(answers["anemometer_full_ms"], self._limit_ms):
                problem = "short_scale"
            elif full := await self._no_room([Module.ANALOG_INPUTS], anew=True):
                return self._form("voltage_cups", VOLTAGE_SCHEMA, answers, full[0], **full[1])
            else:
                return await self._go_to("wind_done")
        return self._form("voltage_cups", VOLTAGE_SCHEMA, answers, problem)

    @with_back
    async def async_step_wind_entity(self, user_input: Input = None) -> ConfigFlowResult:
        """Ask for the entities."""
        if user_input is None:
            return self._form("wind_entity", ENTITY_SCHEMA, self._answers)
        self._answers |= user_input
        entry, sources = self.config_entry, user_input[CONF_WIND_SOURCES]
        ahead = bool(entry.options.get(CONF_FORECAST_HOURS))
        if not sources:
            return self._form("wind_entity", ENTITY_SCHEMA, {}, "no_value")
        if unfit := await unfit_sources(self.hass, entry, sources, ahead):
            return self._form("wind_entity", ENTITY_SCHEMA, user_input, unfit[0], **unfit[1])
        return await self._go_to("wind_done")

    @with_back
    async def async_step_no_wind(self, user_input: Input = None) -> ConfigFlowResult:
        """Have the risk accepted."""
        if user_input is None:
            return self._form("no_wind", NO_WIND_SCHEMA, self._answers)
        self._answers |= user_input
        if not user_input["accept_no_wind"]:
            return self._form("no_wind", NO_WIND_SCHEMA, user_input, "not_accepted")
        return await self._go_to("wind_done")

    def _wind_settings(self, pin: str | None) -> dict[str, object]:
        """Return those for the anemometer, which has this pin if it gives a voltage."""
        answers, pulses = self._answers, self._answers["wind_source"] == "pulses"
        values = {"wind_stow_ms": self._limit_ms, "anemometer": pulses or bool(pin)}
        values["anemometer_full_ms"] = answers["anemometer_full_ms"] if pin else USUAL_FULL_MS
        if pulses:
            values["anemometer_factor"] = answers["anemometer_factor"]
        if pin:
            values |= {f"{pin}_from_v": answers["calm_v"], f"{pin}_to_v": answers["full_v"]}
        return dict(values)

    def _wind_sources(self) -> list[str]:
        """Return the entities. Those that were chosen before go on helping an anemometer."""
        match self._answers["wind_source"]:
            case "entity":
                return list(self._answers[CONF_WIND_SOURCES])
            case "none":
                return []
        return list(self.config_entry.options.get(CONF_WIND_SOURCES, []))
