"""Finds an axis's direction and its travel, by running it on a tracker that is not commissioned."""

from ..link.protocol import Part
from .actuator_survey import ActuatorSurvey
from .base_survey import (
    LEGS,
    LONGEST_RUN_DEG,
    SLOPE_TOLERANCE_DEG,
    TRAVEL_TOLERANCE,
    TRIAL_DEG,
    Survey,
    raw_tilt,
)
from .blind_survey import LEAST_MOVE_MG, BlindSurvey
from .construction import Drive
from .counted_survey import TELLING_DEG, CountedSurvey
from .potentiometer_survey import PotentiometerActuatorSurvey, PotentiometerSlewSurvey
from .timed_survey import TimedSurvey
from .trial_settings import Draft

__all__ = [
    "LEAST_MOVE_MG",
    "LEGS",
    "LONGEST_RUN_DEG",
    "SLOPE_TOLERANCE_DEG",
    "TELLING_DEG",
    "TRAVEL_TOLERANCE",
    "TRIAL_DEG",
    "ActuatorSurvey",
    "BlindSurvey",
    "CountedSurvey",
    "Survey",
    "raw_tilt",
    "survey",
]


def survey(draft: Draft, axis: Part, drive: Drive) -> Survey:
    """Return the kind that suits this drive."""
    if drive.tilt_feedback:
        return BlindSurvey(draft, axis, drive)
    if drive.potentiometer:
        kind = PotentiometerActuatorSurvey if drive.actuator else PotentiometerSlewSurvey
        return kind(draft, axis, drive)
    if drive.timed:
        return TimedSurvey(draft, axis, drive)
    return (ActuatorSurvey if drive.actuator else CountedSurvey)(draft, axis, drive)
