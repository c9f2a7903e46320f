"""Whether a parked panel is at its pose, and what keeps it from a storm's."""

from enum import StrEnum

from .geometry import mount
from .link.protocol import Fault, Mode, ParkReason, Part, Settings, Status

STOWING = frozenset({ParkReason.TRAVEL, ParkReason.WIND})
# More than a DC motor's dead band, and too little to catch the wind.
AT_POSE_DEG = 3


class Exposure(StrEnum):
    """Why a panel is not at its pose for wind or travel. Each calls for another remedy."""

    STOPPED = "stopped"
    UNCONFIGURED = "unconfigured"
    WEAK_SUPPLY = "weak_supply"
    WRONG_WAY = "wrong_way"
    TILT_UNKNOWN = "tilt_unknown"
    POTENTIOMETER_BROKEN = "potentiometer_broken"
    BLOCKED = "blocked"


def _axis_faults(status: Status, axes: tuple[Part, ...]) -> set[Fault]:
    return {getattr(status, f"{axis}_fault") for axis in axes} - {Fault.NONE}


def cause_of_exposure(status: Status, settings: Settings) -> Exposure:
    """Return the first thing to put right, for a panel that is exposed."""
    if status.mode in (Mode.STOPPED, Mode.UNCONFIGURED):
        return Exposure(status.mode)
    faults = _axis_faults(status, mount.tilting(settings)) | (status.faults & {Fault.WEAK_SUPPLY})
    names = {fault.value for fault in faults}
    return next((cause for cause in Exposure if cause.value in names), Exposure.BLOCKED)


def seems_exposed(status: Status, settings: Settings) -> bool:
    """Stand in for the flag that firmware without the stow promise does not send."""
    if status.park_reason not in STOWING:
        return False
    axes = mount.tilting(settings)
    if status.mode is Mode.UNCONFIGURED or _axis_faults(status, axes):
        return True
    if status.mode is not Mode.STOPPED:
        return False
    azimuth = getattr(settings, f"{status.park_reason}_park_azimuth")
    if azimuth < 0:  # it keeps the one that it has
        azimuth = settings.base_heading if status.panel_azimuth is None else status.panel_azimuth
    elevation = getattr(settings, f"{status.park_reason}_park_elevation")
    pose = dict(zip(mount.BOTH_AXES, mount.nearest_pose(settings, azimuth, elevation), strict=True))
    angles = {axis: getattr(status, f"{axis}_position") for axis in axes}
    return any(at is None or abs(at - pose[axis]) > AT_POSE_DEG for axis, at in angles.items())


def at_rest(status: Status) -> bool:
    """Return whether the move is over, and the sensors have had their say on where it ended."""
    return status.settled and not status.measuring
