"""What the wizard and the options ask about the wind."""

import pytest
from homeassistant.exceptions import ServiceValidationError
from homeassistant.util.unit_system import US_CUSTOMARY_SYSTEM

from tests.helpers import eventually
from tests.integration.flows.questions import (
    KIT,
    LONE,
    ORDINARY,
    VOLTAGE,
    back,
    drawn,
    few,
    settings,
    to_the_drives,
    to_the_finish,
)
from tests.integration.flows.test_wizard import (
    to_the_wind,
)
from tests.integration.helpers import Flow, act, becomes, fails


async def test_a_voltage_anemometer_must_be_alive_and_have_a_pin_of_its_own(hass, serve, add):
    server = await serve(world=KIT | VOLTAGE, blank=True, image=ORDINARY)
    entry = await add(server, identity="")
    flow = await to_the_wind(await Flow.options(hass, entry), server, "panel")
    await (await flow.submit(wind_source="voltage", wind_limit=50)).submit(**flow.shown)
    await to_the_drives(flow, "tip_tilt", "hinge_actuator")
    assert flow.error == "pin_taken"  # three parts
    await (await back(flow)).submit(primary_drive="pot_actuator", secondary_drive="timed_actuator")
    await flow.submit(anemometer_pin="a7", primary_potentiometer_pin="a7")
    assert "A7 cannot have both the anemometer and the turning axis's potentiometer" in flow.text
    await flow.submit(anemometer_pin="a7", primary_potentiometer_pin="a6")
    await flow.submit(**flow.shown, primary_run_s=30, secondary_run_s=30)
    assert (flow.at, "A6" in drawn(flow), "A7" in drawn(flow)) == ("wiring", True, True)
    server.machine.change(anemometer="cut")
    assert "A7 reads 0.0" in (await flow.submit()).text
    server.machine.change(power=False)
    await becomes(hass, "mode", "unavailable")
    assert (await flow.submit()).error == "interrupted"
    server.machine.change(anemometer="ok", power=True)
    await becomes(hass, "mode", "unconfigured")
    assert (await flow.submit()).text.startswith("7/10")


async def test_a_potentiometer_taken_for_the_anemometer_locks_nobody_out(hass, serve, add):
    world = LONE | VOLTAGE | {"feedback": "potentiometer", "primary_deg": 0}
    server = await serve(world=world, blank=True, image=ORDINARY)
    entry = await add(server, identity="")
    flow = await to_the_wind(await Flow.options(hass, entry), server)
    await (await flow.submit(wind_source="voltage", wind_limit=50)).submit(**flow.shown)
    await to_the_drives(flow, "single_axis", "pot_actuator")
    await flow.submit(anemometer_pin="a6", primary_potentiometer_pin="a7")
    assert (
        await (await flow.submit(**flow.shown, primary_run_s=30)).submit()
    ).error == "wild_anemometer"
    await eventually(lambda: entry.runtime_data.tracker.status.windy)
    flow = await Flow.options(hass, entry, "wizard")
    assert (await flow.submit(**flow.shown)).error == "doubted_wind"
    assert (await flow.submit(**flow.shown)).at == "purpose"


async def test_after_a_gust_it_says_for_how_long_it_waits(hass, server, entry):
    hass.config.units = US_CUSTOMARY_SYSTEM
    tracker, flow = entry.runtime_data.tracker, await Flow.options(hass, entry, "wizard")
    await tracker.report_wind(20)
    await becomes(hass, "park_reason", "wind")
    # The sensor was made in a metric home, and keeps its unit.
    assert "72 km/h, which is over the limit of 50.4 km/h" in (await flow.submit(**flow.shown)).text
    await tracker.report_wind(1)
    server.skip(330)
    assert "for another 15 min" in (await flow.submit(**flow.shown)).text
    server.skip(900)
    await act(hass, "park", reason="wind")
    assert (await flow.submit(**flow.shown)).error == "stowed"
    assert settings(entry).commissioned


@pytest.mark.parametrize(
    ("unit", "shown", "entered", "limit_ms"),
    [("km/h", 50.4, 36, 10), ("mph", 31.3, 25, 11.18), ("kn", 27.2, 27.2, 14), ("m/s", 14, 9, 9)],
)
async def test_the_wind_limit_is_in_the_unit_of_the_wind_sensor(
    hass, entry, entity_registry, unit, shown, entered, limit_ms
):
    options = {"unit_of_measurement": unit}
    entity_registry.async_update_entity_options("sensor.sun_tracker_wind_speed", "sensor", options)
    await hass.async_block_till_done()
    flow = await Flow.options(hass, entry, "inputs")
    box = flow.result["data_schema"].schema["wind_limit"]
    assert (flow.shown["wind_limit"], box.config["unit_of_measurement"]) == (shown, unit)
    await flow.submit(**flow.shown | {"wind_limit": entered})
    assert settings(entry).wind_stow_ms == limit_ms


async def test_without_that_sensor_it_is_in_the_homes_unit(hass, entry, entity_registry):
    hass.config.units = US_CUSTOMARY_SYSTEM
    entity_registry.async_remove("sensor.sun_tracker_wind_speed")
    await hass.async_block_till_done()
    assert (await Flow.options(hass, entry, "inputs")).shown["wind_limit"] == 31.3


async def test_the_limits_own_entity_is_refused_beyond_the_anemometers_scale(hass, serve, add):
    entry = await add(await serve(world=VOLTAGE, image=None))
    limit = {"entity_id": "number.sun_tracker_wind_limit"}
    with fails("short_scale", "32.4 m/s"):
        await hass.services.async_call("number", "set_value", limit | {"value": 33}, True)
    await hass.services.async_call("number", "set_value", limit | {"value": 30}, True)
    assert settings(entry).wind_stow_ms == 30


@pytest.mark.parametrize("change", [{"wind_stow_ms": 33}, {"anemometer_full_ms": 12}])
async def test_a_backup_cannot_put_the_limit_beyond_that_scale(hass, serve, add, change):
    entry = await add(await serve(world=VOLTAGE, image=None))
    before = settings(entry)
    with pytest.raises(ServiceValidationError, match="under the anemometer's full scale"):
        await act(hass, "import_settings", backup=few(change))
    assert settings(entry) == before


async def test_an_entity_that_takes_over_from_an_anemometer_is_required(hass, serve, add):
    server = await serve(world=LONE, settings={"anemometer": True})
    entry = await add(server)
    hass.states.async_set("sensor.gusts", 5, {"unit_of_measurement": "km/h"})
    hass.config_entries.async_update_entry(entry, options={"wind_sources": ["sensor.gusts"]})
    flow = await to_the_wind(await Flow.options(hass, entry), server, "panel")
    await flow.submit(wind_source="entity", wind_limit=36)
    await flow.submit(wind_sources=["sensor.gusts"])
    await (await to_the_finish(flow, server)).submit()
    assert (settings(entry).anemometer, settings(entry).remote_wind_required) == (False, True)
