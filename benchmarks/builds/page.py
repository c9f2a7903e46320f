"""Reads a worked build's table of answers, which has the words that are on the screen."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from simulator.engine import ROOT

WORDS = json.loads((ROOT / "custom_components/sun_tracker/translations/en.json").read_bytes())
HEAD = "| step | question | answer |\n| --- | --- | --- |\n"
AXES = ("Turning axis", "Tilting axis")


class Page:
    """Each row is taken out as it is used, so what is `left` was never asked."""

    def __init__(self, path: Path) -> None:
        self.left: dict[tuple[str, str], str] = {}
        for table in path.read_text(encoding="utf-8").split(HEAD)[1:]:
            for row in table.partition("\n\n")[0].splitlines():
                step, question, answer = (cell.strip() for cell in row.split("|")[1:-1])
                for axis in AXES:
                    self.left[step, question.replace("Each axis", axis)] = answer

    def has(self, step: str, question: str) -> bool:
        """Return whether it answers this."""
        return (step, question) in self.left

    def choice(self, step: str, question: str, options: Mapping[str, str]) -> str:
        """Return the one option whose words start as the answer does."""
        start = self.take(step, question)
        fitting = [key for key, words in options.items() if words.startswith(start)]
        assert len(fitting) == 1, f"{start!r} is not just one of {list(options.values())}"
        return fitting[0]

    def value(self, step: str, question: str, selector: Mapping[str, Any]) -> object:
        """Return what to enter. A number's unit must be the box's."""
        if select := selector.get("select"):
            names = WORDS["selector"][select["translation_key"]]["options"]
            return self.choice(step, question, {key: names[key] for key in select["options"]})
        answer = self.take(step, question)
        if box := selector.get("number"):
            figure = re.fullmatch(r"([\d.]+) ?(.*)", answer)
            assert figure, answer
            assert figure[2] == box.get("unit_of_measurement", ""), (question, answer, box)
            return float(figure[1])
        return {"on": True, "off": False}[answer]

    def take(self, step: str, question: str) -> str:
        """Return the answer as it is written."""
        assert self.has(step, question), f"the page does not answer {question!r} in step {step!r}"
        return self.left.pop((step, question))
