"""Every setting, the backups and the wizard. All but the sources are kept on the tracker."""

import json
from collections.abc import Awaitable, Callable
from dataclasses import asdict
from functools import partial
from typing import Any

import probatio as vol
from homeassistant.config_entries import ConfigFlowResult, OptionsFlowWithReload
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.selector import (
    EntitySelector,
    EntitySelectorConfig,
    TextSelector,
    TextSelectorConfig,
)
from homeassistant.util import dt as dt_util

from ..const import (
    CONF_FORECAST_HOURS,
    CONF_LOCATION_ENTITY,
    CONF_MAX_AGE_MIN,
    CONF_WIND_SOURCES,
    DEFAULT_MAX_AGE_MIN,
)
from ..feeds.energy_options import EnergyOptions
from ..feeds.kept_settings import choosing, restore_settings
from ..feeds.position import position_of
from ..runtime.coordinator import SunTrackerCoordinator
from ..runtime.errors import commanding
from ..runtime.translated_text import in_words
from ..tracker import MissingModuleError, Module, Tracker, backup
from ..tracker.geometry.magnetism import field_settings
from ..tracker.geometry.mount import axes
from ..tracker.link.connection import SETTINGS
from ..tracker.link.modules import modules_by_setting
from . import analog_pins, setting_groups
from .energy_form import ENERGY_SCHEMA, missing_part, unfit_choice
from .forms import Input, number
from .reflash_steps import showing
from .wind_units import WindUnit
from .wizard import Wizard
from .wizard_wind import SOURCES, unfit_sources

REQUIRED, TIMEOUT = "remote_wind_required", "remote_wind_timeout_s"
WIND_LIMIT = "wind_limit"

WIND_SCHEMA = vol.Schema(
    {
        vol.Optional(CONF_WIND_SOURCES): SOURCES,
        vol.Required(CONF_FORECAST_HOURS, default=0): number(0, 24, "h"),
        vol.Required(CONF_MAX_AGE_MIN, default=DEFAULT_MAX_AGE_MIN): number(1, 1440, "min"),
        vol.Required(REQUIRED, default=True): bool,
        vol.Required(TIMEOUT, default=SETTINGS[TIMEOUT].default): setting_groups.selector(
            TIMEOUT, "s"
        ),
    }
)
VEHICLE_SCHEMA = setting_groups.schema("vehicle").extend(
    {
        vol.Optional(CONF_LOCATION_ENTITY): EntitySelector(
            EntitySelectorConfig(domain=["device_tracker", "person", "sensor", "zone"])
        )
    }
)
BACKUP_SCHEMA = vol.Schema(
    {vol.Required("backup"): TextSelector(TextSelectorConfig(multiline=True))}
)

type Step = Callable[[SunTrackerOptionsFlow, Input], Awaitable[ConfigFlowResult]]


def _group_step(group: str) -> Step:
    async def step(flow: SunTrackerOptionsFlow, user_input: Input = None) -> ConfigFlowResult:
        return await flow.edit_group(group, user_input)

    return step


