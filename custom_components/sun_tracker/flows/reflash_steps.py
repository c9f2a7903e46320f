"""The screens that offer the firmware for a part which the installed image cannot serve."""

from asyncio import shield
from collections.abc import Iterable

from homeassistant.config_entries import ConfigFlowResult, OptionsFlow
from homeassistant.exceptions import HomeAssistantError

from ..runtime.reflash import forget_quiet_parts, modules_at_hand, reflash
from ..runtime.translated_text import in_words, parts_in_words
from ..tracker import FlashError, Module
from ..tracker.flashing import choice
from ..tracker.flashing.image import Image
from ..tracker.link.modules import FIRST_MODULES
from .forms import Input, Problem
from .guide import Guide, Next


def showing(form: ConfigFlowResult) -> Next:
    """Return the step that shows this form."""

    async def step() -> ConfigFlowResult:
        return form

    return step


class ReflashSteps(Guide, OptionsFlow):
    """Entered by `_offer_reflash`, and left for where the user was going."""

    _missing: frozenset[Module]
    _needed: frozenset[Module]
    _served: Next
    _declined: Next
    _why_not = ""

    async def _no_room(self, needed: Iterable[Module], *, anew: bool = False) -> Problem | None:
        """Return what to leave out, if no image has these beside what is in use.

        With `anew` the machine is being described again, so only what is plugged in counts.
        """
        try:
            images = await self.hass.async_add_executor_job(Image.load_all)
        except FlashError:
            return None  # the installation says so, if it comes to one
        in_use = modules_at_hand(self.config_entry.runtime_data)
        wanted = (in_use & FIRST_MODULES if anew else in_use).union(needed)
        if choice.smallest_with(images, wanted):
            return None
        # Whatever every image has is no part of the trouble.
        parts = wanted - frozenset.intersection(*(image.modules for image in images))
        surplus = choice.least_to_leave_out(images, wanted)
        return "no_room", {"parts": parts_in_words(parts), "surplus": parts_in_words(surplus)}

    async def _offer_reflash(
        self, missing: Iterable[Module], served: Next, declined: Next, kept: Iterable[Module] = ()
    ) -> ConfigFlowResult:
        """`kept` is what the change needs as well, and the next image must not lack."""
        self._missing, self._served, self._declined = frozenset(missing), served, declined
        self._needed = self._missing.union(kept)
        return await self.async_step_new_part()

    async def async_step_new_part(self, user_input: Input = None) -> ConfigFlowResult:
        """Say what the installation does."""
        return self._ask("new_part")

    async def async_step_reflash(self, user_input: Input = None) -> ConfigFlowResult:
        """Install. Closing the window does not cut that short, which would leave no firmware."""
        entry = self.config_entry
        coordinator, self._why_not = entry.runtime_data, ""

        def show() -> None:
            self.async_update_progress((coordinator.data.flashing or 0) / 100)

        async def install() -> None:
            try:
                await forget_quiet_parts(coordinator, self._needed)
                await reflash(coordinator, self._needed)
            except HomeAssistantError as error:
                self._why_not = in_words(error)

        async def work() -> None:
            unsubscribe = coordinator.async_add_listener(show)
            try:
                await shield(entry.async_create_background_task(self.hass, install(), "reflash"))
            finally:
                unsubscribe()

        return self._work("reflash", work(), "reflashed")

    async def async_step_reflashed(self, user_input: Input = None) -> ConfigFlowResult:
        """Go on, or say why it failed."""
        return self._ask("reflashed") if self._why_not else await self._served()

    async def async_step_no_reflash(self, user_input: Input = None) -> ConfigFlowResult:
        """Keep the firmware as it is."""
        return await self._declined()

    def _ask(self, step: str) -> ConfigFlowResult:
        words = {"parts": parts_in_words(self._missing), "error": self._why_not}
        return self.async_show_menu(
            step_id=step, menu_options=["reflash", "no_reflash"], description_placeholders=words
        )
