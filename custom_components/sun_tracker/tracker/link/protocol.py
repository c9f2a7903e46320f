"""Generated from protocol/table.toml by `scripts/image`."""

from dataclasses import dataclass
from enum import StrEnum

from .fields import Command, Field

PROTOCOL_VERSION = 1


class Mode(StrEnum):
    """In the order of their codes."""

    STOPPED = "stopped"
    UNCONFIGURED = "unconfigured"
    FAULT = "fault"
    PARKED = "parked"
    HOMING = "homing"
    CALIBRATING = "calibrating"
    PREVIEW = "preview"
    MANUAL = "manual"
    NIGHT = "night"
    TRACKING = "tracking"
    UNKNOWN = "unknown"  # a code from newer firmware


class ParkReason(StrEnum):
    """In the order of their codes."""

    NONE = "none"
    TRAVEL = "travel"
    WIND = "wind"
    HAIL = "hail"
    SNOW = "snow"
    CLEANING = "cleaning"
    MANUAL = "manual"
    UNKNOWN = "unknown"  # a code from newer firmware


class Fault(StrEnum):
    """In the order of their codes."""

    NONE = "none"
    MEMORY_CORRUPT = "memory_corrupt"
    SWITCH_STUCK = "switch_stuck"
    HOMING_TIMEOUT = "homing_timeout"
    LIMIT_HIT = "limit_hit"
    SLIPPED = "slipped"
    I2C_STUCK = "i2c_stuck"
    CLOCK_INVALID = "clock_invalid"
    WATCHDOG = "watchdog"
    ANEMOMETER_SILENT = "anemometer_silent"
    STALLED = "stalled"
    WRONG_WAY = "wrong_way"
    TILT_UNKNOWN = "tilt_unknown"
    WEAK_SUPPLY = "weak_supply"
    POTENTIOMETER_BROKEN = "potentiometer_broken"
    UNKNOWN = "unknown"  # a code from newer firmware


class Module(StrEnum):
    """In the order of their codes."""

    STEPPERS = "steppers"
    DC_DRIVES = "dc_drives"
    GPS = "gps"
    FRONT_PANEL = "front_panel"
    TIMED_DRIVES = "timed_drives"
    ANALOG_INPUTS = "analog_inputs"
    MIRROR = "mirror"
    POTENTIOMETERS = "potentiometers"
    UNKNOWN = "unknown"  # a code from newer firmware


class Part(StrEnum):
    """In the order of their codes."""

    CONTROLLER = "controller"
    PRIMARY = "primary"
    SECONDARY = "secondary"
    UNKNOWN = "unknown"  # a code from newer firmware


class Switch(StrEnum):
    """In the order of their codes."""

    PRIMARY_LOW = "primary_low"
    PRIMARY_HIGH = "primary_high"
    SECONDARY_LOW = "secondary_low"
    SECONDARY_HIGH = "secondary_high"
    UNKNOWN = "unknown"  # a code from newer firmware


class Compass(StrEnum):
    """In the order of their codes."""

    NONE = "none"
    AK09911 = "ak09911"
    AK09911_HIGH = "ak09911_high"
    QMC5883L = "qmc5883l"
    QMC5883P = "qmc5883p"
    UNKNOWN = "unknown"  # a code from newer firmware


class SunModel(StrEnum):
    """In the order of their codes."""

    PRECISE = "precise"
    SIMPLIFIED = "simplified"
    UNKNOWN = "unknown"  # a code from newer firmware


class Mount(StrEnum):
    """In the order of their codes."""

    AZIMUTH_ELEVATION = "azimuth_elevation"
    TIP_TILT = "tip_tilt"
    SINGLE_AXIS = "single_axis"
    AZIMUTH_ONLY = "azimuth_only"
    ELEVATION_ONLY = "elevation_only"
    UNKNOWN = "unknown"  # a code from newer firmware


class TrackedAxes(StrEnum):
    """In the order of their codes."""

    BOTH = "both"
    ELEVATION = "elevation"
    AZIMUTH = "azimuth"
    FIXED = "fixed"
    UNKNOWN = "unknown"  # a code from newer firmware


