"""The angles that a solar forecast is given, against pvlib's for the same mount."""

import re

import pytest
from pvlib.tracking import calc_surface_orientation

from simulator.engine import ROOT
from tests.helpers import eventually
from tests.integration.helpers import act, state


async def test_the_manuals_sensors_are_pvlibs_surface_tilt_and_azimuth(hass, serve, add):
    server = await serve(world={"mount": "single_axis", "axis_tilt": 20, "base_heading": 170})
    await add(server)
    tilt, azimuth = re.findall(r"`(sensor\.\w+)`", (ROOT / "docs/forecast.md").read_text())
    surface = calc_surface_orientation(server.machine.truth().primary_deg, 20, 170)
    for sensor, name in (tilt, "surface_tilt"), (azimuth, "surface_azimuth"):
        assert float(hass.states.get(sensor).state) == pytest.approx(surface[name], abs=0.05)
    await act(hass, "park")
    server.skip(30)
    # A tilted axis gets no flatter than this.
    await eventually(lambda: float(state(hass, "panel_tilt")) == pytest.approx(20, abs=0.02))
