"""Each worked build: its page, the parts in its picture, and the simulated world that has them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from custom_components.sun_tracker.pictures import AxisParts, Parts
from custom_components.sun_tracker.tracker import Mount, Part
from simulator.engine import ROOT

DOCS = ROOT / "docs"
NO_SENSORS = {"compass": None, "tilt_sensor": False}
# From here the runs to the switches are short.
NEAR_HOME = {"primary_deg": -150, "secondary_deg": 80}


@dataclass(frozen=True, slots=True)
class Build:
    """`world` lacks only a site."""

    page: Path
    parts: Parts
    world: dict[str, Any]


def _both(axis: AxisParts) -> dict[Part, AxisParts]:
    return {Part.PRIMARY: axis, Part.SECONDARY: axis}


BUILDS = {
    "turntable": Build(
        DOCS / "install.md",
        Parts(mount=Mount.AZIMUTH_ELEVATION, axes=_both(AxisParts("a4988")), anemometer=True),
        NO_SENSORS | NEAR_HOME | {"reversed_motor": "primary"},
    ),
    "actuator": Build(
        DOCS / "builds/actuator.md",
        Parts(
            mount=Mount.SINGLE_AXIS,
            axes={Part.PRIMARY: AxisParts("h_bridge", actuator=True, pulses=True)},
            anemometer=True,
            link="esphome",
        ),
        NO_SENSORS | {"mount": "single_axis", "drive": "dc_actuator", "primary_deg": -40},
    ),
    "camper": Build(
        DOCS / "builds/camper.md",
        Parts(
            mount=Mount.AZIMUTH_ELEVATION,
            axes=_both(AxisParts("tb6600")),
            anemometer=True,
            tilt_sensor=True,
            compass=True,
            gps=True,
        ),
        NEAR_HOME | {"stepper_driver": "tb6600", "gps": True, "hard_iron_ut": [12, -7, 5]},
    ),
    "kit": Build(
        DOCS / "builds/kit.md",
        Parts(
            mount=Mount.TIP_TILT,
            axes=_both(AxisParts("h_bridge", actuator=True)),
            analog={"a6": "anemometer"},
        ),
        NO_SENSORS
        | {"mount": "tip_tilt", "drive": "dc_actuator", "feedback": "timed"}
        | {"anemometer_kind": "voltage", "primary_deg": -20, "secondary_deg": 10},
    ),
}