class Motor(StrEnum):
    """In the order of their codes."""

    STEPPER = "stepper"
    H_BRIDGE = "h_bridge"
    RELAYS = "relays"
    RELAYS_HIGH = "relays_high"
    UNKNOWN = "unknown"  # a code from newer firmware


class PinUse(StrEnum):
    """In the order of their codes."""

    KEYS = "keys"
    THERMISTOR = "thermistor"
    ANEMOMETER = "anemometer"
    NOTHING = "nothing"
    PRIMARY_POTENTIOMETER = "primary_potentiometer"
    SECONDARY_POTENTIOMETER = "secondary_potentiometer"
    PRIMARY_HINGE = "primary_hinge"
    SECONDARY_HINGE = "secondary_hinge"
    UNKNOWN = "unknown"  # a code from newer firmware


class Aim(StrEnum):
    """In the order of their codes."""

    SUN = "sun"
    MIRROR = "mirror"
    UNKNOWN = "unknown"  # a code from newer firmware


class PowerChip(StrEnum):
    """In the order of their codes."""

    NONE = "none"
    INA219 = "ina219"
    INA226 = "ina226"
    UNKNOWN = "unknown"  # a code from newer firmware


class Result(StrEnum):
    """In the order of their codes."""

    OK = "ok"
    UNKNOWN_COMMAND = "unknown_command"
    NO_SESSION = "no_session"
    OUT_OF_RANGE = "out_of_range"
    CONTRADICTION = "contradiction"
    TOO_OFTEN = "too_often"
    OUT_OF_ORDER = "out_of_order"
    STOPPED = "stopped"
    UNCONFIGURED = "unconfigured"
    FAULT = "fault"
    PARKED = "parked"
    HOMING = "homing"
    UNREACHABLE = "unreachable"
    EMERGENCY = "emergency"
    WINDY = "windy"
    UNDER_WAY = "under_way"
    MISSING_MODULE = "missing_module"
    UNKNOWN = "unknown"  # a code from newer firmware


@dataclass(frozen=True, slots=True)
class Meter:
    """docs/protocol-reference.md describes each field."""

    power_chip: PowerChip
    shunt: int
    bus: int
    ntc: int
    a6_level_v: float = 0.0
    a7_level_v: float = 0.0


METER_FIELDS = (
    Field(1, "power_chip", 0, 2, enum=PowerChip),
    Field(2, "shunt", -32768, 32767),
    Field(3, "bus", 0, 65535),
    Field(4, "ntc", 0, 1023),
    Field(5, "a6_level_v", 0, 5000, scale=1000),
    Field(6, "a7_level_v", 0, 5000, scale=1000),
)


@dataclass(frozen=True, slots=True)
class Readings:
    """docs/protocol-reference.md describes each field."""

    compass_x_raw: float | None
    compass_y_raw: float | None
    compass_z_raw: float | None
    tilt_x_raw: float | None
    tilt_y_raw: float | None
    tilt_z_raw: float | None
    heading_attitude: float | None
    pitch_attitude: float | None
    roll_attitude: float | None
    latitude: float
    longitude: float


READINGS_FIELDS = (
    Field(1, "compass_x_raw", -2000000000, 2000000000, scale=10000, angle=True),
    Field(2, "compass_y_raw", -2000000000, 2000000000, scale=10000, angle=True),
    Field(3, "compass_z_raw", -2000000000, 2000000000, scale=10000, angle=True),
    Field(4, "tilt_x_raw", -2000000000, 2000000000, scale=10000, angle=True),
    Field(5, "tilt_y_raw", -2000000000, 2000000000, scale=10000, angle=True),
    Field(6, "tilt_z_raw", -2000000000, 2000000000, scale=10000, angle=True),
    Field(7, "heading_attitude", -3600000, 3600000, scale=10000, angle=True),
    Field(8, "pitch_attitude", -3600000, 3600000, scale=10000, angle=True),
    Field(9, "roll_attitude", -3600000, 3600000, scale=10000, angle=True),
    Field(10, "latitude", -9000000, 9000000, scale=100000),
    Field(11, "longitude", -18000000, 18000000, scale=100000),
)


