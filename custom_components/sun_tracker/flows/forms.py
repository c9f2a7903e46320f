"""What the config flow and the options flow share."""

import asyncio
from collections.abc import Coroutine, Iterable
from typing import Any

import probatio as vol
from homeassistant.config_entries import ConfigEntryBaseFlow, ConfigFlowResult
from homeassistant.core import HomeAssistant
from homeassistant.helpers.selector import (
    NumberSelector,
    NumberSelectorConfig,
    NumberSelectorMode,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)

from ..tracker import TrackerError

type Input = dict[str, Any] | None
# The key of an error's words, and their placeholders.
type Problem = tuple[str, dict[str, str]]


def number(low: float, high: float, unit: str = "", step: float = 1) -> NumberSelector:
    """Return a box for a number."""
    config = NumberSelectorConfig(min=low, max=high, mode=NumberSelectorMode.BOX)
    config["step"] = step if step >= 0.001 else "any"
    if unit:
        config["unit_of_measurement"] = unit
    return NumberSelector(config)


def choice(words: str, options: Iterable[str]) -> SelectSelector:
    """Return a list to choose from. `words` is the key of the options' translations."""
    return SelectSelector(
        SelectSelectorConfig(
            options=[str(option) for option in options],
            translation_key=words,
            mode=SelectSelectorMode.LIST,
        )
    )


def site_in_words(hass: HomeAssistant, latitude: float, longitude: float) -> dict[str, str]:
    """Return the placeholders that compare a site with the home."""
    home = hass.config
    return {
        "home": _place(home.latitude, home.longitude),
        "site": _place(latitude, longitude),
        "distance": f"{home.distance(latitude, longitude) or 0:.0f} {home.units.length_unit}",
    }


def _place(latitude: float, longitude: float) -> str:
    north, east = "N" if latitude >= 0 else "S", "E" if longitude >= 0 else "W"
    return f"{abs(latitude):.3f}° {north}, {abs(longitude):.3f}° {east}"


class FormFlow(ConfigEntryBaseFlow):
    """A flow that shows a form again with what the user had typed, and waits for slow work."""

    _failure: TrackerError
    _job: tuple[str, asyncio.Task[None], str]

    def _form(
        self, step: str, schema: vol.Schema, values: dict[str, Any], problem: str = "", **words: str
    ) -> ConfigFlowResult:
        return self.async_show_form(
            step_id=step,
            data_schema=self.add_suggested_values_to_schema(schema, values),
            errors={"base": problem} if problem else None,
            description_placeholders=words,
        )

    def _work(self, action: str, work: Coroutine[Any, Any, None], then: str) -> ConfigFlowResult:
        """Show progress. Go on to a step, or to `failed` with `_failure` set."""

        async def caught() -> None:
            try:
                await work
            except TrackerError as error:
                self._failure, self._job = error, (action, task, "failed")

        task = self.hass.async_create_background_task(caught(), action, eager_start=False)
        self._job = action, task, then
        return self._progress()

    def _progress(self) -> ConfigFlowResult:
        action, task, _ = self._job
        return self.async_show_progress(
            step_id="working", progress_action=action, progress_task=task
        )

    async def async_step_working(self, user_input: Input = None) -> ConfigFlowResult:
        """Wait for the work."""
        _, task, then = self._job
        if not task.done():
            return self._progress()
        task.result()
        return self.async_show_progress_done(next_step_id=then)
