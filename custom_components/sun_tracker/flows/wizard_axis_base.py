"""What the wizard's screens for one axis share: the mount, and how its runs and errors show."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable

import probatio as vol
from homeassistant.config_entries import ConfigFlowResult
from homeassistant.const import DEGREE

from ..runtime.translated_text import detail, parts_in_words
from ..tracker import (
    CommissioningError,
    InvalidValueError,
    MissingModuleError,
    Mount,
    Part,
    RefusedError,
    Result,
    TrackerError,
)
from ..tracker.commissioning.base_survey import Survey
from ..tracker.commissioning.procedure import Commissioning
from ..tracker.geometry.mount import leans
from .calibration import CalibrationFlow
from .forms import number
from .reflash_steps import ReflashSteps

EXPLAINED = (Result.STOPPED, Result.EMERGENCY, Result.TOO_OFTEN, Result.CONTRADICTION)
RUNS = ("trial", "to_home", "large_move", "to_far_end", "to_middle", "stroke_end")


def problem_of(error: TrackerError) -> str:
    """Return the key of an error's words."""
    if isinstance(error, CommissioningError):
        return error.cause
    if isinstance(error, MissingModuleError):
        return "not_served"
    if isinstance(error, RefusedError) and error.result in EXPLAINED:
        return error.result.value
    return "out_of_range" if isinstance(error, InvalidValueError) else "interrupted"


class AxisFlow(CalibrationFlow, ReflashSteps, ABC):
    """`_again` is where a failure leads."""

    _mount: Commissioning | None = None
    _axis: Part
    _again: Callable[[], Awaitable[ConfigFlowResult]]
    _watch: asyncio.Task[None] | None = None

    @property
    def mount(self) -> Commissioning:
        """What has been found so far."""
        if not self._mount:
            self._mount = Commissioning(self.config_entry.runtime_data.tracker)
        return self._mount

    @property
    def _survey(self) -> Survey:
        return self.mount.surveys[self._axis]

    def _progress(self) -> ConfigFlowResult:
        """Say when a motor rests for its duty limit, or it would pass for one that has failed."""
        action, job, _ = self._job
        if action not in RUNS:
            return super()._progress()
        cooling = self.mount.tracker.status.cooling
        if not self._watch or self._watch.done():
            self._watch = self.hass.async_create_background_task(
                self._until_it_changes(job, cooling), action, eager_start=False
            )
        return self.async_show_progress(
            step_id="working",
            progress_action="cooling" if cooling else action,
            progress_task=self._watch,
        )

    async def _until_it_changes(self, job: asyncio.Task[None], cooling: bool) -> None:
        tracker, changed = self.mount.tracker, self.hass.loop.create_future()

        def notice() -> None:
            if tracker.status.cooling != cooling and not changed.done():
                changed.set_result(None)

        unsubscribe = tracker.subscribe(notice)
        try:
            await asyncio.wait([job, changed], return_when=asyncio.FIRST_COMPLETED)
        finally:
            unsubscribe()

    def _slopes_schema(self) -> vol.Schema:
        mount, fields = self.mount.design.mount, {}
        empty = {"suggested_value": ""}  # or the box would start at its lowest value
        if leans(mount):
            fields[vol.Required("across", description=empty)] = number(-90, 90, DEGREE, 0.1)
        if mount is not Mount.SINGLE_AXIS:
            fields[vol.Required("along", description=empty)] = number(-135, 135, DEGREE, 0.1)
        return vol.Schema(fields)

    @abstractmethod
    def async_step_failed(self) -> Awaitable[ConfigFlowResult]:
        """Show `_failure`."""

    async def _fail(self, error: TrackerError) -> ConfigFlowResult:
        self._failure = error
        return await self.async_step_failed()

    def _refused(
        self, step: str, schema: vol.Schema, values: dict[str, object], error: TrackerError
    ) -> ConfigFlowResult:
        said = parts_in_words(error.modules) if isinstance(error, MissingModuleError) else error
        return self._form(step, schema, values, problem_of(error), error=detail(said))
