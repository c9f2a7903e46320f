"""What can go wrong between a host and a tracker."""

from .link.connection import MissingModuleError, RefusedError
from .link.errors import (
    IncompatibleError,
    InvalidValueError,
    LinkError,
    NoAnswerError,
    NotATrackerError,
    TrackerError,
    WrongTrackerError,
)
from .link.protocol import Status

__all__ = [
    "CalibrationError",
    "CommissioningError",
    "ExposedError",
    "FlashError",
    "IncompatibleError",
    "InvalidValueError",
    "LinkError",
    "MissingModuleError",
    "NoAnswerError",
    "NotATrackerError",
    "OvertakenError",
    "ProcedureError",
    "RefusedError",
    "TrackerError",
    "WrongTrackerError",
]


class OvertakenError(TrackerError):
    """Something else took the panel before it got there. `status` says what."""

    def __init__(self, status: Status) -> None:
        reason = f"park reason {status.park_reason}"
        if status.out_of_reach and not status.parks:
            reason = "the target is out of reach"
        super().__init__(f"overtaken: mode {status.mode}, {reason}, fault {status.fault}")
        self.status = status


class ExposedError(OvertakenError):
    """The panel has failed to get to its pose for wind or travel. That park is still held."""

    def __init__(self, status: Status, cause: str) -> None:
        super().__init__(status)
        self.cause = cause

    def __str__(self) -> str:
        return f"the panel is exposed: {self.cause}"


class ProcedureError(TrackerError):
    """A procedure of several steps could not go on. `cause` is a fixed name for why."""

    def __init__(self, cause: str, message: str) -> None:
        super().__init__(message)
        self.cause = cause


class FlashError(ProcedureError):
    """Firmware could not be installed."""


class CommissioningError(ProcedureError):
    """The mount is not as it should be."""


class CalibrationError(ProcedureError):
    """The sensors, the receiver or a sighting do not give what was asked for."""