@dataclass(frozen=True, slots=True)
class Greeting:
    """docs/protocol-reference.md describes each field."""

    protocol: int
    firmware: int
    identity: int
    build: int
    modules: frozenset[Module]


GREETING_FIELDS = (
    Field(1, "protocol", 0, 255),
    Field(2, "firmware", 0, 999999),
    Field(3, "identity", 0, 4294967295),
    Field(4, "build", 0, 4294967295),
    Field(5, "modules", 0, 255, bits=Module, default=15),
)

HISTORY_FIELDS = (
    Field(1, "fault_1", 0, 14, enum=Fault),
    Field(2, "fault_2", 0, 14, enum=Fault),
    Field(3, "fault_3", 0, 14, enum=Fault),
    Field(4, "fault_4", 0, 14, enum=Fault),
    Field(5, "part_1", 0, 2, enum=Part),
    Field(6, "part_2", 0, 2, enum=Part),
    Field(7, "part_3", 0, 2, enum=Part),
    Field(8, "part_4", 0, 2, enum=Part),
    Field(9, "time_1", 0, 4294967295),
    Field(10, "time_2", 0, 4294967295),
    Field(11, "time_3", 0, 4294967295),
    Field(12, "time_4", 0, 4294967295),
)


@dataclass(frozen=True, slots=True)
class Status:
    """docs/protocol-reference.md describes each field."""

    mode: Mode
    park_reason: ParkReason
    parks: frozenset[ParkReason]
    fault: Fault
    faults: frozenset[Fault]
    primary_fault: Fault
    secondary_fault: Fault
    latched: bool
    moving: bool
    settled: bool
    pointing: bool
    emergency: bool
    windy: bool
    wind_overdue: bool
    clock_chip: bool
    measuring: bool
    compass: Compass
    tilt_sensor: bool
    gps: bool
    gps_fix: bool
    under_way: bool
    switches: frozenset[Switch]
    settings_crc: int
    time: int
    park_left_s: int
    wind_ms: float
    sun_azimuth: float | None
    sun_elevation: float | None
    hour_angle: float | None
    declination: float | None
    panel_azimuth: float | None
    panel_elevation: float | None
    compass_heading: float | None
    primary_position: float | None
    secondary_position: float | None
    primary_count: int
    secondary_count: int
    cooling: bool
    previewing: bool
    front_panel: bool
    exposed: bool
    unserved: frozenset[Module]
    gps_garbled: bool
    out_of_reach: bool