class SunTrackerOptionsFlow(Wizard, OptionsFlowWithReload):
    """Needs the tracker online, since its EEPROM is the truth about its settings."""

    _coordinator: SunTrackerCoordinator
    _restoring = frozenset[Module]()  # what the backup needs

    async def async_step_init(self, user_input: Input = None) -> ConfigFlowResult:
        """Offer the groups."""
        try:
            async with commanding(self.config_entry) as tracker:
                self._coordinator = self.config_entry.runtime_data
        except HomeAssistantError:
            return self.async_abort(reason="offline")
        if tracker.settings.commissioned:
            options = ["tracking", "inputs", "wind", "poses", "site", "energy", "vehicle", "offer"]
            return self.async_show_menu(
                step_id="init", menu_options=[*options, "hardware", "backups", "wizard"]
            )
        return await self.async_step_unconfigured()

    async def async_step_unconfigured(self, user_input: Input = None) -> ConfigFlowResult:
        """Offer the ways to a working tracker."""
        restore = ["restore"] if self._coordinator.store.copy else []
        return self.async_show_menu(
            step_id="unconfigured", menu_options=["wizard", *restore, "import_backup"]
        )

    async def async_step_hardware(self, user_input: Input = None) -> ConfigFlowResult:
        """Offer the groups that the wizard usually fills in."""
        present = axes(self._coordinator.tracker.settings)
        options = ["mount", *(f"{axis}{part}" for axis in present for part in ("", "_motor"))]
        options += ["drivers", "analog", "aim", "front_panel", "compass", "tilt_sensor"]
        return self.async_show_menu(step_id="hardware", menu_options=options)

    async def async_step_backups(self, user_input: Input = None) -> ConfigFlowResult:
        """Offer export and import."""
        options = ["export_backup", "import_backup"]
        return self.async_show_menu(step_id="backups", menu_options=options)

    async_step_tracking = _group_step("tracking")
    async_step_site = _group_step("site")
    async_step_poses = _group_step("poses")
    async_step_primary = _group_step("primary")
    async_step_secondary = _group_step("secondary")
    async_step_mount = _group_step("mount")
    async_step_primary_motor = _group_step("primary_motor")
    async_step_secondary_motor = _group_step("secondary_motor")
    async_step_front_panel = _group_step("front_panel")
    async_step_drivers = _group_step("drivers")
    async_step_analog = _group_step("analog")
    async_step_aim = _group_step("aim")
    async_step_compass = _group_step("compass")
    async_step_tilt_sensor = _group_step("tilt_sensor")

    async def edit_group(self, group: str, user_input: Input) -> ConfigFlowResult:
        """Show or save one group of settings."""
        schema = setting_groups.schema(group)
        if user_input is None:
            shown = setting_groups.shown(group, self._coordinator.tracker.settings)
            return self._form(group, schema, shown)
        values = setting_groups.entered(group, user_input)
        if group == "site":
            site = values["latitude"], values["longitude"], dt_util.utcnow()
            values |= await self.hass.async_add_executor_job(field_settings, *site)
        return await self._save_group(group, schema, user_input, values)

    async def _save_group(
        self, group: str, schema: vol.Schema, entered: dict[str, Any], values: dict[str, Any]
    ) -> ConfigFlowResult:
        thermistor = bool(self.config_entry.options.get("thermistor_beta"))
        if found := setting_groups.conflict(self._coordinator.tracker.settings, values, thermistor):
            return self._form(group, schema, entered, found[0], **found[1])
        return await self._save(group, schema, entered, lambda t: t.configure(values))

    async def async_step_inputs(self, user_input: Input = None) -> ConfigFlowResult:
        """Show or save the wind limit, in the user's unit, and the other inputs."""
        tracker, unit = self._coordinator.tracker, WindUnit.of(self.hass, self.config_entry)
        limit_ms = tracker.settings.wind_stow_ms
        schema = vol.Schema(
            {vol.Required(WIND_LIMIT): unit.limit_box(), **setting_groups.schema("inputs").schema}
        )
        if user_input is None:
            shown = setting_groups.shown("inputs", tracker.settings)
            return self._form("inputs", schema, shown | {WIND_LIMIT: unit.shown(limit_ms)})
        values = setting_groups.entered("inputs", user_input)
        values["wind_stow_ms"] = unit.limit_ms(user_input[WIND_LIMIT], limit_ms)
        return await self._save_group("inputs", schema, user_input, values)

    async def async_step_wind(self, user_input: Input = None) -> ConfigFlowResult:
        """Choose the wind from Home Assistant."""
        if user_input is None:
            old, settings = self.config_entry.options, self._coordinator.tracker.settings
            required = settings.remote_wind_required or not old.get(CONF_WIND_SOURCES)
            values = {**old, REQUIRED: required, TIMEOUT: settings.remote_wind_timeout_s}
            return self._form("wind", WIND_SCHEMA, values)
        sources = user_input.get(CONF_WIND_SOURCES, [])
        forecast = bool(user_input[CONF_FORECAST_HOURS])
        if unfit := await unfit_sources(self.hass, self.config_entry, sources, forecast):
            return self._form("wind", WIND_SCHEMA, user_input, unfit[0], **unfit[1])
        values = {REQUIRED: bool(sources) and user_input[REQUIRED], TIMEOUT: user_input[TIMEOUT]}

        async def save(tracker: Tracker) -> None:
            async with choosing(self._coordinator):
                await tracker.configure(values)
            if not sources:
                await tracker.report_wind(0)  # or the old source's last word would stand

        options = self._options_with(WIND_SCHEMA, user_input)
        return await self._save("wind", WIND_SCHEMA, user_input, save, options)

    async def async_step_vehicle(self, user_input: Input = None) -> ConfigFlowResult:
        """Say whether it travels, and where its position comes from."""
        if user_input is None:
            shown = setting_groups.shown("vehicle", self._coordinator.tracker.settings)
            return self._form("vehicle", VEHICLE_SCHEMA, {**self.config_entry.options, **shown})
        followed = user_input.get(CONF_LOCATION_ENTITY)
        if followed and not position_of(self.hass.states.get(followed)):
            return self._form("vehicle", VEHICLE_SCHEMA, user_input, "no_position", entity=followed)
        values = setting_groups.entered("vehicle", user_input)
        options = self._options_with(VEHICLE_SCHEMA, user_input)

        async def save(tracker: Tracker) -> None:
            if followed:
                tracker.require(Module.GPS)
            async with choosing(self._coordinator):
                await tracker.configure(values)

        return await self._save("vehicle", VEHICLE_SCHEMA, user_input, save, options)

    async def async_step_energy(self, user_input: Input = None) -> ConfigFlowResult:
        """Choose what is known of the power, the light and the battery."""
        if user_input is None:
            return self._form("energy", ENERGY_SCHEMA, dict(self.config_entry.options))
        chosen = EnergyOptions.of(user_input)
        if unfit := unfit_choice(self.hass, self.config_entry, chosen):
            return self._form("energy", ENERGY_SCHEMA, user_input, unfit[0], entity=unfit[1])
        settings = asdict(self._coordinator.tracker.settings)
        if chosen.thermistor_beta and (found := analog_pins.conflict(settings, settings, True)):
            return self._form("energy", ENERGY_SCHEMA, user_input, found[0], **found[1])
        try:
            async with commanding(self.config_entry) as tracker:
                if missing := await missing_part(tracker, chosen):
                    return self._form("energy", ENERGY_SCHEMA, user_input, missing)
        except HomeAssistantError as error:
            return self._not_saved("energy", ENERGY_SCHEMA, user_input, error)
        return self.async_create_entry(data=self._options_with(ENERGY_SCHEMA, user_input))

    def _options_with(self, schema: vol.Schema, entered: dict[str, Any]) -> dict[str, Any]:
        others = {k: v for k, v in self.config_entry.options.items() if k not in schema.schema}
        return others | {key: value for key, value in entered.items() if key not in SETTINGS}

    async def async_step_export_backup(self, user_input: Input = None) -> ConfigFlowResult:
        """Show the settings as text."""
        if user_input is not None:
            return self.async_create_entry(data=dict(self.config_entry.options))
        text = json.dumps(backup.export(self._coordinator.tracker.settings))
        return self._form("export_backup", BACKUP_SCHEMA, {"backup": text})

    async def async_step_import_backup(self, user_input: Input = None) -> ConfigFlowResult:
        """Take the settings from text."""
        if user_input is None:
            return self._form("import_backup", BACKUP_SCHEMA, {})
        restore = partial(self._restore, user_input["backup"])
        return await self._save("import_backup", BACKUP_SCHEMA, user_input, restore)

    async def async_step_restore(self, user_input: Input = None) -> ConfigFlowResult:
        """Go back to the last settings that worked."""
        if user_input is None:
            return self.async_show_form(step_id="restore")
        restore = partial(self._restore, self._coordinator.store.copy)
        return await self._save("restore", vol.Schema({}), {}, restore)

    async def _restore(self, document: object, _tracker: Tracker) -> None:
        values = backup.parse(document)
        self._restoring = frozenset(modules_by_setting(values).values())
        await restore_settings(self._coordinator, values)

    async def _save(
        self,
        step: str,
        schema: vol.Schema,
        values: dict[str, Any],
        save: Callable[[Tracker], Awaitable[None]],
        options: dict[str, Any] | None = None,
    ) -> ConfigFlowResult:
        try:
            async with commanding(self.config_entry) as tracker:
                await save(tracker)
        except HomeAssistantError as error:
            refusal = self._not_saved(step, schema, values, error)
            if not isinstance(lack := error.__cause__, MissingModuleError):
                return refusal
            if full := await self._no_room(lack.modules | self._restoring):
                return self._form(step, schema, values, full[0], **full[1])
            again = partial(self._save, step, schema, values, save, options)
            return await self._offer_reflash(lack.modules, again, showing(refusal), self._restoring)
        old = self.config_entry.options
        return self.async_create_entry(data=dict(old) if options is None else options)

    def _not_saved(
        self, step: str, schema: vol.Schema, values: dict[str, Any], error: HomeAssistantError
    ) -> ConfigFlowResult:
        # The message may quote what was typed, and the form renders Markdown.
        text = in_words(error).translate(str.maketrans("", "", "[]<>`"))
        return self._form(step, schema, values, "not_saved", error=text)
