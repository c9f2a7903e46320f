"""Pictures for the wizard and the manual: the wiring of any set of parts, and the mounts."""

from .canvas import Picture
from .mount_views import actuator_lengths, direction, mount, mounts, switches
from .parts import AxisParts, Parts
from .wiring_sheet import wiring

__all__ = [
    "AxisParts",
    "Parts",
    "Picture",
    "actuator_lengths",
    "direction",
    "mount",
    "mounts",
    "switches",
    "wiring",
]
