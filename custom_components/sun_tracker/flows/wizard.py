"""The commissioning wizard: the questions around tracker/commissioning."""

from dataclasses import asdict
from functools import partial

import probatio as vol
from homeassistant.config_entries import ConfigEntryState, ConfigFlowResult
from homeassistant.const import ATTR_LATITUDE, ATTR_LONGITUDE, CONF_LOCATION, DEGREE
from homeassistant.core import callback
from homeassistant.helpers.selector import LocationSelector

from ..const import CONF_WIND_SOURCES
from ..feeds.kept_settings import choosing
from ..runtime.translated_text import detail
from ..tracker import CommissioningError, Module, Part, TrackerError, backup
from ..tracker.bearings.calibration import calibratable
from ..tracker.commissioning.purposes import KEEP, PURPOSES
from ..tracker.commissioning.slopes import Slopes
from ..tracker.flashing.choice import parts_heard
from ..tracker.geometry.mount import leans
from . import analog_pins, wizard_construction, wizard_wind
from .forms import Input, choice, number, site_in_words
from .guide import NUMBERS, Next, with_back
from .wizard_axis import problem_of
from .wizard_design import DesignSteps

NEAR_HOME_M = 1000
HALT_PATIENCE_S = 300
WORST_POLAR_DEG = 45
POSE = ("across", "along", "bearing")
# These may come from the figures that were given, as well as from the machine.
DOUBTS_GEARING = (
    *("no_switch_reached", "short_travel", "no_end_stop", "short_stroke"),
    *("wrong_count", "wrong_triangle", "wrong_slopes"),
)

SAFETY_SCHEMA = vol.Schema(
    {
        vol.Required("emergency_button"): choice("emergency_button", ["none", "closed", "open"]),
        vol.Required("keys", default=False): bool,
    }
)
SITE_SCHEMA = vol.Schema({vol.Required(CONF_LOCATION): LocationSelector()})
BEARING_SCHEMA = vol.Schema(
    {
        vol.Required("bearing"): number(0, 360, DEGREE, 0.1),
        vol.Required("magnetic", default=True): bool,
    }
)


