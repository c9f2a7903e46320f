import asyncio
from datetime import UTC, datetime, timedelta

import pytest
from homeassistant.components import persistent_notification
from homeassistant.core import Context
from homeassistant.exceptions import Unauthorized

from custom_components.sun_tracker.feeds import position
from custom_components.sun_tracker.runtime.entry_store import STORES
from simulator.sighter import true_sun
from tests.helpers import apart, eventually
from tests.integration.helpers import Flow, act, becomes, fails, state

PHONE = "device_tracker.phone"


async def press(hass, name, context=None):
    data = {"entity_id": f"button.sun_tracker_{name}"}
    await hass.services.async_call("button", "press", data, True, context)


def notices(hass):
    found = persistent_notification._async_get_or_create_notifications(hass)
    return " ".join(notice["message"] for notice in found.values())


@pytest.fixture
async def server(serve):
    server = await serve(
        world={"hard_iron_ut": [20, 0, -20], "base_heading": 33}, settings={"base_heading": 0}
    )
    server.speed = 100
    return server


async def test_calibrating_shows_its_progress_and_its_residual(hass, server, entry):
    with fails("not_calibrated"):
        await act(hass, "reorient", align=True)
    await act(hass, "calibrate_compass")
    assert state(hass, "mode") == "calibrating"
    with fails("busy"):
        await press(hass, "calibrate_compass")
    await becomes(hass, "calibration_progress", "50")
    await becomes(hass, "calibration_progress", "unknown")
    assert (0 < float(state(hass, "calibration_residual")) < 0.4, notices(hass)) == (True, "")
    await press(hass, "align")
    assert apart(float(state(hass, "base_heading")), 33) < 1


async def test_a_refusal_reaches_whoever_waits_or_else_a_notification(hass, server, entry):
    server.machine.change(step_loss=0.1)
    with fails("poor_fit", "scatter"):
        await act(hass, "calibrate_compass", wait=True)
    await press(hass, "calibrate_compass")
    await act(hass, "park", reason="hail")
    await eventually(lambda: "parked, for the reason hail" in notices(hass))
    with fails("parked"):
        await act(hass, "calibrate_compass")
    assert state(hass, "calibration_progress") == "unknown"


async def test_the_options_calibrate_and_align(hass, server, entry):
    flow = await (await Flow.options(hass, entry, "offer", "calibrate")).wait()
    assert "fit to within 0." in flow.text
    server.machine.change(base_iron_ut=[0, 0, 20])
    assert "no trustworthy reading" in (await flow.submit(align=True)).text
    server.machine.change(base_iron_ut=[0, 0, 0])
    assert (await flow.submit(align=True)).at == "create_entry"
    assert apart(float(state(hass, "base_heading")), 33) < 1


async def test_a_disturbed_field_is_named_by_the_options_and_the_action(hass, server, entry):
    # Along the Earth's field. Against it, at some longitudes, it would only mirror the dip.
    server.machine.change(base_iron_ut=[0, 0, -20])
    flow = await Flow.options(hass, entry, "offer", "calibrate")
    assert flow.show(await flow.manager.async_configure(flow.result["flow_id"])).at == "calibrate"
    assert (await flow.wait()).at == "disturbed_field"
    await eventually(lambda: entry.runtime_data.tracker.status.settled)
    await press(hass, "calibrate_compass")
    await eventually(lambda: "gives no heading" in notices(hass))
    assert float(state(hass, "base_heading")) == 0


async def test_the_options_offer_sightings_where_there_are_no_sensors(hass, serve, add):
    entry = await add(await serve(world={"compass": None, "tilt_sensor": False}))
    flow = await (await Flow.options(hass, entry, "offer", "calibrate")).wait()
    assert (flow.at, "sun sightings" in flow.text) == ("not_calibrated", True)


async def test_sightings_are_shown_kept_and_forgotten(hass, server, entry):
    async def sight(**data):
        world = server.machine.world
        azimuth, elevation = true_sun(datetime.now(UTC), world["latitude"], world["longitude"])
        believed = float(state(hass, "base_heading"))
        server.speed = 30
        await act(
            hass, "point", azimuth=(azimuth - 33 + believed) % 360, elevation=elevation, wait=True
        )
        server.speed = 1
        await asyncio.sleep(0.6)  # for the clock to be set right again
        return await act(hass, "sight_sun", answers=True, **data)

    assert (await sight(wait=True))["fitted"] == ["heading"]
    assert apart(float(state(hass, "base_heading")), 33) < 0.2
    assert (state(hass, "sightings"), state(hass, "mode")) == ("later", "tracking")
    assert datetime.fromisoformat(state(hass, "next_sighting")) > datetime.now(UTC) + timedelta(
        hours=2.9
    )
    del hass.data[STORES]
    await hass.config_entries.async_reload(entry.entry_id)
    assert (await sight())["count"] == 2
    assert (await sight(start_over=True))["count"] == 1
    await press(hass, "forget_sightings")
    assert (state(hass, "sightings"), state(hass, "sighting_residual")) == ("none", "unknown")


async def test_these_need_an_administrator(hass, entry):
    await hass.auth.async_create_user("Owner")
    guest = Context(
        user_id=(await hass.auth.async_create_user("Guest", group_ids=["system-users"])).id
    )
    for attempt in (
        act(hass, "calibrate_compass", guest),
        act(hass, "sight_sun", guest),
        act(hass, "reorient", guest, align=True),
        press(hass, "sight_sun", guest),
    ):
        with pytest.raises(Unauthorized):
            await attempt


async def test_relocate_takes_the_gps_fix_or_says_that_there_is_none(hass, server, entry):
    with fails("no_gps", "no fix"):
        await act(hass, "relocate", source="gps")
    server.machine.change(gps=True, latitude=-33.5)
    server.skip(3)
    await act(hass, "relocate", source="gps")
    assert state(hass, "latitude") == "-33.5"


async def test_a_vehicle_follows_an_entity(hass, serve, add, monkeypatch):
    server = await serve()
    entry, world, clock = await add(server), server.machine.world, [0]
    monkeypatch.setattr(position, "monotonic", lambda: clock[0])

    async def report(after_s, north, **more):
        clock[0] += after_s
        place = {"latitude": world["latitude"] + north, "longitude": world["longitude"] or 1}
        hass.states.async_set(PHONE, "away", place | more)
        await asyncio.sleep(0.4)
        return state(hass, "park_reason")

    flow = await Flow.options(hass, entry, "vehicle")
    values = {"mobile": True, "standstill_s": 600, "location_entity": PHONE}
    assert (await flow.submit(**values)).error == "no_position"
    await report(0, 0)
    await flow.submit(**values)
    await hass.async_block_till_done()
    assert await report(5, 0.002, gps_accuracy=300) == "none"
    assert await report(60, 0.02) == "travel"
    server.skip(3600)
    assert (await entry.runtime_data.tracker.refresh()).under_way, "silence is no standstill"
    assert await report(3600, 1) == "travel"
    hass.states.async_set(PHONE, "unavailable")
    await asyncio.sleep(0.1)
    assert await report(700, 1) == "travel"
    assert await report(400, 1) == "travel"
    assert await report(250, 1) == "none"
    await eventually(lambda: float(state(hass, "latitude")) == world["latitude"] + 1)

    server.bridge.vanish()
    await becomes(hass, "mode", "unavailable")
    await report(10, 1, speed=20)
    await report(10, 1, speed=0)
    server.bridge.boot()
    await becomes(hass, "park_reason", "travel")
    await (await Flow.options(hass, entry, "wind")).submit()
    assert entry.options["location_entity"] == PHONE
