"""The wizard's screens for timing the strokes of an actuator that has no feedback."""

from homeassistant.config_entries import ConfigFlowResult

from ..tracker import TrackerError
from ..tracker.commissioning.timed_survey import TimedSurvey
from .forms import Input
from .guide import with_back
from .wizard_axis_base import AxisFlow

# The strokes, by the number of readings before them.
OUTWARD, RETURN = 1, 2


class StrokeSteps(AxisFlow):
    """From `stroke_ready` to the reading at the stroke's end; after the last one, to `measured`."""

    _stop: int

    @property
    def _timed(self) -> TimedSurvey:
        assert isinstance(self._survey, TimedSurvey)
        return self._survey

    @with_back
    async def async_step_stroke_ready(self, user_input: Input = None) -> ConfigFlowResult:
        """Have the user's eyes on the actuator before it starts."""
        if user_input is None:
            way = "extend" if self._stop == OUTWARD else "retract"
            return self.async_show_form(step_id=f"{way}_ready")
        return await self._set_running(anew=True)

    async_step_extend_ready = async_step_retract_ready = async_step_stroke_ready

    @with_back
    async def async_step_rested(self, user_input: Input = None) -> ConfigFlowResult:
        """Do so again, after a rest for the duty limit."""
        if user_input is None:
            return self.async_show_form(step_id="rested")
        return await self._set_running(anew=False)

    async def _set_running(self, *, anew: bool) -> ConfigFlowResult:
        try:
            await self._timed.start(outward=self._stop == OUTWARD, anew=anew)
        except TrackerError as error:
            return await self._fail(error)
        return await self.async_step_stroke()

    async def async_step_stroke(self, user_input: Input = None) -> ConfigFlowResult:
        """Wait for the word that it has stopped. It runs meanwhile, so there is no way back."""
        if user_input is None:
            return self.async_show_form(step_id="stroke")
        survey = self._timed
        try:
            if not await survey.stopped():
                return self._work("stroke_end", survey.cool(), "rested")
            if self._stop == RETURN:
                survey.take_return()
                return await self.async_step_stroke_times()
        except TrackerError as error:
            return await self._fail(error)
        reading = "end_bearing" if survey.upright else "end_slope"
        return self._work("stroke_end", survey.stops[self._stop](), reading)

    async def async_step_stroke_times(self, user_input: Input = None) -> ConfigFlowResult:
        """Show the times. Only the user knows whether a word came late."""
        out_s, in_s = self._timed.times_s
        return self.async_show_menu(
            step_id="stroke_times",
            menu_options=["times_right", "measure"],
            description_placeholders={"out_s": f"{out_s:.1f}", "in_s": f"{in_s:.1f}"},
        )

    async def async_step_times_right(self, user_input: Input = None) -> ConfigFlowResult:
        """Run to the middle by them."""
        return self._work("to_middle", self._survey.run_out(), "measured")
