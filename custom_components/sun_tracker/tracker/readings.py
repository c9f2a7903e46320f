"""Values that follow from a status, and that the tracker has no need to work out itself."""

import math

from .geometry.reflection import halfway
from .geometry.vectors import Direction
from .link.protocol import Aim, Fault, Mode, Part, PinUse, Settings, Status

MINUTES_PER_DEGREE = 4


def angle_between(
    azimuth_a: float, elevation_a: float, azimuth_b: float, elevation_b: float
) -> float:
    """Return the angle between two directions, all in degrees."""
    apart, a, b = map(math.radians, (azimuth_a - azimuth_b, elevation_a, elevation_b))
    haversine = math.sin((a - b) / 2) ** 2 + math.cos(a) * math.cos(b) * math.sin(apart / 2) ** 2
    return math.degrees(2 * math.asin(math.sqrt(min(max(haversine, 0), 1))))


def _known(azimuth: float | None, elevation: float | None) -> Direction | None:
    return None if azimuth is None or elevation is None else (azimuth, elevation)


def sun_direction(status: Status) -> Direction | None:
    """Return where the sun is seen, if the time is known."""
    return _known(status.sun_azimuth, status.sun_elevation)


def panel_direction(status: Status) -> Direction | None:
    """Return where the panel faces, if that is known."""
    return _known(status.panel_azimuth, status.panel_elevation)


def is_mirror(settings: Settings) -> bool:
    """Return whether it sends the sun to a target, and does not face it."""
    return settings.aim is Aim.MIRROR


def target_of(settings: Settings) -> Direction:
    """Return the direction from a mirror to its target."""
    return settings.target_azimuth, settings.target_elevation


def rests_out_of_reach(status: Status) -> bool:
    """Return whether a mirror is parked only because its target is out of reach."""
    return status.out_of_reach and status.mode is Mode.PARKED and not status.parks


def pointing_error(status: Status, settings: Settings | None = None) -> float | None:
    """Return the angle between the panel's normal and the wanted one.

    That is the sun, or with a mirror's settings halfway between the sun and the target.
    """
    wanted, panel = sun_direction(status), panel_direction(status)
    if wanted and settings and is_mirror(settings):
        wanted = halfway(wanted, target_of(settings))
    return round(angle_between(*wanted, *panel), 4) if wanted and panel else None


def panel_tilt(status: Status) -> float | None:
    """Return the panel's slope from level: 0 is flat, and 90 upright."""
    return None if status.panel_elevation is None else round(90 - status.panel_elevation, 4)


def has_anemometer(settings: Settings) -> bool:
    """Return whether one is fitted, of either kind."""
    return settings.anemometer or PinUse.ANEMOMETER in (settings.a6_use, settings.a7_use)


def known_wind_ms(status: Status, settings: Settings) -> float | None:
    """Return the wind. With no source, or a cut wire, the tracker's 0 is not a measurement."""
    cut = status.windy and Fault.ANEMOMETER_SILENT in status.faults
    measured = has_anemometer(settings) and not cut
    reported = settings.remote_wind_required and not status.wind_overdue
    return status.wind_ms if measured or reported or status.wind_ms else None


def solar_time_min(status: Status) -> float | None:
    """Return the minutes since solar midnight."""
    if status.hour_angle is None:
        return None
    return (status.hour_angle + 180) % 360 * MINUTES_PER_DEGREE


def equation_of_time_min(status: Status, longitude: float) -> float | None:
    """Return by how much a sundial is ahead of local mean time."""
    if (solar_min := solar_time_min(status)) is None:
        return None
    mean_min = status.time / 60 + longitude * MINUTES_PER_DEGREE
    return (solar_min - mean_min + 720) % 1440 - 720


def present_faults(status: Status) -> list[tuple[Fault, Part]]:
    """Return each fault that this library knows, with its place."""
    on_axes = [(status.primary_fault, Part.PRIMARY), (status.secondary_fault, Part.SECONDARY)]
    others = sorted(status.faults - {fault for fault, _ in on_axes})
    found = on_axes + [(fault, Part.CONTROLLER) for fault in others]
    return [pair for pair in found if pair[0] not in (Fault.NONE, Fault.UNKNOWN)]
