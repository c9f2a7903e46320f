import asyncio
from datetime import UTC, datetime

import pytest

from custom_components.sun_tracker.flows.wizard_construction import PRESET
from custom_components.sun_tracker.tracker.flashing.image import SHIPPED
from tests.helpers import eventually, loader_file, off_the_sun
from tests.integration.flows.axis_user import press, run_axis
from tests.integration.helpers import Flow, becomes, repairs, state

# Homing is short from here, which matters on the avr engine.
NEAR_HOME = {"primary_deg": -170, "secondary_deg": 80, "base_heading": 0}


async def to_the_wind(flow, server, purpose="instrument", keys=False):
    world = server.machine.world
    await flow.choose("wizard")
    await flow.submit(emergency_button="closed", keys=keys)
    if (await flow.submit(purpose=purpose)).at == "beam":
        await flow.submit()
    await flow.submit(location={key: world[key] for key in ("latitude", "longitude")})
    assert flow.at == "far_site"
    return await flow.choose("wind_source")


async def to_the_gears(flow, server, purpose="instrument"):
    """Up to the choice between the preset and another build."""
    await to_the_wind(flow, server, purpose)
    await flow.submit(**flow.shown | {"wind_source": "pulses"})
    return await flow.submit(**flow.shown)


async def with_the_preset(flow, server, driver="a4988", purpose="instrument"):
    """Up to the first axis."""
    await (await to_the_gears(flow, server, purpose)).choose("preset")
    assert (await flow.submit(stepper_driver=driver)).at == "wiring"
    return await flow.submit()


async def try_axis(flow, server, axis):
    """Up to the question of the direction. Return whether the answer is yes."""
    assert flow.at == f"{axis}_switches"
    await flow.submit()
    for end in "low", "high":
        assert flow.at == f"{axis}_{end}"
        await press(flow, server, f"{axis}_{end}")
    before = getattr(server.machine.truth(), f"{axis}_deg")
    await (await flow.submit()).wait()
    assert flow.at == f"{axis}_direction"
    return (getattr(server.machine.truth(), f"{axis}_deg") > before) == (axis == "primary")


@pytest.mark.parametrize(
    ("loader", "connection", "backwards"),
    [
        ("optiboot", "serial", "primary"),
        ("atmegaboot", "serial", "secondary"),
        ("optiboot", "esp_link", "secondary"),
        ("atmegaboot", "esp_link", "primary"),
    ],
)
async def test_from_a_bare_bootloader_to_tracking(hass, serve, loader, connection, backwards):
    world = NEAR_HOME | {"reversed_motor": backwards}
    server = await serve("avr", world, blank=True, bootloader=loader_file(loader), image=None)
    flow = await Flow.config(hass)
    if connection == "serial":
        await (await flow.choose("serial")).submit(device=server.usb.path)
    else:
        await flow.connect(server)
    assert flow.at == "silence"
    await (await flow.choose("install")).wait()
    entry = flow.result["result"]

    wizard = Flow(hass, "options")
    wizard.show(await wizard.manager.async_configure(flow.result["next_flow"][1]))
    await with_the_preset(wizard, server)
    for axis in "secondary", "primary":
        right_way = await try_axis(wizard, server, axis)
        assert right_way == (axis != backwards)
        if not right_way:
            await (await wizard.choose("reverse")).wait()
        server.speed = 20
        await run_axis(wizard, server)
        assert not wizard.error, wizard.text
        server.speed, truth = 1, server.machine.truth()
    assert wizard.shown == {"along": ""}
    await wizard.submit(along=round(90 - truth.elevation, 1))
    await wizard.submit(bearing=round(truth.azimuth, 1), magnetic=False)
    assert (wizard.at, state(hass, "mode")) == ("finish", "unconfigured")
    assert "Iron that is fixed to the base" in (await wizard.submit()).text
    assert (await wizard.choose("leave")).at == "create_entry"
    server.speed = 20
    await becomes(hass, "mode", "tracking")
    await eventually(lambda: entry.runtime_data.tracker.status.settled)
    server.speed = 1
    assert off_the_sun(server.machine, datetime.now(UTC)) < 0.9
    assert (server.machine.truth().crashes, repairs(hass)) == (0, set())

    await hass.config_entries.async_unload(entry.entry_id)
    await verify_with_avrdude(server, loader)


async def verify_with_avrdude(server, loader):
    baud = {"optiboot": 115_200, "atmegaboot": 57_600}[loader]
    server.usb.drop_dtr()
    # The bootloader waits for only a second, which a busy machine may need to start avrdude.
    server.speed = 0.05
    server.wire.taps.append(lambda sent: sent and setattr(server, "speed", 1))
    avrdude = await asyncio.create_subprocess_exec(
        *("avrdude", "-c", "arduino", "-p", "m328p", "-P", server.usb.path, "-b", str(baud)),
        *("-U", f"flash:v:{SHIPPED / 'sun_tracker_ordinary.hex'}:i"),
        stderr=asyncio.subprocess.PIPE,
    )
    _, said = await avrdude.communicate()
    assert (avrdude.returncode, b"of flash verified" in said) == (0, True), said.decode()