STATUS_FIELDS = (
    Field(1, "mode", 0, 9, enum=Mode),
    Field(2, "park_reason", 0, 6, enum=ParkReason),
    Field(3, "parks", 0, 127, bits=ParkReason),
    Field(4, "fault", 0, 14, enum=Fault),
    Field(5, "faults", 0, 32767, bits=Fault),
    Field(6, "primary_fault", 0, 14, enum=Fault),
    Field(7, "secondary_fault", 0, 14, enum=Fault),
    Field(8, "latched", 0, 1, flag=True),
    Field(9, "moving", 0, 1, flag=True),
    Field(10, "settled", 0, 1, flag=True),
    Field(11, "pointing", 0, 1, flag=True),
    Field(12, "emergency", 0, 1, flag=True),
    Field(13, "windy", 0, 1, flag=True),
    Field(14, "wind_overdue", 0, 1, flag=True),
    Field(15, "clock_chip", 0, 1, flag=True),
    Field(16, "measuring", 0, 1, flag=True),
    Field(17, "compass", 0, 4, enum=Compass),
    Field(18, "tilt_sensor", 0, 1, flag=True),
    Field(19, "gps", 0, 1, flag=True),
    Field(20, "gps_fix", 0, 1, flag=True),
    Field(21, "under_way", 0, 1, flag=True),
    Field(22, "switches", 0, 15, bits=Switch),
    Field(23, "settings_crc", 0, 65535),
    Field(24, "time", 0, 4294967295),
    Field(25, "park_left_s", 0, 4294967295),
    Field(26, "wind_ms", 0, 65535, scale=100),
    Field(27, "sun_azimuth", -3600000, 3600000, scale=10000, angle=True),
    Field(28, "sun_elevation", -3600000, 3600000, scale=10000, angle=True),
    Field(29, "hour_angle", -3600000, 3600000, scale=10000, angle=True),
    Field(30, "declination", -3600000, 3600000, scale=10000, angle=True),
    Field(31, "panel_azimuth", -3600000, 3600000, scale=10000, angle=True),
    Field(32, "panel_elevation", -3600000, 3600000, scale=10000, angle=True),
    Field(33, "compass_heading", -3600000, 3600000, scale=10000, angle=True),
    Field(34, "primary_position", -3600000, 3600000, scale=10000, angle=True),
    Field(35, "secondary_position", -3600000, 3600000, scale=10000, angle=True),
    Field(36, "primary_count", -2147483648, 2147483647),
    Field(37, "secondary_count", -2147483648, 2147483647),
    Field(38, "cooling", 0, 1, flag=True),
    Field(39, "previewing", 0, 1, flag=True),
    Field(40, "front_panel", 0, 1, flag=True),
    Field(41, "exposed", 0, 1, flag=True),
    Field(42, "unserved", 0, 255, bits=Module),
    Field(43, "gps_garbled", 0, 1, flag=True),
    Field(44, "out_of_reach", 0, 1, flag=True),
)


@dataclass(frozen=True, slots=True)
class Settings:
    """docs/protocol-reference.md describes each field."""

    commissioned: bool
    latitude: float
    longitude: float
    base_heading: float
    base_pitch: float
    base_roll: float
    period_s: int
    sun_model: SunModel
    start_after_sunrise_min: int
    stop_before_sunset_min: int
    primary_steps_per_turn: int
    secondary_steps_per_turn: int
    primary_min_deg: float
    secondary_min_deg: float
    primary_max_deg: float
    secondary_max_deg: float
    primary_home_deg: float
    secondary_home_deg: float
    primary_speed_dps: float
    secondary_speed_dps: float
    primary_ramp_ms: int
    secondary_ramp_ms: int
    primary_reversed: bool
    secondary_reversed: bool
    primary_switches_swapped: bool
    secondary_switches_swapped: bool
    primary_low_switch_inverted: bool
    secondary_low_switch_inverted: bool
    primary_high_switch_inverted: bool
    secondary_high_switch_inverted: bool
    driver_wake_ms: int
    step_pulse_us: int
    emergency_normally_closed: bool
    travel_park_elevation: int
    wind_park_elevation: int
    hail_park_elevation: int
    snow_park_elevation: int
    cleaning_park_elevation: int
    manual_park_elevation: int
    night_park_elevation: int
    travel_park_azimuth: int
    wind_park_azimuth: int
    hail_park_azimuth: int
    snow_park_azimuth: int
    cleaning_park_azimuth: int
    manual_park_azimuth: int
    night_park_azimuth: int
    wind_stow_ms: float
    wind_hold_s: int
    anemometer: bool
    anemometer_factor: float
    remote_wind_required: bool
    remote_wind_timeout_s: int
    compass_calibrated: bool
    x_compass_offset_ut: float
    y_compass_offset_ut: float
    z_compass_offset_ut: float
    magnetic_declination: float
    field_horizontal_ut: float
    field_down_ut: float
    x_normal_compass_gain: float
    x_right_compass_gain: float
    x_top_compass_gain: float
    y_normal_compass_gain: float
    y_right_compass_gain: float
    y_top_compass_gain: float
    z_normal_compass_gain: float
    z_right_compass_gain: float
    z_top_compass_gain: float
    front_base_iron_ut: float
    right_base_iron_ut: float
    top_base_iron_ut: float
    tilt_calibrated: bool
    x_tilt_offset_mg: int
    y_tilt_offset_mg: int
    z_tilt_offset_mg: int
    x_normal_tilt_gain: float
    x_right_tilt_gain: float
    x_top_tilt_gain: float
    y_normal_tilt_gain: float
    y_right_tilt_gain: float
    y_top_tilt_gain: float
    z_normal_tilt_gain: float
    z_right_tilt_gain: float
    z_top_tilt_gain: float
    primary_backlash_deg: float
    secondary_backlash_deg: float
    mobile: bool
    standstill_s: int
    mount: Mount
    axis_tilt: float
    tracked_axes: TrackedAxes
    primary_held_deg: float
    secondary_held_deg: float
    ground_cover_ratio: float
    primary_motor: Motor
    secondary_motor: Motor
    primary_holding: bool
    secondary_holding: bool
    primary_tilt_feedback: bool
    secondary_tilt_feedback: bool
    primary_actuator: bool
    secondary_actuator: bool
    primary_base_arm_mm: int
    secondary_base_arm_mm: int
    primary_panel_arm_mm: int
    secondary_panel_arm_mm: int
    primary_retracted_mm: int
    secondary_retracted_mm: int
    primary_stroke_mm: int
    secondary_stroke_mm: int
    primary_pulses_per_mm: float
    secondary_pulses_per_mm: float
    primary_dead_band_deg: float
    secondary_dead_band_deg: float
    primary_duty_percent: int
    secondary_duty_percent: int
    motor_pause_ms: int
    utc_offset_min: int
    daylight_saving: bool
    keys: bool
    primary_timed: bool = False
    secondary_timed: bool = False
    primary_fall_percent: int = 100
    secondary_fall_percent: int = 100
    a6_use: PinUse = PinUse.KEYS
    a7_use: PinUse = PinUse.THERMISTOR
    a6_from_v: float = 0.4
    a7_from_v: float = 0.4
    a6_to_v: float = 2.0
    a7_to_v: float = 2.0
    anemometer_full_ms: float = 32.4
    aim: Aim = Aim.SUN
    target_azimuth: float = 0.0
    target_elevation: float = 0.0


