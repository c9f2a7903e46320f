"""A mirror in Home Assistant: its entities, its stored targets, and a target out of reach."""

import re
from datetime import UTC, datetime

import pytest
import yaml
from homeassistant.core import Context
from homeassistant.exceptions import Unauthorized

from benchmarks.mirror import beam_error_deg
from custom_components.sun_tracker.card.sky import sky, solar_date
from custom_components.sun_tracker.feeds.energy import EnergyFeed
from custom_components.sun_tracker.runtime.entry_store import STORES
from simulator.engine import ROOT
from simulator.images import file_of
from tests.helpers import FLAT, eventually
from tests.integration.automation.test_triggers import holds
from tests.integration.card.test_card import open_card  # noqa: F401
from tests.integration.flows.axis_user import try_axes
from tests.integration.flows.test_wizard import NEAR_HOME, with_the_preset
from tests.integration.helpers import Flow, act, becomes, fails, state

SELECT = "select.sun_tracker_target"
OWN = {
    SELECT,
    "number.sun_tracker_target_azimuth",
    "number.sun_tracker_target_elevation",
    "button.sun_tracker_capture_target",
    "binary_sensor.sun_tracker_out_of_reach",
}
# No normal within the travel sends a sun that is under 70° up there.
WELL = {"azimuth": 0, "elevation": -85}
MARKUP = "<b>{name}</b> 100% [x](y) ґанок"


@pytest.fixture
async def server(serve):
    settings = {"aim": "mirror", "period_s": 20, "target_azimuth": 200, "target_elevation": 15}
    return await serve(settings=settings, image=None)


async def call(hass, entity, action, context=None, **data):
    await hass.services.async_call(
        entity.split(".")[0], action, {"entity_id": entity, **data}, True, context
    )


def beam_off(server, *target):
    truth, world = server.machine.truth(), server.machine.world
    site, pose = (world["latitude"], world["longitude"]), (truth.azimuth, truth.elevation)
    now = server.machine.engine.truth()["rtc_time"]
    return beam_error_deg([now], site, [pose], target)[0]


async def lights(server, *target, within=0.15):
    server.speed = 20
    await eventually(lambda: beam_off(server, *target) < within)
    server.speed = 1


def options(hass):
    return hass.states.get(SELECT).attributes["options"]


async def restart(hass, entry, while_away=lambda: None):
    """With nothing kept but what has been stored."""
    await hass.async_block_till_done()
    await hass.config_entries.async_unload(entry.entry_id)
    hass.data[STORES].clear()
    while_away()
    await hass.config_entries.async_setup(entry.entry_id)


async def test_only_a_mirror_has_a_target_and_only_a_panel_a_gain(hass, entry):
    gain = "sensor.sun_tracker_estimated_tracking_gain"
    assert float(state(hass, "pointing_error")) < 0.1
    assert (ids := set(hass.states.async_entity_ids())) >= OWN
    assert (gain in ids, entry.runtime_data.data.energy.gain_percent) == (False, None)
    with fails("mirror_tracks_both"):
        await call(hass, "select.sun_tracker_tracked_axes", "select_option", option="azimuth")
    with fails("mirror_not_jogged", "Capture target"):
        await act(hass, "sight_sun")

    await entry.runtime_data.tracker.configure({"aim": "sun"})
    await hass.async_block_till_done()
    assert set(hass.states.async_entity_ids()) == ids - OWN | {gain}
    for action, data in (
        ("set_target", WELL),
        ("save_target", {"name": "a"}),
        ("capture_target", {}),
    ):
        with fails("not_a_mirror"):
            await act(hass, action, **data)


async def test_a_mirror_raises_no_alarm_for_low_power(hass, server, add):
    hass.states.async_set("sensor.power", 0, {"unit_of_measurement": "W"})
    hass.states.async_set("sensor.light", 800, {"unit_of_measurement": "W/m²"})
    sources = {"power_entity": "sensor.power", "light_entity": "sensor.light"}
    coordinator = (await add(server, **sources, rated_power_w=400)).runtime_data
    feed, now = EnergyFeed(hass, coordinator), datetime.now(UTC).timestamp()
    for aim, problems in ("sun", ("low_power",)), ("mirror", ()):
        await coordinator.tracker.configure({"aim": aim})
        for minute in range(60):
            feed.step(now + 60 * minute)
        assert coordinator.data.energy.problems == problems


