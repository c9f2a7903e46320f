"""Numbers the wizard's screens, and leads back through them."""

from collections.abc import Awaitable, Callable, Container, Iterable, Mapping
from dataclasses import dataclass
from functools import wraps
from typing import Any, cast

import probatio as vol
from homeassistant.config_entries import ConfigFlowResult

from .forms import FormFlow, Input

type Next = Callable[[], Awaitable[ConfigFlowResult]]
type Step[F] = Callable[[F, Input], Awaitable[ConfigFlowResult]]

# Home Assistant's forms have no button for this, so it is a switch.
GO_BACK = "go_back"
# The numbered steps, each with its questions. These are where going back leads.
CHAPTERS = (
    ("wizard",),
    ("purpose", "beam"),
    ("map",),
    ("wind_source", "cups", "voltage_cups", "wind_entity", "no_wind"),
    ("build", "kind", "leaning"),
    ("drives", "driver", "pins", "gears", "wiring"),
    ("first_axis", "second_axis"),
    ("slope",),
    ("bearing", "axis_bearing"),
    ("finish",),
)
NUMBERS = {step: number for number, steps in enumerate(CHAPTERS, 1) for step in steps}


@dataclass(slots=True)
class _Mark:
    """A place to come back to. `screen` is the first that was shown there."""

    show: Next
    number: int
    screen: str = ""


def with_back[F: Guide](step: Step[F]) -> Callable[..., Awaitable[ConfigFlowResult]]:
    """Give a step's form the switch for going back. The step sees only whole answers."""

    @wraps(step)
    async def guided(flow: F, user_input: Input = None) -> ConfigFlowResult:
        if user_input is not None and GO_BACK in user_input:
            user_input = dict(user_input)
            if user_input.pop(GO_BACK):
                return await flow.async_step_back(user_input)
            if again := flow.form_for_missing(user_input):
                return again
        return await step(flow, user_input)

    vars(guided)[GO_BACK] = True
    return guided


class Guide(FormFlow):
    """Keeps the trail of the wizard. Outside the wizard there is none, and it adds nothing."""

    def __init__(self) -> None:
        super().__init__()
        self._trail: list[_Mark] = []
        self._answers: dict[str, Any] = {}
        self._screen = ""
        self._last_form: tuple[vol.Schema, dict[str, str]] = vol.Schema({}), {}

    def _mark(self, show: Next, number: int = 0) -> None:
        """Have going back lead here. Whatever followed an earlier visit is forgotten."""
        number = number or self._trail[-1].number
        visits = [index for index, mark in enumerate(self._trail) if mark.show == show]
        self._trail[visits[0] if visits else len(self._trail) :] = [_Mark(show, number)]

    async def _go_to(self, step: str) -> ConfigFlowResult:
        """Go on to a step that a later part of the wizard has."""
        show: Next = getattr(self, f"async_step_{step}")
        return await show()

    def _picture(self, screen: str) -> str:
        """Return a screen's picture, as Markdown."""
        return ""

    async def async_step_back(self, user_input: Input = None) -> ConfigFlowResult:
        """Go back, and keep what was typed into a question."""
        if self._screen in NUMBERS:
            self._answers |= user_input or {}
        if self._screen == self._trail[-1].screen:
            self._trail.pop()
        return await self._trail[-1].show()

    def form_for_missing(self, entered: dict[str, Any]) -> ConfigFlowResult | None:
        """Return the last form again, if a box that it needs was left empty."""
        schema, words = self._last_form
        if all(key in entered for key in schema.schema if isinstance(key, vol.Required)):
            return None
        return self._form(self._screen, schema, entered, "no_value", **words)

    def _arrive(self, screen: str) -> bool:
        """Note what is shown, and return whether there is a way back from it."""
        self._screen = screen
        if screen in NUMBERS:
            self._mark(getattr(self, f"async_step_{screen}"), NUMBERS[screen])
        if not self._trail:
            return False
        here = self._trail[-1]
        here.screen = here.screen or screen
        return len(self._trail) > 1 or here.screen != screen

    def _words(self, own: Mapping[str, str] | None) -> dict[str, str]:
        """Add the number and the picture. A menu's title takes no placeholder, so has its own."""
        number = f"{self._trail[-1].number}/{len(CHAPTERS)}" if self._trail else ""
        return {"step": number, "picture": self._picture(self._screen), **(own or {})}

    def async_show_form(
        self,
        *,
        step_id: str | None = None,
        data_schema: vol.Schema | None = None,
        description_placeholders: Mapping[str, str] | None = None,
        **more: Any,
    ) -> ConfigFlowResult:
        """Show a form, with its number and the way back."""
        step = getattr(self, f"async_step_{step_id}")
        if self._arrive(str(step_id)) and hasattr(step, GO_BACK):
            schema = data_schema or vol.Schema({})
            self._last_form = schema, dict(description_placeholders or {})
            fields = {_yielding(key): box for key, box in schema.schema.items()}
            data_schema = vol.Schema(fields | {vol.Optional(GO_BACK, default=False): bool})
        return super().async_show_form(
            step_id=step_id,
            data_schema=data_schema,
            description_placeholders=self._words(description_placeholders),
            **more,
        )

    def async_show_menu(
        self,
        *,
        step_id: str | None = None,
        menu_options: Container[str],
        description_placeholders: Mapping[str, str] | None = None,
        **more: Any,
    ) -> ConfigFlowResult:
        """Show a menu, with its number and the way back."""
        back = ["back"] * self._arrive(str(step_id))
        return super().async_show_menu(
            step_id=step_id,
            menu_options=[*cast(Iterable[str], menu_options), *back],
            description_placeholders=self._words(description_placeholders),
            **more,
        )


def _yielding(key: vol.Marker) -> vol.Marker:
    """Make an empty box optional, or the browser would not submit the form even to go back."""
    empty = (key.description or {}).get("suggested_value") in (None, "")
    if empty and isinstance(key, vol.Required) and key.default is vol.UNDEFINED:
        return vol.Optional(key.schema, description=key.description)
    return key
