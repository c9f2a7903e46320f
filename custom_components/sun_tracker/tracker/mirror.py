"""Gives a mirror its target: by angles, or by where its spot is now."""

from .client import Tracker, require_free
from .errors import CalibrationError
from .geometry.reflection import beam
from .geometry.vectors import Direction
from .link.connection import SETTINGS
from .link.protocol import Mode, Settings
from .readings import is_mirror, panel_direction, sun_direction

TARGET_SETTINGS = "target_azimuth", "target_elevation"


def require_mirror(settings: Settings) -> None:
    """Raise CalibrationError unless the tracker aims a mirror."""
    if not is_mirror(settings):
        raise CalibrationError("not_a_mirror", "the tracker is not set to aim a mirror")


def checked_target(azimuth: object, elevation: object) -> Direction:
    """Return a target as the tracker would keep it, or raise InvalidValueError."""
    turn, height = (SETTINGS[name] for name in TARGET_SETTINGS)
    return turn.decode(turn.encode(azimuth)) % 360, height.decode(height.encode(elevation))


async def set_target(
    tracker: Tracker, azimuth: float, elevation: float, *, wait: bool = False
) -> None:
    """End any pointing, and send the sun this way. One that is out of reach parks the mirror."""
    require_mirror(tracker.settings)
    values = dict(zip(TARGET_SETTINGS, checked_target(azimuth, elevation), strict=True))
    # Lazy, because an automation may change between targets all day.
    await tracker.configure(values, lazy=True)
    await tracker.command("resume", reasons=(), pointing=True)
    await tracker.refresh()
    if wait:
        await tracker.reach_aim()


async def find_spot(tracker: Tracker) -> Direction:
    """Return where the mirror sends the sun now."""
    require_mirror(tracker.settings)
    status = await tracker.refresh()
    sun, normal = sun_direction(status), panel_direction(status)
    if sun and (sun[1] <= 0 or status.mode is Mode.NIGHT):
        raise CalibrationError("spot_at_night", "it is night, and there is no spot")
    if not normal:
        raise CalibrationError("spot_pose_unknown", "the mirror's pose is not known")
    require_free(status)
    if not sun:
        raise CalibrationError("spot_time_unknown", "the time is not known")
    if not status.settled or status.mode in (Mode.CALIBRATING, Mode.PREVIEW):
        raise CalibrationError("spot_moving", "the mirror is moving")
    if not (spot := beam(sun, normal)):
        raise CalibrationError("spot_sun_behind", "the sun is behind the mirror")
    return checked_target(*spot)


async def capture_target(tracker: Tracker, *, wait: bool = False) -> Direction:
    """Keep the spot where it is now, and return that target."""
    target = await find_spot(tracker)
    await set_target(tracker, *target, wait=wait)
    return target