async def test_a_target_is_set_by_numbers_or_by_the_spot(hass, server, entry):
    await call(hass, "number.sun_tracker_target_azimuth", "set_value", value=190.5)
    await call(hass, "number.sun_tracker_target_elevation", "set_value", value=20)
    await lights(server, 190.5, 20)

    await act(hass, "jog", axis="elevation", degrees=12)
    with fails("spot_moving"):
        await call(hass, "button.sun_tracker_capture_target", "press")
    await act(hass, "jog", axis="elevation", degrees=0, wait=True)
    (example,) = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs/mirror.md").read_text(), re.S)
    said = yaml.safe_load(example)
    action = said["action"].split(".")[1]
    found = await act(hass, action, target=said["target"], answers=True, **said["data"])
    assert beam_off(server, *found.values()) < 0.1 < 10 < beam_off(server, 190.5, 20)
    assert (state(hass, "mode"), state(hass, "target", "select")) == ("tracking", "Kitchen window")
    assert float(state(hass, "target_elevation", "number")) == found["elevation"]


async def test_stored_targets_are_chosen_replaced_deleted_and_kept(hass, server, entry, open_card):  # noqa: F811
    assert (options(hass), state(hass, "target", "select")) == ([], "unknown")
    await act(hass, "save_target", name="  Green\nhouse ")
    await act(hass, "save_target", name=MARKUP, azimuth=185.004, elevation=30)
    await act(hass, "save_target", name="Twin", azimuth=185, elevation=30)
    assert state(hass, "target", "select") == "Green house"
    await act(hass, "select_target", name="Twin")
    assert state(hass, "target", "select") == "Twin"
    await call(hass, SELECT, "select_option", option=MARKUP)
    await lights(server, 185, 30)

    await restart(hass, entry)
    assert options(hass) == ["Green house", MARKUP, "Twin"]
    card = await open_card()
    await card.ask("watch")
    await card.sees(target={"direction": [185, 30], "name": MARKUP})
    await act(hass, "delete_target", name=MARKUP)
    assert state(hass, "target", "select") == "Twin"
    await act(hass, "save_target", name="Twin", **WELL)
    assert (options(hass), state(hass, "target", "select")) == (["Green house", "Twin"], "unknown")
    assert state(hass, "target_azimuth", "number") == "185.0"
    for action in "select_target", "delete_target":
        with fails("target_not_stored", MARKUP):
            await act(hass, action, name=MARKUP)


async def test_bad_names_and_too_many_are_refused_and_change_nothing(hass, entry):
    for name in "", " \t", "x" * 41, "a\0b", "\u200b", "\ud800":
        with fails("target_name_invalid", "40"):
            await act(hass, "save_target", name=name)
    with fails("target_name_reserved"):
        await act(hass, "save_target", name="unavailable")
    with fails("target_angle_missing"):
        await act(hass, "save_target", name="a", azimuth=3)
    with fails("invalid_value", "-90 to 90"):
        await act(hass, "save_target", name="a", azimuth=3, elevation=91)
    for number in range(20):
        await act(hass, "save_target", name=f"{number:040}")
    await act(hass, "jog", axis="elevation", degrees=1, wait=True)
    for action in "save_target", "capture_target":
        with fails("too_many_targets", "20"):
            await act(hass, action, name="one more")
    assert (len(options(hass)), state(hass, "mode")) == (20, "manual")
    await act(hass, "capture_target", name=f"{7:040}")
    assert state(hass, "target", "select") == f"{7:040}"


async def test_a_guest_may_only_choose_among_the_stored_targets(hass, entry):
    await hass.auth.async_create_user("Owner")
    guest = Context(user_id=(await hass.auth.async_create_user("G", group_ids=["system-users"])).id)
    await act(hass, "save_target", name="Door", azimuth=190, elevation=20)
    for attempt in (
        act(hass, "set_target", guest, **WELL),
        act(hass, "capture_target", guest),
        act(hass, "save_target", guest, name="Door"),
        act(hass, "delete_target", guest, name="Door"),
        call(hass, "number.sun_tracker_target_azimuth", "set_value", guest, value=1),
        call(hass, "button.sun_tracker_capture_target", "press", guest),
    ):
        with pytest.raises(Unauthorized):
            await attempt
    await call(hass, SELECT, "select_option", guest, option="Door")
    assert state(hass, "target_azimuth", "number") == "190.0"


