from benchmarks.storms.builds import BY_NAME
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
