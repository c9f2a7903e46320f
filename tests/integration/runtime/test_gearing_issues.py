"""The repair for a count that steadily disagrees with the sensors."""

from contextlib import suppress

import pytest
from homeassistant.helpers import issue_registry as ir

from custom_components.sun_tracker.tracker import OvertakenError, Part, RefusedError
from tests.helpers import eventually
from tests.integration.helpers import WORDS, repairs

WORLD = {"mount": "single_axis", "compass": None, "primary_deg": -55}


async def turn_to(tracker, angle):
    """The firmware takes the disagreement for a slip, and homes in between."""
    for _ in range(5):
        await tracker.come_to_rest()
        with suppress(RefusedError, OvertakenError):
            await tracker.jog(Part.PRIMARY, angle - tracker.status.primary_position, wait=True)
            return await eventually(lambda: not tracker.status.measuring)
    pytest.fail("it does not get there")


@pytest.mark.parametrize(
    ("world", "wrong", "right", "key", "words"),
    [
        (
            {},
            {"primary_steps_per_turn": 176_000},
            {"primary_steps_per_turn": 160_000},
            "primary_gear_ratio",
            ["turning axis", "**110 %**", "**160000** steps", "not 176000", "set-up wizard"],
        ),
        (
            {"drive": "dc_actuator"},
            {"primary_pulses_per_mm": 1.78, "primary_duty_percent": 100},
            {"primary_pulses_per_mm": 1.89},
            "primary_lengths",
            ["turning axis", "Measure all four"],
        ),
    ],
)
async def test_it_names_the_axis_and_ends_with_the_right_figure(
    hass, serve, add, world, wrong, right, key, words
):
    server = await serve(world=WORLD | world, settings=wrong)
    tracker = (await add(server)).runtime_data.tracker
    server.speed = 50
    for step in range(28):
        await turn_to(tracker, -50 + 3.6 * step)
        for _ in range(3):  # requests take turns, and the check makes two
            await tracker.refresh()
    await eventually(lambda: key in repairs(hass))
    issue = next(i for i in ir.async_get(hass).issues.values() if i.translation_key == key)
    text = WORDS["issues"][key]["description"].format(**issue.translation_placeholders)
    assert all(word in text for word in words), text
    await tracker.configure(right)
    await eventually(lambda: key not in repairs(hass))