SETTINGS_FIELDS = (
    Field(1, "commissioned", 0, 1, flag=True),
    Field(2, "latitude", -9000000, 9000000, scale=100000),
    Field(3, "longitude", -18000000, 18000000, scale=100000),
    Field(4, "base_heading", 0, 36000, scale=100, default=18000),
    Field(5, "base_pitch", -9000, 9000, scale=100),
    Field(6, "base_roll", -18000, 18000, scale=100),
    Field(7, "period_s", 10, 3600, default=300),
    Field(8, "sun_model", 0, 1, enum=SunModel),
    Field(9, "start_after_sunrise_min", 0, 360),
    Field(10, "stop_before_sunset_min", 0, 360),
    Field(11, "primary_steps_per_turn", 1000, 4000000, default=160000),
    Field(12, "secondary_steps_per_turn", 1000, 4000000, default=160000),
    Field(13, "primary_min_deg", -32000, 32000, scale=100, default=-19000),
    Field(14, "secondary_min_deg", -9000, 9000, scale=100),
    Field(15, "primary_max_deg", -32000, 32000, scale=100, default=19000),
    Field(16, "secondary_max_deg", -9000, 9000, scale=100, default=9000),
    Field(17, "primary_home_deg", -32000, 32000, scale=100, default=-19100),
    Field(18, "secondary_home_deg", -32000, 32000, scale=100, default=9100),
    Field(19, "primary_speed_dps", 5, 3000, scale=100, default=600),
    Field(20, "secondary_speed_dps", 5, 3000, scale=100, default=600),
    Field(21, "primary_ramp_ms", 20, 5000, default=500),
    Field(22, "secondary_ramp_ms", 20, 5000, default=500),
    Field(23, "primary_reversed", 0, 1, flag=True),
    Field(24, "secondary_reversed", 0, 1, flag=True),
    Field(25, "primary_switches_swapped", 0, 1, flag=True),
    Field(26, "secondary_switches_swapped", 0, 1, flag=True),
    Field(27, "primary_low_switch_inverted", 0, 1, flag=True),
    Field(28, "secondary_low_switch_inverted", 0, 1, flag=True),
    Field(29, "primary_high_switch_inverted", 0, 1, flag=True),
    Field(30, "secondary_high_switch_inverted", 0, 1, flag=True),
    Field(31, "driver_wake_ms", 4, 1000, default=8),
    Field(32, "step_pulse_us", 3, 30, default=3),
    Field(33, "emergency_normally_closed", 0, 1, flag=True),
    Field(34, "travel_park_elevation", 0, 90, default=90),
    Field(35, "wind_park_elevation", 0, 90, default=90),
    Field(36, "hail_park_elevation", 0, 90, default=15),
    Field(37, "snow_park_elevation", 0, 90, default=15),
    Field(38, "cleaning_park_elevation", 0, 90, default=25),
    Field(39, "manual_park_elevation", 0, 90, default=90),
    Field(40, "night_park_elevation", 0, 90, default=90),
    Field(41, "travel_park_azimuth", -1, 359, default=-1),
    Field(42, "wind_park_azimuth", -1, 359, default=-1),
    Field(43, "hail_park_azimuth", -1, 359, default=-1),
    Field(44, "snow_park_azimuth", -1, 359, default=-1),
    Field(45, "cleaning_park_azimuth", -1, 359, default=-1),
    Field(46, "manual_park_azimuth", -1, 359, default=-1),
    Field(47, "night_park_azimuth", -1, 359, default=-1),
    Field(48, "wind_stow_ms", 200, 5000, scale=100, default=1400),
    Field(49, "wind_hold_s", 10, 43200, default=1200),
    Field(50, "anemometer", 0, 1, flag=True),
    Field(51, "anemometer_factor", 50, 5000, scale=1000, default=667),
    Field(52, "remote_wind_required", 0, 1, flag=True),
    Field(53, "remote_wind_timeout_s", 90, 7200, default=300),
    Field(54, "compass_calibrated", 0, 1, flag=True),
    Field(55, "x_compass_offset_ut", -10000, 10000, scale=10),
    Field(56, "y_compass_offset_ut", -10000, 10000, scale=10),
    Field(57, "z_compass_offset_ut", -10000, 10000, scale=10),
    Field(58, "magnetic_declination", -18000, 18000, scale=100),
    Field(59, "field_horizontal_ut", 0, 1000, scale=10),
    Field(60, "field_down_ut", -1000, 1000, scale=10),
    Field(61, "x_normal_compass_gain", -30000, 30000, scale=10000),
    Field(62, "x_right_compass_gain", -30000, 30000, scale=10000, default=-10000),
    Field(63, "x_top_compass_gain", -30000, 30000, scale=10000),
    Field(64, "y_normal_compass_gain", -30000, 30000, scale=10000),
    Field(65, "y_right_compass_gain", -30000, 30000, scale=10000),
    Field(66, "y_top_compass_gain", -30000, 30000, scale=10000, default=10000),
    Field(67, "z_normal_compass_gain", -30000, 30000, scale=10000, default=10000),
    Field(68, "z_right_compass_gain", -30000, 30000, scale=10000),
    Field(69, "z_top_compass_gain", -30000, 30000, scale=10000),
    Field(70, "front_base_iron_ut", -1000, 1000, scale=10),
    Field(71, "right_base_iron_ut", -1000, 1000, scale=10),
    Field(72, "top_base_iron_ut", -1000, 1000, scale=10),
    Field(73, "tilt_calibrated", 0, 1, flag=True),
    Field(74, "x_tilt_offset_mg", -500, 500),
    Field(75, "y_tilt_offset_mg", -500, 500),
    Field(76, "z_tilt_offset_mg", -500, 500),
    Field(77, "x_normal_tilt_gain", -30000, 30000, scale=10000),
    Field(78, "x_right_tilt_gain", -30000, 30000, scale=10000, default=-10000),
    Field(79, "x_top_tilt_gain", -30000, 30000, scale=10000),
    Field(80, "y_normal_tilt_gain", -30000, 30000, scale=10000),
    Field(81, "y_right_tilt_gain", -30000, 30000, scale=10000),
    Field(82, "y_top_tilt_gain", -30000, 30000, scale=10000, default=10000),
    Field(83, "z_normal_tilt_gain", -30000, 30000, scale=10000, default=10000),
    Field(84, "z_right_tilt_gain", -30000, 30000, scale=10000),
    Field(85, "z_top_tilt_gain", -30000, 30000, scale=10000),
    Field(86, "primary_backlash_deg", 0, 250, scale=100),
    Field(87, "secondary_backlash_deg", 0, 250, scale=100),
    Field(88, "mobile", 0, 1, flag=True, module=Module.GPS),
    Field(89, "standstill_s", 10, 7200, default=600, module=Module.GPS),
    Field(90, "mount", 0, 4, enum=Mount),
    Field(91, "axis_tilt", 0, 9000, scale=100),
    Field(92, "tracked_axes", 0, 3, enum=TrackedAxes),
    Field(93, "primary_held_deg", -32000, 32000, scale=100),
    Field(94, "secondary_held_deg", -9000, 9000, scale=100, default=4500),
    Field(95, "ground_cover_ratio", 0, 1000, scale=1000),
    Field(96, "primary_motor", 0, 3, enum=Motor),
    Field(97, "secondary_motor", 0, 3, enum=Motor),
    Field(98, "primary_holding", 0, 1, flag=True),
    Field(99, "secondary_holding", 0, 1, flag=True),
    Field(100, "primary_tilt_feedback", 0, 1, flag=True),
    Field(101, "secondary_tilt_feedback", 0, 1, flag=True),
    Field(102, "primary_actuator", 0, 1, flag=True),
    Field(103, "secondary_actuator", 0, 1, flag=True),
    Field(104, "primary_base_arm_mm", 1, 10000, default=600),
    Field(105, "secondary_base_arm_mm", 1, 10000, default=600),
    Field(106, "primary_panel_arm_mm", 1, 10000, default=170),
    Field(107, "secondary_panel_arm_mm", 1, 10000, default=170),
    Field(108, "primary_retracted_mm", 1, 10000, default=450),
    Field(109, "secondary_retracted_mm", 1, 10000, default=450),
    Field(110, "primary_stroke_mm", 1, 10000, default=300),
    Field(111, "secondary_stroke_mm", 1, 10000, default=300),
    Field(112, "primary_pulses_per_mm", 100, 65000, scale=1000, default=1890),
    Field(113, "secondary_pulses_per_mm", 100, 65000, scale=1000, default=1890),
    Field(114, "primary_dead_band_deg", 0, 250, scale=100, default=30),
    Field(115, "secondary_dead_band_deg", 0, 250, scale=100, default=30),
    Field(116, "primary_duty_percent", 1, 100, default=10),
    Field(117, "secondary_duty_percent", 1, 100, default=10),
    Field(118, "motor_pause_ms", 200, 4000, default=500),
    Field(119, "utc_offset_min", -720, 840, module=Module.FRONT_PANEL),
    Field(120, "daylight_saving", 0, 1, flag=True, module=Module.FRONT_PANEL),
    Field(121, "keys", 0, 1, flag=True, module=Module.FRONT_PANEL),
    Field(122, "primary_timed", 0, 1, flag=True, module=Module.TIMED_DRIVES),
    Field(123, "secondary_timed", 0, 1, flag=True, module=Module.TIMED_DRIVES),
    Field(124, "primary_fall_percent", 50, 200, default=100, module=Module.TIMED_DRIVES),
    Field(125, "secondary_fall_percent", 50, 200, default=100, module=Module.TIMED_DRIVES),
    Field(126, "a6_use", 0, 7, enum=PinUse, module=Module.ANALOG_INPUTS),
    Field(127, "a7_use", 0, 7, enum=PinUse, default=1, module=Module.ANALOG_INPUTS),
    Field(128, "a6_from_v", 0, 5000, scale=1000, default=400, module=Module.ANALOG_INPUTS),
    Field(129, "a7_from_v", 0, 5000, scale=1000, default=400, module=Module.ANALOG_INPUTS),
    Field(130, "a6_to_v", 0, 5000, scale=1000, default=2000, module=Module.ANALOG_INPUTS),
    Field(131, "a7_to_v", 0, 5000, scale=1000, default=2000, module=Module.ANALOG_INPUTS),
    Field(
        132, "anemometer_full_ms", 500, 10000, scale=100, default=3240, module=Module.ANALOG_INPUTS
    ),
    Field(133, "aim", 0, 1, enum=Aim, module=Module.MIRROR),
    Field(134, "target_azimuth", 0, 36000, scale=100, module=Module.MIRROR),
    Field(135, "target_elevation", -9000, 9000, scale=100, module=Module.MIRROR),
)

