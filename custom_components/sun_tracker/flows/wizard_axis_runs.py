"""The wizard's screens for running an axis through its travel, and for proving its figures."""

from abc import abstractmethod
from collections.abc import Awaitable
from typing import Any

import probatio as vol
from homeassistant.config_entries import ConfigFlowResult
from homeassistant.const import DEGREE

from ..tracker import CommissioningError, Motor, TrackerError
from ..tracker.commissioning.actuator_survey import shorter_arm
from ..tracker.commissioning.base_survey import Mismatch
from ..tracker.commissioning.slopes import Slopes
from ..tracker.commissioning.timed_survey import TimedSurvey
from . import wizard_construction
from .forms import Input, number
from .guide import with_back
from .wizard_axis_strokes import StrokeSteps

END_BEARING_SCHEMA = vol.Schema(
    {vol.Required("bearing", description={"suggested_value": ""}): number(0, 360, DEGREE, 0.1)}
)


class RunSteps(StrokeSteps):
    """From `measure` to `axis_done`, with a reading at each of the survey's stops."""

    _measured: dict[str, Any]  # answers that are on offer

    @abstractmethod
    def async_step_axis(self) -> Awaitable[ConfigFlowResult]:
        """Begin the axis anew."""

    @abstractmethod
    def async_step_ready(self) -> Awaitable[ConfigFlowResult]:
        """Begin with its first move."""

    @abstractmethod
    async def async_step_axis_done(self, user_input: Input = None) -> ConfigFlowResult:
        """Go on."""

    async def async_step_measure(self, user_input: Input = None) -> ConfigFlowResult:
        """Start the runs."""
        timed = isinstance(self._survey, TimedSurvey)
        self._again, self._stop = self.async_step_measure if timed else self.async_step_axis, 0
        return await self._run_on()

    async def _run_on(self) -> ConfigFlowResult:
        survey, stop = self._survey, self._stop
        if isinstance(survey, TimedSurvey):
            return await self.async_step_stroke_ready()
        if stop == len(survey.stops):
            return self._work("to_middle", survey.run_out(), "measured")
        run = survey.stops[stop]
        action = "to_far_end" if run == survey.to_far_end else "large_move" if stop else "to_home"
        return self._work(action, run(), "end_bearing" if survey.upright else "end_slope")

    @with_back
    async def async_step_end_slope(self, user_input: Input = None) -> ConfigFlowResult:
        """Ask for the slope at this stop, and run on."""
        schema = self._slopes_schema()
        if user_input is None:
            return self._form("end_slope", schema, {})
        try:
            await self.mount.take_end(self._axis, Slopes(**user_input), home=not self._stop)
        except TrackerError as error:
            return self._refused("end_slope", schema, user_input, error)
        self._stop += 1
        return await self._run_on()

    @with_back
    async def async_step_end_bearing(self, user_input: Input = None) -> ConfigFlowResult:
        """Ask which way it faces. The expected answer is not shown, or it would be copied."""
        if user_input is None:
            return self._form("end_bearing", END_BEARING_SCHEMA, {})
        try:
            self._survey.take(user_input["bearing"], first=not self._stop)
        except TrackerError as error:  # a reset has cost it its count
            return await self._fail(error)
        self._stop += 1
        return await self._run_on()

    async def async_step_measured(self, user_input: Input = None) -> ConfigFlowResult:
        """Go on, or offer the measured figure in place of a wrong one."""
        try:
            mismatch = self._survey.judge()
        except CommissioningError as error:
            misread = error.cause == "wrong_readings"
            self._again = self.async_step_ready if misread else self.async_step_axis
            return await self._fail(error)
        if not mismatch:
            return await self.async_step_axis_done()
        step, key, value = self._figure(mismatch)
        self._measured = {key: value}
        if not mismatch.drive.actuator:
            self._measured[f"{self._axis}_travel"] = round(mismatch.drive.travel_deg)
        keep = ["axis_done"] * mismatch.doubtful
        return self.async_show_menu(
            step_id=step,
            menu_options=["take_measured", "measure", "gears", *keep],
            description_placeholders={
                "percent": f"{100 * mismatch.factor:.0f}",
                "given": f"{self._answers[key]:.8g}",
                "measured": f"{value:.8g}",
            },
        )

    async def async_step_take_measured(self, user_input: Input = None) -> ConfigFlowResult:
        """Take it, and run again: the next readings then check those that it came from."""
        answers, drives = self._answers | self._measured, self.mount.design.drives
        answers |= wizard_construction.lowered_speeds(answers)
        pins = {
            part: sensor.pin
            for axis, part in wizard_construction.potentiometers(answers).items()
            if (sensor := drives[axis].potentiometer)
        }
        drive = wizard_construction.design_of(answers, 0, pins)[0].drives[self._axis]
        self._answers |= answers
        return self._work("to_home", self.mount.correct(self._axis, drive), "measure")

    def _figure(self, mismatch: Mismatch) -> tuple[str, str, float]:
        """Return the step that offers it, the answer that it replaces, and its value."""
        axis, given = self._axis, self._survey.drive
        if given.triangle:
            arm = shorter_arm(given.triangle)
            return "arm_length", f"{axis}_{arm}", getattr(mismatch.drive.triangle, arm)
        if given.motor is not Motor.STEPPER:
            return "pulse_ratio", f"{axis}_pulses_per_turn", mismatch.drive.steps_per_turn // 2
        ratio = self._answers[f"{axis}_gear_ratio"] / mismatch.factor
        # Most gears have a whole ratio, which is then better than any measurement of it.
        whole = abs(round(ratio) / ratio - 1) < 3 * mismatch.deviation / mismatch.factor + 0.001
        return "gear_ratio", f"{axis}_gear_ratio", round(ratio, 0 if whole else 2)

    async_step_gear_ratio = async_step_pulse_ratio = async_step_arm_length = async_step_measured
