"""The wizard's screens for an axis's switches and its direction."""

from homeassistant.config_entries import ConfigFlowResult

from ..tracker import Part
from ..tracker.geometry.mount import leans
from .forms import Input
from .guide import with_back
from .wizard_axis_base import problem_of
from .wizard_axis_runs import RunSteps

__all__ = ["AxisSteps", "problem_of"]


class AxisSteps(RunSteps):
    """From `axis` to `axis_done`: the switches, the direction, and a run to both ends."""

    @property
    def _role(self) -> str:
        """Each has words of its own for the same step."""
        leaning = self._axis is Part.PRIMARY and leans(self.mount.design.mount)
        return "leaning" if leaning else self._axis

    @with_back
    async def async_step_axis(self, user_input: Input = None) -> ConfigFlowResult:
        """Introduce an axis."""
        self._again = self.async_step_axis
        if self._survey.drive.actuator:
            if user_input is None:
                return self.async_show_form(step_id="actuator")
            return await self.async_step_ready()
        if user_input is None:
            return self.async_show_form(step_id=f"{self._axis}_switches")
        return self._work(f"{self._role}_low", self._survey.wiring.learn("low"), "high_switch")

    async def async_step_high_switch(self, user_input: Input = None) -> ConfigFlowResult:
        """Wait for its second switch."""
        return self._work(f"{self._role}_high", self._survey.wiring.learn("high"), "ready")

    @with_back
    async def async_step_ready(self, user_input: Input = None) -> ConfigFlowResult:
        """Have hands out of the gears before the first move."""
        if user_input is None:
            self._mark(self.async_step_ready)
            return self.async_show_form(step_id=f"{self._role}_ready")
        return await self.async_step_trial()

    async def async_step_trial(self, user_input: Input = None) -> ConfigFlowResult:
        """Turn a little."""
        self._again = self.async_step_ready
        return self._work("trial", self._survey.trial(), "direction")

    async def async_step_direction(self, user_input: Input = None) -> ConfigFlowResult:
        """Ask whether it turned the right way."""
        yes = "rod" if self._survey.drive.actuator else "measure"
        return self.async_show_menu(
            step_id=f"{self._role}_direction", menu_options=[yes, "reverse", "trial", "still"]
        )

    async def async_step_reverse(self, user_input: Input = None) -> ConfigFlowResult:
        """Correct the motor's direction, and show the result."""

        async def work() -> None:
            await self._survey.reverse()
            await self._survey.trial()

        return self._work("trial", work(), "direction")

    @with_back
    async def async_step_still(self, user_input: Input = None) -> ConfigFlowResult:
        """Say what to check when the motor did not turn."""
        if user_input is None:
            return self.async_show_form(step_id="still")
        return await self.async_step_trial()

    async def async_step_rod(self, user_input: Input = None) -> ConfigFlowResult:
        """Ask which end of the travel an actuator is retracted at."""
        return self.async_show_menu(step_id="rod", menu_options=["rod_out", "rod_in", "trial"])

    async def async_step_rod_out(self, user_input: Input = None) -> ConfigFlowResult:
        """Take it that it extended."""
        self._survey.set_rod(went_out=True)
        return await self.async_step_measure()

    async def async_step_rod_in(self, user_input: Input = None) -> ConfigFlowResult:
        """Take it that it retracted."""
        self._survey.set_rod(went_out=False)
        return await self.async_step_measure()

    async_step_primary_switches = async_step_secondary_switches = async_step_axis
    async_step_actuator = async_step_axis
    async_step_primary_ready = async_step_secondary_ready = async_step_ready
    async_step_leaning_ready = async_step_ready
    async_step_primary_direction = async_step_secondary_direction = async_step_direction
    async_step_leaning_direction = async_step_direction
