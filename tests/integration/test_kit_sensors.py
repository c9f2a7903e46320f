"""What Home Assistant says of a timed axis, a potentiometer and a voltage anemometer."""

import pytest
from homeassistant.components import persistent_notification

from tests.helpers import eventually
from tests.integration.helpers import act, becomes, repairs, state

ONE_AXIS = {"mount": "single_axis", "tilt_sensor": False, "compass": None}


async def test_a_timed_pose_is_an_estimate_with_its_likely_error(hass, serve, add):
    server = await serve(image=None, world=ONE_AXIS | {"feedback": "timed", "speed_factor": 0.92})
    await add(server)
    await act(hass, "point", azimuth=270, elevation=60)
    server.skip(60)
    await eventually(lambda: float(state(hass, "panel_tilt")) == pytest.approx(30, abs=1))
    await becomes(hass, "moving", "off", "binary_sensor")
    off = abs(90 - server.machine.truth().elevation - float(state(hass, "panel_tilt")))
    assert 2 < off < float(state(hass, "likely_error")) < 3 * off
    for name in "panel_azimuth", "panel_elevation", "panel_tilt", "pointing_error":
        assert hass.states.get(f"sensor.sun_tracker_{name}").attributes["estimated"] is True


async def test_a_potentiometer_is_no_estimate_and_its_broken_wire_is_named(hass, serve, add):
    server = await serve(image=None, world=ONE_AXIS | {"feedback": "potentiometer"})
    await add(server)
    assert hass.states.get("sensor.sun_tracker_likely_error") is None
    assert "estimated" not in hass.states.get("sensor.sun_tracker_panel_tilt").attributes
    server.machine.change(primary_potentiometer="open")
    server.skip(330)
    await becomes(hass, "fault", "potentiometer_broken")
    assert "primary_potentiometer_broken" in repairs(hass)


async def test_a_voltage_anemometer_is_a_wind_source_and_its_loss_is_told(hass, serve, add):
    server = await serve(
        image=None, world={"anemometer_kind": "voltage"}, settings={"anemometer": False}
    )
    entry = await add(server)
    assert float(state(hass, "wind_speed")) < 1
    server.machine.change(anemometer="cut")
    server.skip(10)
    await becomes(hass, "fault", "anemometer_silent")
    assert (state(hass, "park_reason"), repairs(hass)) == ("wind", {"anemometer_silent"})
    assert state(hass, "wind_speed") == "unknown"

    backup, pin = await act(hass, "export_settings"), server.machine.world["a6"] == "anemometer"
    backup["settings"]["a6_use" if pin else "a7_use"] = "nothing"
    await act(hass, "import_settings", backup=backup)
    notices = persistent_notification._async_get_or_create_notifications(hass)
    assert "anemometer → nothing" in notices[f"sun_tracker_{entry.entry_id}_backup"]["message"]
