import pytest

from benchmarks.storms.builds import BY_NAME
from benchmarks.storms.judge import judged
from simulator.player import play
from simulator.scenario import parse

# A winter morning in the south, with the sun low in the north-east.
SITE = {"latitude": -37.8, "longitude": 145, "wind_ms": 1}
MORNING = "2027-07-09T22:30:00Z"
GALE = {"wind_ms": 21}


def scenario(build, duration_s, events, world=None, settings=None, **more):
    """`events` maps a time to a change of the world, or to the name of an action."""
    built = BY_NAME[build]
    return parse(
        {
            "start": MORNING,
            "duration_s": duration_s,
            "sample_s": 20,
            "world": SITE | built.world | (world or {}),
            "settings": built.settings | (settings or {}),
            "events": [
                {"at_s": at_s, "action" if isinstance(event, str) else "world": event}
                for at_s, event in events.items()
            ],
        }
        | more
    )


class Story:
    """A scenario that the judge has passed, and its samples."""

    def __init__(self, *arguments, **more):
        played = scenario(*arguments, **more)
        assert not judged(played).breaches
        self.rows = list(play(played, pytest.fail))
        assert self.rows[-1]["crashes"] == 0

    def between(self, from_s, to_s=1e9):
        rows = [row for row in self.rows if from_s <= row["at_s"] <= to_s]
        assert rows
        return rows

    def off_flat(self, *span):
        return max(90 - row["true_elevation"] for row in self.between(*span))

    def told(self, key, *span):
        return {row["state"][key] for row in self.between(*span) if row["state"]}

    def starts(self, *span):
        first, *_, last = self.between(*span)
        return last["motor_starts"] - first["motor_starts"]
