"""Values that follow from a status, and that the tracker has no need to work out itself."""

import math

from .link.protocol import Fault, Part, Settings, Status

MINUTES_PER_DEGREE = 4


def angle_between(
    azimuth_a: float, elevation_a: float, azimuth_b: float, elevation_b: float
) -> float:
    """Return the angle between two directions, all in degrees."""
    apart, a, b = map(math.radians, (azimuth_a - azimuth_b, elevation_a, elevation_b))
    haversine = math.sin((a - b) / 2) ** 2 + math.cos(a) * math.cos(b) * math.sin(apart / 2) ** 2
    return math.degrees(2 * math.asin(math.sqrt(min(max(haversine, 0), 1))))


def pointing_error(status: Status) -> float | None:
    """Return the angle between the panel's normal and the sun."""
    angles = status.sun_azimuth, status.sun_elevation, status.panel_azimuth, status.panel_elevation
    known = [angle for angle in angles if angle is not None]
    return round(angle_between(*known), 4) if len(known) == len(angles) else None


def panel_tilt(status: Status) -> float | None:
    """Return the panel's slope from level: 0 is flat, and 90 upright."""
    return None if status.panel_elevation is None else round(90 - status.panel_elevation, 4)


def known_wind_ms(status: Status, settings: Settings) -> float | None:
    """Return the wind. With no source, the tracker's 0 is not a measurement."""
    reported = settings.remote_wind_required and not status.wind_overdue
    return status.wind_ms if settings.anemometer or reported or status.wind_ms else None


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