class Wizard(DesignSteps):
    """The site, the design, each axis, then the pose. Only the last step lets the tracker track."""

    _was_set_up: bool

    @callback
    def async_remove(self) -> None:
        """Stop the motors if the wizard is left."""
        if self._watch:
            self._job[1].cancel()  # Home Assistant knows only of the task that watches it
        if self._mount:
            self._halt_when_back()

    def _halt_when_back(self) -> None:
        self.config_entry.async_create_background_task(
            self.hass, self.mount.halt(HALT_PATIENCE_S), "halt the wizard's run"
        )

    def _start(self) -> None:
        """Take the answers to start from out of the tracker's settings."""
        entry, settings = self.config_entry, self.mount.tracker.settings
        self._earlier, self._tried = asdict(settings), set()
        if not settings.commissioned and (copy := entry.runtime_data.store.copy):
            # A wizard that was left half way has put its own in their place.
            self._earlier |= backup.completed(backup.parse(copy))
        self._was_set_up = self._earlier["commissioned"]
        known = settings if settings.latitude or settings.longitude else self.hass.config
        self._answers = {
            "emergency_button": "closed" if settings.emergency_normally_closed else "none",
            "keys": settings.keys,
            "purpose": KEEP if self._was_set_up else "panel",
            CONF_LOCATION: {ATTR_LATITUDE: known.latitude, ATTR_LONGITUDE: known.longitude},
            **wizard_wind.answers_of(self._earlier, entry.options, self._unit),
            **wizard_construction.answers_of(settings),
        }

    async def async_step_wizard(self, user_input: Input = None) -> ConfigFlowResult:
        """Warn, and ask for the safety inputs."""
        tracker = self.mount.tracker
        if not self._answers:
            self._start()
        if user_input is None:
            return self._form("wizard", SAFETY_SCHEMA, self._answers)
        self._answers |= user_input
        has_pin = analog_pins.pin_of(asdict(tracker.settings), analog_pins.KEYS) is not None
        try:
            await self._drop_doubted_anemometer()
            await self.mount.begin(
                emergency_normally_closed=user_input["emergency_button"] == "closed",
                keys=user_input["keys"] and has_pin and Module.FRONT_PANEL in tracker.modules,
            )
            fitted = parts_heard(tracker.status).union([Module.FRONT_PANEL] * user_input["keys"])
            await self._make_room(fitted)
        except TrackerError as error:
            if problem_of(error) != "high_wind":
                return self._refused("wizard", SAFETY_SCHEMA, user_input, error)
            problem, words = self._why_not_now()
            return self._form("wizard", SAFETY_SCHEMA, user_input, problem, **words)
        if missing := fitted - tracker.modules:
            again = partial(self.async_step_wizard, user_input)
            return await self._offer_reflash(missing, again, self._without_new_parts)
        return await self.async_step_purpose()

    async def _without_new_parts(self) -> ConfigFlowResult:
        self._answers["keys"] &= Module.FRONT_PANEL in self.mount.tracker.modules
        return await self.async_step_purpose()

    @with_back
    async def async_step_purpose(self, user_input: Input = None) -> ConfigFlowResult:
        """Ask what it carries."""
        purposes = choice("purpose", [*PURPOSES, *[KEEP] * self._was_set_up])
        schema = vol.Schema({vol.Required("purpose"): purposes})
        if user_input is None:
            return self._form("purpose", schema, self._answers)
        self._answers |= user_input
        return await (self.async_step_beam() if self._is_mirror else self.async_step_map())

    @with_back
    async def async_step_beam(self, user_input: Input = None) -> ConfigFlowResult:
        """Warn of a mirror's beam."""
        if user_input is None:
            return self.async_show_form(step_id="beam")
        return await self.async_step_map()

    @with_back
    async def async_step_map(self, user_input: Input = None) -> ConfigFlowResult:
        """Ask for the site, and query one that is far from home."""
        if user_input is None:
            return self._form("map", SITE_SCHEMA, self._answers)
        self._answers |= user_input
        home, place = self.hass.config, user_input[CONF_LOCATION]
        # A map that has been scrolled around the world goes on counting.
        self._site = place[ATTR_LATITUDE], (place[ATTR_LONGITUDE] + 180) % 360 - 180
        try:
            await self.mount.set_site(*self._site)
        except TrackerError as error:
            return self._refused("map", SITE_SCHEMA, user_input, error)
        away = home.distance(*self._site)
        if away is not None and away < home.units.length(NEAR_HOME_M, "m"):
            return await self.async_step_wind_source()
        return await self.async_step_far_site()

    async def async_step_far_site(self, user_input: Input = None) -> ConfigFlowResult:
        """Say how far from home it is, which shows a mistyped sign."""
        return self.async_show_menu(
            step_id="far_site",
            menu_options=["wind_source"],
            description_placeholders=site_in_words(self.hass, *self._site),
        )

    async def async_step_first_axis(self, user_input: Input = None) -> ConfigFlowResult:
        """Begin with the axis that leaves the other room."""
        return await self._enter(self.mount.design.axes[0], self.async_step_first_axis)

    async def async_step_second_axis(self, user_input: Input = None) -> ConfigFlowResult:
        """Begin with the other."""
        return await self._enter(self.mount.design.axes[-1], self.async_step_second_axis)

    async def _enter(self, axis: Part, start: Next) -> ConfigFlowResult:
        self._axis = axis
        self._mark(start, NUMBERS["first_axis"])
        return await (self.async_step_tried() if axis in self._tried else self.async_step_axis())

    async def async_step_tried(self, user_input: Input = None) -> ConfigFlowResult:
        """Offer to keep what is known of an axis, to someone who has gone back."""
        return self.async_show_menu(
            step_id=f"{self._axis}_tried", menu_options=["axis_done", "try_again"]
        )

    async_step_primary_tried = async_step_secondary_tried = async_step_tried

    async def async_step_try_again(self, user_input: Input = None) -> ConfigFlowResult:
        """Forget it."""
        self._tried.discard(self._axis)
        first = self._axis is self.mount.design.axes[0]
        return await self._go_to("first_axis" if first else "second_axis")

    async def async_step_axis_done(self, user_input: Input = None) -> ConfigFlowResult:
        """Go on to the other axis, or to the pose."""
        axes = self.mount.design.axes
        if self._axis not in self._tried:  # so the panel stands otherwise than it did
            self._tried.add(self._axis)
            self._answers = {k: v for k, v in self._answers.items() if k not in POSE}
        # The marks within an axis are of no use once it is done.
        start = self.async_step_first_axis if self._axis is axes[0] else self.async_step_second_axis
        self._mark(start)
        if self._axis is axes[-1]:
            return await self.async_step_slope()
        return await self.async_step_second_axis()

    @with_back
    async def async_step_slope(self, user_input: Input = None) -> ConfigFlowResult:
        """Ask for the slope, with each axis half way."""
        schema = self._slopes_schema()
        if user_input is None:
            return self._form("slope", schema, self._answers)
        self._answers |= user_input
        try:
            await self.mount.take_middle(Slopes(**user_input))
        except TrackerError as error:
            if isinstance(error, CommissioningError) and error.cause in DOUBTS_GEARING:
                self._failure = error
                return await self.async_step_failed()
            return self._refused("slope", schema, user_input, error)
        return await self.async_step_bearing()

    @with_back
    async def async_step_bearing(self, user_input: Input = None) -> ConfigFlowResult:
        """Ask which way the mount stands."""
        step = "axis_bearing" if leans(self.mount.design.mount) else "bearing"
        equator = 180 if self._site[0] >= 0 else 0
        if user_input is None:
            return self._form(step, BEARING_SCHEMA, {"bearing": equator} | self._answers)
        self._answers |= user_input
        self.mount.set_bearing(user_input["bearing"], magnetic=user_input["magnetic"])
        off_deg = abs((self.mount.result["base_heading"] - equator + 180) % 360 - 180)
        if wizard_construction.is_polar(self._answers) and off_deg > WORST_POLAR_DEG:
            return self._form(step, BEARING_SCHEMA, user_input, "not_polar")
        return await self.async_step_finish()

    async_step_axis_bearing = async_step_bearing

    @with_back
    async def async_step_finish(self, user_input: Input = None) -> ConfigFlowResult:
        """Sum up, and start tracking."""
        result, problem = self.mount.result, ""
        words = {"base_heading": f"{result['base_heading']:.0f}"}
        for axis in Part.PRIMARY, Part.SECONDARY:
            ends = [key for key in (f"{axis}_min_deg", f"{axis}_max_deg") if key in result]
            words[axis] = " … ".join(f"{round(result[k])}°" for k in ends or [f"{axis}_held_deg"])
        if user_input is not None:
            try:
                return await self._start_tracking()
            except TrackerError as error:
                problem, words["error"] = problem_of(error), detail(error)
        elif self.mount.tracker.status.windy:
            problem, wait = wizard_wind.wind_in_the_way(self.mount.tracker, self._unit)
            words |= wait
        return self._form("finish", vol.Schema({}), {}, problem, **words)

    async def _start_tracking(self) -> ConfigFlowResult:
        entry, tracker, sources = self.config_entry, self.mount.tracker, self._wind_sources()
        changed = sources != entry.options.get(CONF_WIND_SOURCES, [])
        # Entities that only helped an anemometer may now be all that there is.
        alone = self._answers["wind_source"] == "entity" and self._earlier["anemometer"]
        if changed or alone or not sources:
            self.mount.result["remote_wind_required"] = bool(sources)
        if changed and not sources:
            await tracker.report_wind(0)  # or the old source's last word would stand
        async with choosing(entry.runtime_data):
            await self.mount.finish()
        await entry.runtime_data.remember(sightings=None)
        self._trail, self._mount = [], None
        if changed:
            # Not left for the flow's end: it may be closed first, and a calibration needs the wind.
            options = {**entry.options, CONF_WIND_SOURCES: sources}
            self.hass.config_entries.async_update_entry(entry, options=options)
            await self.hass.config_entries.async_reload(entry.entry_id)
        loaded = entry.state is ConfigEntryState.LOADED
        if loaded and any(calibratable(tracker.status, tracker.settings)):
            return await self.async_step_offer()
        return await self.async_step_leave()

    @with_back
    async def async_step_failed(self, user_input: Input = None) -> ConfigFlowResult:
        """Say what went wrong, then go back to where it can be mended."""
        if user_input is None:
            if not await self.mount.halt():
                self._halt_when_back()
                return self._form("failed", vol.Schema({}), {}, "not_halted")
            return self._refused("failed", vol.Schema({}), {}, self._failure)
        if problem_of(self._failure) not in DOUBTS_GEARING:
            return await self._again()
        self._tried.clear()
        return await self.async_step_gears()
