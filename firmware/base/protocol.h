// Generated from protocol/table.toml by `scripts/image`.
// clang-format off
#pragma once
#include <stdint.h>

constexpr uint8_t PROTOCOL_VERSION = 1;
constexpr uint32_t FIRMWARE_VERSION = 100;
constexpr uint8_t COMMAND_COUNT = 26;
constexpr uint8_t MOST_ARGUMENTS = 4;

enum class Mode : uint8_t {
    stopped,
    unconfigured,
    fault,
    parked,
    homing,
    calibrating,
    preview,
    manual,
    night,
    tracking,
};

enum class ParkReason : uint8_t {
    none,
    travel,
    wind,
    hail,
    snow,
    cleaning,
    manual,
};

enum class Fault : uint8_t {
    none,
    memory_corrupt,
    switch_stuck,
    homing_timeout,
    limit_hit,
    slipped,
    i2c_stuck,
    clock_invalid,
    watchdog,
    anemometer_silent,
    stalled,
    wrong_way,
    tilt_unknown,
    weak_supply,
    potentiometer_broken,
};

enum class Module : uint8_t {
    steppers,
    dc_drives,
    gps,
    front_panel,
    timed_drives,
    analog_inputs,
    mirror,
    potentiometers,
};

enum class Part : uint8_t {
    controller,
    primary,
    secondary,
};

enum class Switch : uint8_t {
    primary_low,
    primary_high,
    secondary_low,
    secondary_high,
};

enum class Compass : uint8_t {
    none,
    ak09911,
    ak09911_high,
    qmc5883l,
    qmc5883p,
};

enum class SunModel : uint8_t {
    precise,
    simplified,
};

enum class Mount : uint8_t {
    azimuth_elevation,
    tip_tilt,
    single_axis,
    azimuth_only,
    elevation_only,
};

enum class TrackedAxes : uint8_t {
    both,
    elevation,
    azimuth,
    fixed,
};

enum class Motor : uint8_t {
    stepper,
    h_bridge,
    relays,
    relays_high,
};

enum class PinUse : uint8_t {
    keys,
    thermistor,
    anemometer,
    nothing,
    primary_potentiometer,
    secondary_potentiometer,
    primary_hinge,
    secondary_hinge,
};

enum class Aim : uint8_t {
    sun,
    mirror,
};

enum class PowerChip : uint8_t {
    none,
    ina219,
    ina226,
};

enum class Result : uint8_t {
    ok,
    unknown_command,
    no_session,
    out_of_range,
    contradiction,
    too_often,
    out_of_order,
    stopped,
    unconfigured,
    fault,
    parked,
    homing,
    unreachable,
    emergency,
    windy,
    under_way,
    missing_module,
};

enum class Command : uint8_t {
    hello,
    status,
    settings,
    history,
    name,
    begin,
    stage,
    commit,
    set_time,
    park,
    resume,
    reorient,
    point,
    stop,
    release_stop,
    clear_fault,
    wind,
    jog,
    home,
    measure,
    readings,
    calibrate,
    fix,
    preview,
    advise,
    meter,
};

struct __attribute__((packed)) Meter {
    PowerChip power_chip;
    int16_t shunt;
    uint16_t bus;
    uint16_t ntc;
    uint16_t level_v[2]; // times 1000
};

struct __attribute__((packed)) Readings {
    float raw[6];
    float attitude[3];
    int32_t latitude; // times 100000
    int32_t longitude; // times 100000
};

struct __attribute__((packed)) Greeting {
    uint8_t protocol;
    uint32_t firmware;
    uint32_t identity;
    uint32_t build;
    uint8_t modules;
};

struct __attribute__((packed)) History {
    Fault fault[4];
    Part part[4];
    uint32_t time[4];
};

struct __attribute__((packed)) Status {
    Mode mode;
    ParkReason park_reason;
    uint8_t parks;
    Fault fault;
    uint16_t faults;
    Fault axis_fault[2];
    bool latched;
    bool moving;
    bool settled;
    bool pointing;
    bool emergency;
    bool windy;
    bool wind_overdue;
    bool clock_chip;
    bool measuring;
    Compass compass;
    bool tilt_sensor;
    bool gps;
    bool gps_fix;
    bool under_way;
    uint8_t switches;
    uint16_t settings_crc;
    uint32_t time;
    uint32_t park_left_s;
    uint16_t wind_ms; // times 100
    float sun_azimuth;
    float sun_elevation;
    float hour_angle;
    float declination;
    float panel_azimuth;
    float panel_elevation;
    float compass_heading;
    float position[2];
    int32_t count[2];
    bool cooling;
    bool previewing;
    bool front_panel;
    bool exposed;
    uint8_t unserved;
    bool gps_garbled;
    bool out_of_reach;
};

