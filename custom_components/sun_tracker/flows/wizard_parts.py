"""The parts that the wizard's answers name, for the picture of their wiring."""

from collections.abc import Mapping

from ..pictures import AxisParts, Parts
from ..tracker import Compass, Part, Status
from .wizard_construction import MOUNTS, Answers, axes_in

BUTTONS = {"none": "none", "closed": "normally_closed", "open": "normally_open"}


def _axis(answers: Answers, axis: Part) -> AxisParts:
    kind = answers[f"{axis}_drive"]
    if kind == "stepper":
        driver = answers["stepper_driver"]
        return AxisParts("tb6600" if driver == "other" else driver)
    return AxisParts(
        answers[f"{axis}_motor"],
        actuator=kind.endswith("actuator"),
        pulses=kind in ("actuator", "slew"),
    )


def parts_of(answers: Answers, pins: Mapping[str, str], status: Status) -> Parts:
    """Return them, with the sensors that were found. The link works, so it is left out."""
    return Parts(
        mount=MOUNTS[answers["mount"]],
        axes={axis: _axis(answers, axis) for axis in axes_in(answers)},
        analog={pin: part for part, pin in pins.items()},
        anemometer=answers["wind_source"] == "pulses",
        emergency=BUTTONS[answers["emergency_button"]],
        tilt_sensor=status.tilt_sensor,
        compass=status.compass is not Compass.NONE,
        gps=status.gps,
        link="other",
    )
