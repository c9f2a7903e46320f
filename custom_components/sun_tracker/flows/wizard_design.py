"""The wizard's screens on what is built, up to the picture of its wiring."""

from functools import partial
from typing import Any

import probatio as vol
from homeassistant.config_entries import ConfigFlowResult

from .. import pictures
from ..runtime.translated_text import detail
from ..tracker import Compass, MissingModuleError, Module, Part, TrackerError
from ..tracker.backup import LATER_DEFAULTS
from ..tracker.commissioning import purposes
from ..tracker.commissioning.construction import Design
from ..tracker.flashing.choice import modules_for
from ..tracker.geometry.mount import BOTH_AXES, leans
from ..tracker.link.connection import SETTINGS
from . import analog_pins, wizard_construction
from .analog_pins import ANEMOMETER, KEYS, PINS, THERMISTOR
from .forms import Input, Problem, choice
from .guide import with_back
from .reflash_steps import showing
from .wizard_axis import AxisSteps, problem_of
from .wizard_construction import DRIVER_SCHEMA, MOUNT_SCHEMA, PRESET
from .wizard_parts import parts_of
from .wizard_wind import VOLTAGE_SCHEMA, WindSteps


class DesignSteps(AxisSteps, WindSteps):
    """From `build` to `first_axis`. The tracker is given all the answers so far at `gears`."""

    _site: tuple[float, float]
    _earlier: dict[str, Any]  # the settings before the wizard
    _tried: set[Part]
    _preset = False

    @property
    def _is_mirror(self) -> bool:
        return purposes.aims_mirror(self._answers["purpose"], self._earlier)

    @property
    def _pins(self) -> dict[str, str]:
        """The pin of each part that gives a voltage."""
        answers, settings = self._answers, self._earlier
        there = {
            KEYS: answers["keys"],
            THERMISTOR: self.config_entry.options.get("thermistor_beta"),
            ANEMOMETER: answers["wind_source"] == "voltage",
        }
        parts = [*filter(there.get, there), *wizard_construction.potentiometers(answers).values()]
        chosen = {p: answers.get(f"{p}_pin") or analog_pins.pin_of(settings, p) for p in parts}
        return analog_pins.propose(parts, chosen)

    def _picture(self, screen: str) -> str:
        answers, language = self._answers, self.hass.config.language
        if screen == "kind":
            return pictures.mounts(language).markdown
        if screen == "build":
            return pictures.mount(str(PRESET["mount"]), language).markdown
        if screen in ("leaning", "drives"):
            return pictures.mount(answers["mount"], language).markdown
        if screen == "gears" and wizard_construction.asks_lengths(answers):
            return pictures.actuator_lengths(language).markdown
        if screen == "wiring":
            parts = parts_of(answers, self._pins, self.mount.tracker.status)
            return pictures.wiring(parts, language).markdown
        if screen.endswith("_switches") and not leans(self.mount.design.mount):
            return pictures.switches(language).markdown
        if screen.endswith(("_ready", "_direction")):
            return pictures.direction(self.mount.design.mount, self._axis, language).markdown
        return super()._picture(screen)

    async def async_step_build(self, user_input: Input = None) -> ConfigFlowResult:
        """Offer the preset."""
        return self.async_show_menu(step_id="build", menu_options=["preset", "kind"])

    async_step_wind_done = async_step_build

    async def async_step_preset(self, user_input: Input = None) -> ConfigFlowResult:
        """Take the 17HS4401 build."""
        self._answers |= PRESET | {"travels_lean": False}
        self._preset = True
        return await self.async_step_driver()

    @with_back
    async def async_step_kind(self, user_input: Input = None) -> ConfigFlowResult:
        """Ask for the kind of mount."""
        answers, self._preset = self._answers, False
        if user_input is None:
            return self._form("kind", MOUNT_SCHEMA, answers)
        answers |= user_input
        if self._is_mirror and len(wizard_construction.axes_in(answers)) == 1:
            return self._form("kind", MOUNT_SCHEMA, answers, "mirror_axes")
        answers |= wizard_construction.travels_for(answers)
        return await self.async_step_leaning()

    @with_back
    async def async_step_leaning(self, user_input: Input = None) -> ConfigFlowResult:
        """Ask for an axis's tilt, and for the rows' spacing."""
        schema = wizard_construction.leaning_schema(self._answers)
        if user_input is None and schema.schema:
            return self._form("leaning", schema, self._answers)
        self._answers |= user_input or {}
        return await self.async_step_drives()

    @with_back
    async def async_step_drives(self, user_input: Input = None) -> ConfigFlowResult:
        """Ask what turns each axis."""
        if user_input is None:
            return self._form(
                "drives", wizard_construction.drives_schema(self._answers), self._answers
            )
        self._answers |= user_input
        return await self.async_step_driver()

    @with_back
    async def async_step_driver(self, user_input: Input = None) -> ConfigFlowResult:
        """Ask which driver the steppers have."""
        if user_input is None and wizard_construction.steppers(self._answers):
            return self._form("driver", DRIVER_SCHEMA, self._answers)
        self._answers |= user_input or {}
        return await self.async_step_pins()

    @with_back
    async def async_step_pins(self, user_input: Input = None) -> ConfigFlowResult:
        """Ask which of A6 and A7 each part has, unless all is as usual."""
        self._answers |= user_input or {}
        pins = self._pins
        clash = analog_pins.clash(pins.items())
        if not clash and (user_input is not None or pins.keys() <= {KEYS, THERMISTOR}):
            return await self.async_step_gears({} if self._preset else None)
        schema = vol.Schema({vol.Required(f"{part}_pin"): choice("pin", PINS) for part in pins})
        shown = {f"{part}_pin": pin for part, pin in pins.items()}
        problem, words = clash or ("", {})
        return self._form("pins", schema, shown, problem, **words)

    @with_back
    async def async_step_gears(self, user_input: Input = None) -> ConfigFlowResult:
        """Ask for the motors and gears."""
        answers = self._answers
        schema = wizard_construction.gears_schema(answers)
        if user_input is None:
            self._preset = False
            return self._form("gears", schema, answers)
        answers |= user_input
        if lowered := wizard_construction.lowered_speeds(answers):
            answers |= lowered
            return self._form("gears", schema, answers, "speed_lowered")
        needed = frozenset[Module]()
        try:
            design, more = self._design()
            drives = design.drives.items()
            own = {f"{axis}_{k}": v for axis, drive in drives for k, v in drive.settings().items()}
            needed = modules_for({"mount": design.mount, **own, **more})
            if full := await self._no_room(needed, anew=True):
                return self._form("gears", schema, answers, full[0], **full[1])
            await self._make_room(needed)
            await self._give(design, more)
        except MissingModuleError as error:
            refusal = self._refused("gears", schema, answers, error)
            again = partial(self.async_step_gears, {})
            return await self._offer_reflash(error.modules, again, showing(refusal), needed)
        except TrackerError as error:
            return self._refused("gears", schema, answers, error)
        return await self.async_step_wiring()

    async def _make_room(self, needed: frozenset[Module]) -> None:
        """Take back an earlier design, if it stands in the way of the image that has these."""
        tracker = self.mount.tracker
        if needed - tracker.modules and await self._no_room(needed):
            timed = [axis for axis in BOTH_AXES if getattr(tracker.settings, f"{axis}_timed")]
            ramps = {name: SETTINGS[name].default for name in (f"{a}_ramp_ms" for a in timed)}
            await self.mount.amend(LATER_DEFAULTS | ramps)
            self._tried.clear()

    def _design(self) -> tuple[Design, dict[str, object]]:
        """Return it, and all the other settings that the answers make."""
        answers, pins = self._answers, self._pins
        design, more = wizard_construction.design_of(answers, self._site[0], pins)
        more |= analog_pins.settings_for(pins) | {"keys": answers["keys"]}
        more |= self._wind_settings(pins.get(ANEMOMETER))
        rows = bool(more["ground_cover_ratio"])
        more |= purposes.settings_for(answers["purpose"], design, self._earlier, backtracks=rows)
        return design, more

    async def _give(self, design: Design, more: dict[str, object]) -> None:
        """Keep what is known of the axes, if it is still the same machine."""
        if self._tried and design == self.mount.design:
            await self.mount.amend(more)
        else:
            await self.mount.set_design(design, **more)
            self._tried = set()

    @with_back
    async def async_step_wiring(self, user_input: Input = None) -> ConfigFlowResult:
        """Show how the chosen parts are wired, and which of the others were found."""
        problem, words = "", dict[str, str]()
        if user_input is not None:
            try:
                if not (unsound := await self._unsound_anemometer()):
                    return await self._go_to("first_axis")
                problem, words = unsound
            except TrackerError as error:
                problem, words = problem_of(error), {"error": detail(error)}
        status = self.mount.tracker.status
        found = {
            "clock": status.clock_chip,
            "tilt_sensor": status.tilt_sensor,
            "compass": status.compass is not Compass.NONE,
        }
        words |= {part: "✓" if there else "✗" for part, there in found.items()}
        return self._form("wiring", vol.Schema({}), {}, problem, **words)

    async def _unsound_anemometer(self) -> Problem | None:
        """Find a voltage anemometer that would park the panel for good as soon as it is set up."""
        if pin := self._pins.get(ANEMOMETER):
            level_v = getattr(await self.mount.tracker.meter(), f"{pin}_level_v")
            calm_v, full_v, full_ms = (self._answers[str(key)] for key in VOLTAGE_SCHEMA.schema)
            words = {"pin": pin.upper(), "level": f"{level_v:.2f}"}
            if level_v < calm_v / 2:
                return "dead_anemometer", words
            if (wind_ms := full_ms * (level_v - calm_v) / (full_v - calm_v)) > self._limit_ms:
                return "wild_anemometer", words | {"wind": self._unit.in_words(wind_ms)}
        return None
