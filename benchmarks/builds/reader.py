"""A person who has a page of the manual, a level and a compass, and stands by the mount."""

import asyncio
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol

from simulator.server import Server
from simulator.world import AXES

from ..commissioning.builder import bearing, slopes
from .page import WORDS, Page

GLANCE_S, REACTION_S = 0.01, 0.3
# To get to a switch, and to hold it.
REACH_S, PRESS_S = 4, 1.5
# An actuator that has not stirred for so long stands at an end already.
NO_START_S = 2


@dataclass(frozen=True, slots=True)
class Screen:
    """A step of a flow, as Home Assistant sends it to a browser."""

    flow: str
    sent: Mapping[str, Any]

    @property
    def name(self) -> str:
        """The progress or the step. It is empty at the end."""
        return str(self.sent.get("progress_action") or self.sent.get("step_id", ""))

    @property
    def words(self) -> Any:
        """The step's English."""
        return WORDS[self.flow]["step"][self.sent["step_id"]]

    @property
    def said(self) -> Mapping[str, str]:
        """The placeholders."""
        return self.sent.get("description_placeholders") or {}

    @property
    def fields(self) -> dict[str, Any]:
        """The form's boxes by name, without the switch for going back."""
        boxes = self.sent.get("data_schema") or []
        return {box["name"]: box for box in boxes if box["name"] != "go_back"}


class Desk(Protocol):
    """Where Home Assistant's screens appear."""

    screen: Screen

    async def submit(self, values: Mapping[str, Any]) -> None:
        """Fill a form in, or choose a menu's `next_step_id`."""

    async def wait(self) -> None:
        """Wait until the progress that is shown has ended."""


class Reader:
    """Answers from the page, and from what the mount really does. `haste` speeds its runs up."""

    def __init__(self, page: Page, server: Server, haste: float = 1) -> None:
        self.page, self.server, self.haste = page, server, haste
        self.seen: dict[str, Screen] = {}
        self._axis = "primary"
        self._rose = False

    async def walk(self, desk: Desk, until: str = "") -> None:
        """Go through a flow to its end, or to the screen of this name."""
        while (screen := desk.screen).name != until:
            assert screen.name, screen.sent
            assert not screen.sent.get("errors"), (screen.name, screen.sent["errors"], screen.said)
            self.seen[screen.name] = screen
            role = screen.name.partition("_")[0]
            self._axis = {"leaning": "primary"}.get(role, role if role in AXES else self._axis)
            if screen.sent["type"] == "progress":
                await self._stand_by(desk)
            elif screen.sent["type"] == "menu":
                await desk.submit({"next_step_id": self._choose(screen)})
            else:
                if screen.name == "stroke":
                    await self._watch_stroke()
                await desk.submit(self._fill_in(screen))
        assert until or screen.sent["type"] == "create_entry", screen.sent

    @property
    def _angle(self) -> float:
        return float(getattr(self.server.machine.truth(), f"{self._axis}_deg"))

    async def _stand_by(self, desk: Desk) -> None:
        name, machine = desk.screen.name, self.server.machine
        if (end := name.rpartition("_")[2]) in ("low", "high"):
            self.server.speed = min(self.haste, 5)
            for after_s, held in (REACH_S, f"{self._axis}_{end}"), (PRESS_S, None):
                due_s = machine.engine.time_s + after_s
                while machine.engine.time_s < due_s:  # noqa: ASYNC110
                    await asyncio.sleep(GLANCE_S)
                machine.change(stuck_switch=held)
            self.server.speed = 1
            return await desk.wait()
        if name in ("install", "reflash"):  # a bootloader does not wait for a slow host
            return await desk.wait()
        self.server.speed = min(self.haste, 10) if name == "trial" else self.haste
        waiting, before = asyncio.ensure_future(desk.wait()), self._angle
        while name == "trial" and not waiting.done():
            await asyncio.sleep(GLANCE_S)
            if abs((now := self._angle) - before) > 0.1:
                self._rose, before = now > before, now
        await waiting
        self.server.speed = 1
        return None

    async def _watch_stroke(self) -> None:
        engine, before = self.server.machine.engine, self._angle
        self.server.speed, due_s = min(self.haste, 10), engine.time_s + NO_START_S
        while engine.time_s < due_s:
            await asyncio.sleep(GLANCE_S)
            if abs((now := self._angle) - before) > 0.02:
                before, due_s = now, engine.time_s + REACTION_S
        self.server.speed = 1

    def _choose(self, screen: Screen) -> str:
        options = list(screen.sent["menu_options"])
        if screen.name.endswith("_direction"):
            return options[0] if self._rose == (self._axis == "primary") else "reverse"
        if screen.name == "rod":  # a simulated actuator extends to raise its angle
            return "rod_out" if self._rose else "rod_in"
        if screen.name == "stroke_times":
            return "times_right"
        names = {key: screen.words["menu_options"][key] for key in options}
        title = screen.words["title"].rpartition(" · ")[2]
        return self.page.choice(self._number(screen), title, names)

    def _fill_in(self, screen: Screen) -> dict[str, object]:
        """Leave the site at the home, and a box that the page does not name empty."""
        machine, step = self.server.machine, self._number(screen)
        site = {key: machine.world[key] for key in ("latitude", "longitude")}
        # A phone's compass and level are read to a whole degree, and to a tenth.
        known = slopes(machine) | {"bearing": round(bearing(machine)) % 360, "magnetic": False}
        values: dict[str, object] = {}
        for name, box in screen.fields.items():
            question = screen.words["data"][name]
            if name == "location":
                assert self.page.take(step, question).startswith("your home")
                values[name] = site
            elif name in known:
                values[name] = known[name]
            elif box.get("required") or self.page.has(step, question):
                values[name] = self.page.value(step, question, box.get("selector", {}))
        return values

    @staticmethod
    def _number(screen: Screen) -> str:
        number, numbered, _ = screen.words["title"].format_map(screen.said).partition("/")
        return str(number) if numbered else ""