async def test_the_last_of_many_targets_outlives_a_reset_and_a_restart(hass, server, entry):
    def cut_the_power():
        server.machine.change(power=False)
        server.skip(1)
        server.machine.change(power=True)
        server.skip(1)

    server.speed = 10
    for azimuth in range(178, 191):  # more than the EEPROM takes at once
        await act(hass, "set_target", azimuth=azimuth, elevation=20)
    seen, tracker = set(), entry.runtime_data.tracker
    tracker.subscribe(lambda: seen.add(tracker.settings.target_azimuth))
    server.machine.change(reset=True)
    await eventually(lambda: len(seen - {190}) == 1 and tracker.settings.target_azimuth == 190)

    await restart(hass, entry, cut_the_power)
    await becomes(hass, "target_azimuth", "190.0", "number")
    server.skip(100)
    await lights(server, 190, 20)

    # A backup is the user's own choice, also of a target that was left before.
    backup = await act(hass, "export_settings")
    backup["settings"]["target_azimuth"] = 182
    await act(hass, "import_settings", backup=backup)
    await restart(hass, entry)
    await hass.async_block_till_done()
    assert state(hass, "target_azimuth", "number") == "182.0"


async def test_a_target_out_of_reach_is_named_everywhere(hass, server, entry, open_card):  # noqa: F811
    card = await open_card()
    await card.ask("watch")
    assert not await holds(hass, "is_parked")
    with fails("out_of_reach"):
        await act(hass, "set_target", wait=True, **WELL)
    await card.sees(out_of_reach=True, parks=[], at_park_pose=False)
    server.skip(30)
    await card.sees(out_of_reach=True, at_park_pose=True)
    assert server.machine.truth().elevation == FLAT
    shown = [state(hass, name) for name in ("mode", "park_reason", "held_by")]
    assert shown == ["parked", "none", "out_of_reach"]
    assert state(hass, "out_of_reach", "binary_sensor") == "on"
    assert await holds(hass, "is_parked")
    assert not await holds(hass, "is_parked", reason="manual")
    for action, data in ("resume", {}), ("resume", {"holder": "x"}), ("reorient", {}):
        with fails("out_of_reach"):
            await act(hass, action, wait=True, **data)
    with fails("out_of_reach"):
        await act(hass, "capture_target")

    await act(hass, "park", reason="wind", wait=True)
    await card.sees(out_of_reach=False, parks=["wind"])
    with fails("parked", "wind"):
        await act(hass, "set_target", azimuth=200, elevation=15, wait=True)
    await act(hass, "resume", reason="wind")
    await lights(server, 200, 15)
    assert (state(hass, "out_of_reach", "binary_sensor"), state(hass, "held_by")) == ("off", "none")


async def test_the_cards_day_has_the_mirrors_poses_and_its_hours_out_of_reach(hass, server, entry):
    await act(hass, "set_target", azimuth=200, elevation=-20)
    settings, now = entry.runtime_data.tracker.settings, datetime.now(UTC).timestamp()
    day = [it for it in sky(solar_date(now, settings), settings)["samples"] if it["sun"][1] > 0]
    # A level normal sends the sun as far down as it is up.
    parked = [it for it in day if "out_of_reach" in it]
    assert 18.4 < max(it["sun"][1] for it in parked) < 20  # the samples are up to 1.25° apart
    assert {it["panel"][1] for it in parked} == {90}
    times, poses = zip(*((it["time"], it["panel"]) for it in day if it not in parked), strict=True)
    site = settings.latitude, settings.longitude
    assert beam_error_deg(times, site, poses, (200, -20)).max() < 0.3


async def test_a_mirror_is_set_up_through_the_wizard(hass, serve):
    server = await serve(world=NEAR_HOME, blank=True, image=file_of("ordinary"))
    added = await (await Flow.config(hass)).connect(server)
    wizard = Flow(hass, "options")
    wizard.show(await wizard.manager.async_configure(added.result["next_flow"][1]))
    await with_the_preset(wizard, server, purpose="mirror")
    await try_axes(wizard, server)
    truth = server.machine.truth()
    await wizard.submit(along=round(90 - truth.elevation, 1))
    await wizard.submit(bearing=round(truth.azimuth, 1), magnetic=False)
    await wizard.submit()
    assert (await wizard.choose("leave")).at == "create_entry"
    await hass.async_block_till_done()
    assert state(hass, "period", "number") == "20"
    await lights(server, 0, 90, within=0.4)  # the builder's two readings are to a tenth of a degree
    await act(hass, "set_target", azimuth=200, elevation=15)
    await lights(server, 200, 15, within=0.4)
    assert server.machine.truth().crashes == 0