COMMANDS = {
    "hello": Command(0, (), repeatable=True),
    "status": Command(1, (), repeatable=True),
    "settings": Command(2, (), repeatable=True),
    "history": Command(3, (), repeatable=True),
    "name": Command(4, (Field(1, "identity", 1, 4294967295),), repeatable=False),
    "begin": Command(5, (), repeatable=False),
    "stage": Command(6, (), repeatable=False),
    "commit": Command(7, (Field(1, "lazy", 0, 1, flag=True),), repeatable=False),
    "set_time": Command(8, (Field(1, "time", 1767225600, 4102444799),), repeatable=True),
    "park": Command(
        9,
        (
            Field(1, "reason", 1, 6, enum=ParkReason),
            Field(2, "duration_s", 0, 31622400),
        ),
        repeatable=True,
    ),
    "resume": Command(
        10,
        (
            Field(1, "reasons", 0, 127, bits=ParkReason),
            Field(2, "pointing", 0, 1, flag=True),
        ),
        repeatable=True,
    ),
    "reorient": Command(11, (Field(1, "home", 0, 1, flag=True),), repeatable=False),
    "point": Command(
        12,
        (
            Field(1, "azimuth", 0, 3600000, scale=10000),
            Field(2, "elevation", -900000, 900000, scale=10000),
        ),
        repeatable=True,
    ),
    "stop": Command(13, (), repeatable=True),
    "release_stop": Command(14, (), repeatable=False),
    "clear_fault": Command(15, (), repeatable=False),
    "wind": Command(16, (Field(1, "speed_ms", 0, 15000, scale=100),), repeatable=True),
    "jog": Command(
        17,
        (
            Field(1, "axis", 1, 2, enum=Part),
            Field(2, "degrees", -7200000, 7200000, scale=10000),
        ),
        repeatable=False,
    ),
    "home": Command(18, (Field(1, "axis", 1, 2, enum=Part),), repeatable=False),
    "measure": Command(19, (), repeatable=True),
    "readings": Command(20, (), repeatable=True),
    "calibrate": Command(
        21,
        (
            Field(1, "primary", -32000, 32000, scale=100),
            Field(2, "secondary", -32000, 32000, scale=100),
        ),
        repeatable=True,
    ),
    "fix": Command(
        22,
        (
            Field(1, "latitude", -9000000, 9000000, scale=100000),
            Field(2, "longitude", -18000000, 18000000, scale=100000),
            Field(3, "speed_kmh", 0, 15000, scale=10),
            Field(4, "for_s", 0, 7200),
        ),
        repeatable=False,
        module=Module.GPS,
    ),
    "preview": Command(
        23,
        (
            Field(1, "start", 1767225600, 4102444799),
            Field(2, "step_s", 0, 7200),
            Field(3, "steps", 1, 255),
            Field(4, "pace_s", 1, 255),
        ),
        repeatable=False,
    ),
    "advise": Command(
        24,
        (
            Field(1, "tilt_percent", 0, 100),
            Field(2, "period_s", 0, 7200),
            Field(3, "pause", 0, 3),
            Field(4, "for_s", 0, 7200),
        ),
        repeatable=True,
    ),
    "meter": Command(25, (), repeatable=True),
}