async def test_a_mistyped_sign_shows_as_the_distance_from_home(hass, entry):
    hass.config.latitude, hass.config.longitude = 27, 89
    flow = await Flow.options(hass, entry, "wizard")
    for _ in "safety", "purpose":
        await flow.submit(**flow.shown)
    await flow.submit(location={"latitude": 27, "longitude": -89})
    assert "89.000° W, which is **140" in flow.text
    await flow.choose("back")
    await flow.submit(location={"latitude": 27.001, "longitude": 89 + 360})
    assert flow.at == "wind_source"
    assert state(hass, "longitude") == "89.0"


async def test_leaving_it_in_mid_run_halts_and_the_old_settings_can_return(hass, server, entry):
    flow = await with_the_preset(await Flow.options(hass, entry), server)
    assert await try_axis(flow, server, "secondary")
    await flow.choose("measure")
    await eventually(lambda: server.machine.truth().moving)
    flow.manager.async_abort(flow.result["flow_id"])
    await eventually(lambda: not server.machine.truth().moving)
    left = server.machine.truth()
    server.skip(600)
    assert (server.machine.truth().pulses, left.secondary_deg < 89) == (left.pulses, True)
    assert (state(hass, "mode"), repairs(hass)) == ("unconfigured", {"unconfigured"})

    await (await Flow.options(hass, entry, "restore")).submit()
    server.skip(100)
    await becomes(hass, "mode", "tracking")
    assert repairs(hass) == set()


async def test_a_lost_link_is_owned_up_to_and_the_run_halts_on_its_return(hass, server, entry):
    flow = await with_the_preset(await Flow.options(hass, entry), server)
    await try_axis(flow, server, "secondary")
    server.speed = 0.2
    await flow.choose("measure")
    await eventually(lambda: server.machine.truth().moving)
    await entry.runtime_data.tracker.close()
    assert (await flow.wait()).error == "not_halted"
    await eventually(lambda: not server.machine.truth().moving)
    assert server.machine.truth().secondary_deg < 89


async def test_the_last_step_can_be_repeated_after_a_lost_link(hass, server, entry):
    flow = await with_the_preset(await Flow.options(hass, entry), server)
    for axis in "secondary", "primary":
        await try_axis(flow, server, axis)
        server.speed = 20
        await run_axis(flow, server)
        server.speed, truth = 1, server.machine.truth()
    await flow.submit(along=round(90 - truth.elevation, 1))
    await flow.submit(bearing=round(truth.azimuth, 1), magnetic=False)
    server.machine.change(power=False)
    await becomes(hass, "mode", "unavailable")
    assert ((await flow.submit()).at, flow.error) == ("finish", "interrupted")
    server.machine.change(power=True)
    await becomes(hass, "mode", "unconfigured")
    assert (await flow.submit()).at == "offer"
    server.speed = 20
    await becomes(hass, "mode", "tracking")
    await eventually(lambda: entry.runtime_data.tracker.status.settled)
    server.speed = 1
    assert off_the_sun(server.machine, datetime.now(UTC)) < 0.9


async def test_each_mishap_is_explained_and_leads_back(hass, server, entry):
    flow = await Flow.options(hass, entry, "wizard")
    assert (await flow.submit(emergency_button="open")).error == "emergency"
    await flow.submit(emergency_button="closed")
    await flow.submit(**flow.shown)
    assert (await flow.submit(location={"latitude": 91, "longitude": 0})).error == "out_of_range"
    await flow.submit(location={"latitude": 0, "longitude": 0})
    await flow.choose("wind_source")
    for _ in "wind", "anemometer":
        await flow.submit(**flow.shown)
    await flow.choose("kind")
    for _ in "mount", "drives":
        await flow.submit(**flow.shown)
    gears = (await flow.submit(stepper_driver="a4988")).shown
    assert gears.items() < PRESET.items()
    too_slow = {"primary_gear_ratio": 1, "primary_speed": 1}
    assert (await flow.submit(**gears | too_slow)).error == "contradiction"
    await (await flow.submit(**gears | {"secondary_microsteps": 32})).submit()
    await press(await flow.submit(), server, "primary_low")
    assert (flow.at, flow.error) == ("failed", "other_axis")
    await try_axis(await flow.submit(), server, "secondary")
    await (await (await flow.choose("still")).submit()).wait()
    server.speed = 20
    await run_axis(flow, server)
    assert (flow.error, "measures 46°" in flow.text) == ("short_travel", True)
    assert (await flow.submit()).shown["secondary_microsteps"] == 32