struct __attribute__((packed)) Settings {
    bool commissioned;
    int32_t latitude; // times 100000
    int32_t longitude; // times 100000
    uint16_t base_heading; // times 100
    int16_t base_pitch; // times 100
    int16_t base_roll; // times 100
    uint16_t period_s;
    SunModel sun_model;
    uint16_t start_after_sunrise_min;
    uint16_t stop_before_sunset_min;
    uint32_t steps_per_turn[2];
    int16_t min_deg[2]; // times 100
    int16_t max_deg[2]; // times 100
    int16_t home_deg[2]; // times 100
    uint16_t speed_dps[2]; // times 100
    uint16_t ramp_ms[2];
    bool reversed[2];
    bool switches_swapped[2];
    bool low_switch_inverted[2];
    bool high_switch_inverted[2];
    uint16_t driver_wake_ms;
    uint8_t step_pulse_us;
    bool emergency_normally_closed;
    uint8_t park_elevation[7];
    int16_t park_azimuth[7];
    uint16_t wind_stow_ms; // times 100
    uint16_t wind_hold_s;
    bool anemometer;
    uint16_t anemometer_factor; // times 1000
    bool remote_wind_required;
    uint16_t remote_wind_timeout_s;
    bool compass_calibrated;
    int16_t compass_offset_ut[3]; // times 10
    int16_t magnetic_declination; // times 100
    uint16_t field_horizontal_ut; // times 10
    int16_t field_down_ut; // times 10
    int16_t compass_gain[9]; // times 10000
    int16_t base_iron_ut[3]; // times 10
    bool tilt_calibrated;
    int16_t tilt_offset_mg[3];
    int16_t tilt_gain[9]; // times 10000
    uint8_t backlash_deg[2]; // times 100
    bool mobile;
    uint16_t standstill_s;
    Mount mount;
    uint16_t axis_tilt; // times 100
    TrackedAxes tracked_axes;
    int16_t held_deg[2]; // times 100
    uint16_t ground_cover_ratio; // times 1000
    Motor motor[2];
    bool holding[2];
    bool tilt_feedback[2];
    bool actuator[2];
    uint16_t base_arm_mm[2];
    uint16_t panel_arm_mm[2];
    uint16_t retracted_mm[2];
    uint16_t stroke_mm[2];
    uint16_t pulses_per_mm[2]; // times 1000
    uint8_t dead_band_deg[2]; // times 100
    uint8_t duty_percent[2];
    uint16_t motor_pause_ms;
    int16_t utc_offset_min;
    bool daylight_saving;
    bool keys;
    bool timed[2];
    uint8_t fall_percent[2];
    PinUse use[2];
    uint16_t from_v[2]; // times 1000
    uint16_t to_v[2]; // times 1000
    uint16_t anemometer_full_ms; // times 100
    Aim aim;
    uint16_t target_azimuth; // times 100
    int16_t target_elevation; // times 100
};

// An array's later elements follow its id.
enum class Setting : uint8_t {
    commissioned = 1,
    latitude = 2,
    longitude = 3,
    base_heading = 4,
    base_pitch = 5,
    base_roll = 6,
    period_s = 7,
    sun_model = 8,
    start_after_sunrise_min = 9,
    stop_before_sunset_min = 10,
    steps_per_turn = 11,
    min_deg = 13,
    max_deg = 15,
    home_deg = 17,
    speed_dps = 19,
    ramp_ms = 21,
    reversed = 23,
    switches_swapped = 25,
    low_switch_inverted = 27,
    high_switch_inverted = 29,
    driver_wake_ms = 31,
    step_pulse_us = 32,
    emergency_normally_closed = 33,
    park_elevation = 34,
    park_azimuth = 41,
    wind_stow_ms = 48,
    wind_hold_s = 49,
    anemometer = 50,
    anemometer_factor = 51,
    remote_wind_required = 52,
    remote_wind_timeout_s = 53,
    compass_calibrated = 54,
    compass_offset_ut = 55,
    magnetic_declination = 58,
    field_horizontal_ut = 59,
    field_down_ut = 60,
    compass_gain = 61,
    base_iron_ut = 70,
    tilt_calibrated = 73,
    tilt_offset_mg = 74,
    tilt_gain = 77,
    backlash_deg = 86,
    mobile = 88,
    standstill_s = 89,
    mount = 90,
    axis_tilt = 91,
    tracked_axes = 92,
    held_deg = 93,
    ground_cover_ratio = 95,
    motor = 96,
    holding = 98,
    tilt_feedback = 100,
    actuator = 102,
    base_arm_mm = 104,
    panel_arm_mm = 106,
    retracted_mm = 108,
    stroke_mm = 110,
    pulses_per_mm = 112,
    dead_band_deg = 114,
    duty_percent = 116,
    motor_pause_ms = 118,
    utc_offset_min = 119,
    daylight_saving = 120,
    keys = 121,
    timed = 122,
    fall_percent = 124,
    use = 126,
    from_v = 128,
    to_v = 130,
    anemometer_full_ms = 132,
    aim = 133,
    target_azimuth = 134,
    target_elevation = 135,
};

// Whether a setting needs one of the modules with these bits.
__attribute__((always_inline))
constexpr bool setting_needs(uint8_t id, uint8_t modules) {
    return (modules & 1 << uint8_t(Module::gps) && id >= 88 && id <= 89) ||
           (modules & 1 << uint8_t(Module::front_panel) && id >= 119 && id <= 121) ||
           (modules & 1 << uint8_t(Module::timed_drives) && id >= 122 && id <= 125) ||
           (modules & 1 << uint8_t(Module::analog_inputs) && id >= 126 && id <= 132) ||
           (modules & 1 << uint8_t(Module::mirror) && id >= 133 && id <= 135) ||
           false;
}

// Whether a command needs one of the modules with these bits.
__attribute__((always_inline))
constexpr bool command_needs(uint8_t code, uint8_t modules) {
    return (modules & 1 << uint8_t(Module::gps) && code >= 22 && code <= 22) ||
           false;
}

extern const uint8_t METER_LAYOUT[];
extern const uint8_t READINGS_LAYOUT[];
extern const uint8_t GREETING_LAYOUT[];
extern const uint8_t HISTORY_LAYOUT[];
extern const uint8_t STATUS_LAYOUT[];
extern const uint8_t SETTINGS_LAYOUT[];
