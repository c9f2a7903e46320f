// Generated from protocol/table.toml by `scripts/image`.
// clang-format off
#include "base/fields.h"

using namespace fields;

const uint8_t METER_LAYOUT[] ROM = {
    U8, // power_chip
    I16, // shunt
    U16, // bus
    U16, // ntc
    U16, // a6_level_v
    U16, // a7_level_v
    END,
};

const uint8_t READINGS_LAYOUT[] ROM = {
    FLOAT, // compass_x_raw
    FLOAT, // compass_y_raw
    FLOAT, // compass_z_raw
    FLOAT, // tilt_x_raw
    FLOAT, // tilt_y_raw
    FLOAT, // tilt_z_raw
    FLOAT, // heading_attitude
    FLOAT, // pitch_attitude
    FLOAT, // roll_attitude
    I32, // latitude
    I32, // longitude
    END,
};

const uint8_t GREETING_LAYOUT[] ROM = {
    U8, // protocol
    U32, // firmware
    U32, // identity
    U32, // build
    U8, // modules
    END,
};

const uint8_t HISTORY_LAYOUT[] ROM = {
    U8, // fault_1
    U8, // fault_2
    U8, // fault_3
    U8, // fault_4
    U8, // part_1
    U8, // part_2
    U8, // part_3
    U8, // part_4
    U32, // time_1
    U32, // time_2
    U32, // time_3
    U32, // time_4
    END,
};

const uint8_t STATUS_LAYOUT[] ROM = {
    U8, // mode
    U8, // park_reason
    U8, // parks
    U8, // fault
    U16, // faults
    U8, // primary_fault
    U8, // secondary_fault
    U8, // latched
    U8, // moving
    U8, // settled
    U8, // pointing
    U8, // emergency
    U8, // windy
    U8, // wind_overdue
    U8, // clock_chip
    U8, // measuring
    U8, // compass
    U8, // tilt_sensor
    U8, // gps
    U8, // gps_fix
    U8, // under_way
    U8, // switches
    U16, // settings_crc
    U32, // time
    U32, // park_left_s
    U16, // wind_ms
    FLOAT, // sun_azimuth
    FLOAT, // sun_elevation
    FLOAT, // hour_angle
    FLOAT, // declination
    FLOAT, // panel_azimuth
    FLOAT, // panel_elevation
    FLOAT, // compass_heading
    FLOAT, // primary_position
    FLOAT, // secondary_position
    I32, // primary_count
    I32, // secondary_count
    U8, // cooling
    U8, // previewing
    U8, // front_panel
    U8, // exposed
    U8, // unserved
    U8, // gps_garbled
    U8, // out_of_reach
    END,
};

const uint8_t SETTINGS_LAYOUT[] ROM = {
    U8 | REHOME | ZERO, // commissioned
    I32 | ZERO, // latitude
    I32 | ZERO, // longitude
    U16, // base_heading
    I16 | ZERO, // base_pitch
    I16 | ZERO, // base_roll
    U16, // period_s
    U8 | ZERO, // sun_model
    U16 | ZERO, // start_after_sunrise_min
    U16 | ZERO | SAME_LIMITS, // stop_before_sunset_min
    U32 | REHOME, // primary_steps_per_turn
    U32 | REHOME | AGAIN | SAME_LIMITS, // secondary_steps_per_turn
    I16, // primary_min_deg
    I16 | ZERO, // secondary_min_deg
    I16, // primary_max_deg
    I16, // secondary_max_deg
    I16 | REHOME, // primary_home_deg
    I16 | REHOME | SAME_LIMITS, // secondary_home_deg
    U16, // primary_speed_dps
    U16 | AGAIN | SAME_LIMITS, // secondary_speed_dps
    U16, // primary_ramp_ms
    U16 | AGAIN | SAME_LIMITS, // secondary_ramp_ms
    U8 | REHOME | ZERO, // primary_reversed
    U8 | REHOME | ZERO | SAME_LIMITS, // secondary_reversed
    U8 | REHOME | ZERO | SAME_LIMITS, // primary_switches_swapped
    U8 | REHOME | ZERO | SAME_LIMITS, // secondary_switches_swapped
    U8 | REHOME | ZERO | SAME_LIMITS, // primary_low_switch_inverted
    U8 | REHOME | ZERO | SAME_LIMITS, // secondary_low_switch_inverted
    U8 | REHOME | ZERO | SAME_LIMITS, // primary_high_switch_inverted
    U8 | REHOME | ZERO | SAME_LIMITS, // secondary_high_switch_inverted
    U16, // driver_wake_ms
    U8, // step_pulse_us
    U8 | ZERO, // emergency_normally_closed
    U8, // travel_park_elevation
    U8 | AGAIN | SAME_LIMITS, // wind_park_elevation
    U8 | SAME_LIMITS, // hail_park_elevation
    U8 | AGAIN | SAME_LIMITS, // snow_park_elevation
    U8 | SAME_LIMITS, // cleaning_park_elevation
    U8 | SAME_LIMITS, // manual_park_elevation
    U8 | AGAIN | SAME_LIMITS, // night_park_elevation
    I16, // travel_park_azimuth
    I16 | AGAIN | SAME_LIMITS, // wind_park_azimuth
    I16 | AGAIN | SAME_LIMITS, // hail_park_azimuth
    I16 | AGAIN | SAME_LIMITS, // snow_park_azimuth
    I16 | AGAIN | SAME_LIMITS, // cleaning_park_azimuth
    I16 | AGAIN | SAME_LIMITS, // manual_park_azimuth
    I16 | AGAIN | SAME_LIMITS, // night_park_azimuth
    U16, // wind_stow_ms
    U16, // wind_hold_s
    U8 | ZERO, // anemometer
    U16, // anemometer_factor
    U8 | ZERO, // remote_wind_required
    U16, // remote_wind_timeout_s
    U8 | ZERO, // compass_calibrated
    I16 | ZERO, // x_compass_offset_ut
    I16 | ZERO | SAME_LIMITS, // y_compass_offset_ut
    I16 | ZERO | SAME_LIMITS, // z_compass_offset_ut
    I16 | ZERO, // magnetic_declination
    U16 | ZERO, // field_horizontal_ut
    I16 | ZERO, // field_down_ut
    I16 | ZERO, // x_normal_compass_gain
    I16 | SAME_LIMITS, // x_right_compass_gain
    I16 | ZERO | SAME_LIMITS, // x_top_compass_gain
    I16 | ZERO | SAME_LIMITS, // y_normal_compass_gain
    I16 | ZERO | SAME_LIMITS, // y_right_compass_gain
    I16 | SAME_LIMITS, // y_top_compass_gain
    I16 | AGAIN | SAME_LIMITS, // z_normal_compass_gain
    I16 | ZERO | SAME_LIMITS, // z_right_compass_gain
    I16 | ZERO | SAME_LIMITS, // z_top_compass_gain
    I16 | ZERO, // front_base_iron_ut
    I16 | ZERO | SAME_LIMITS, // right_base_iron_ut
    I16 | ZERO | SAME_LIMITS, // top_base_iron_ut
    U8 | ZERO, // tilt_calibrated
    I16 | ZERO, // x_tilt_offset_mg
    I16 | ZERO | SAME_LIMITS, // y_tilt_offset_mg
    I16 | ZERO | SAME_LIMITS, // z_tilt_offset_mg
    I16 | ZERO, // x_normal_tilt_gain
    I16 | SAME_LIMITS, // x_right_tilt_gain
    I16 | ZERO | SAME_LIMITS, // x_top_tilt_gain
    I16 | ZERO | SAME_LIMITS, // y_normal_tilt_gain
    I16 | ZERO | SAME_LIMITS, // y_right_tilt_gain
    I16 | SAME_LIMITS, // y_top_tilt_gain
    I16 | AGAIN | SAME_LIMITS, // z_normal_tilt_gain
    I16 | ZERO | SAME_LIMITS, // z_right_tilt_gain
    I16 | ZERO | SAME_LIMITS, // z_top_tilt_gain
    U8 | ZERO, // primary_backlash_deg
    U8 | ZERO | SAME_LIMITS, // secondary_backlash_deg
    U8 | ZERO, // mobile
    U16, // standstill_s
    U8 | REHOME | ZERO, // mount
    U16 | ZERO, // axis_tilt
    U8 | ZERO, // tracked_axes
    I16 | ZERO, // primary_held_deg
    I16, // secondary_held_deg
    U16 | ZERO, // ground_cover_ratio
    U8 | REHOME | ZERO, // primary_motor
    U8 | REHOME | ZERO | SAME_LIMITS, // secondary_motor
    U8 | ZERO, // primary_holding
    U8 | ZERO | SAME_LIMITS, // secondary_holding
    U8 | REHOME | ZERO | SAME_LIMITS, // primary_tilt_feedback
    U8 | REHOME | ZERO | SAME_LIMITS, // secondary_tilt_feedback
    U8 | REHOME | ZERO | SAME_LIMITS, // primary_actuator
    U8 | REHOME | ZERO | SAME_LIMITS, // secondary_actuator
    U16 | REHOME, // primary_base_arm_mm
    U16 | REHOME | AGAIN | SAME_LIMITS, // secondary_base_arm_mm
    U16 | REHOME | SAME_LIMITS, // primary_panel_arm_mm
    U16 | REHOME | AGAIN | SAME_LIMITS, // secondary_panel_arm_mm
    U16 | REHOME | SAME_LIMITS, // primary_retracted_mm
    U16 | REHOME | AGAIN | SAME_LIMITS, // secondary_retracted_mm
    U16 | REHOME | SAME_LIMITS, // primary_stroke_mm
    U16 | REHOME | AGAIN | SAME_LIMITS, // secondary_stroke_mm
    U16 | REHOME, // primary_pulses_per_mm
    U16 | REHOME | AGAIN | SAME_LIMITS, // secondary_pulses_per_mm
    U8, // primary_dead_band_deg
    U8 | AGAIN | SAME_LIMITS, // secondary_dead_band_deg
    U8, // primary_duty_percent
    U8 | AGAIN | SAME_LIMITS, // secondary_duty_percent
    U16, // motor_pause_ms
    I16 | ZERO, // utc_offset_min
    U8 | ZERO, // daylight_saving
    U8 | ZERO | SAME_LIMITS, // keys
    U8 | REHOME | ZERO | SAME_LIMITS, // primary_timed
    U8 | REHOME | ZERO | SAME_LIMITS, // secondary_timed
    U8, // primary_fall_percent
    U8 | AGAIN | SAME_LIMITS, // secondary_fall_percent
    U8 | ZERO, // a6_use
    U8 | SAME_LIMITS, // a7_use
    U16, // a6_from_v
    U16 | AGAIN | SAME_LIMITS, // a7_from_v
    U16 | SAME_LIMITS, // a6_to_v
    U16 | AGAIN | SAME_LIMITS, // a7_to_v
    U16, // anemometer_full_ms
    U8 | ZERO, // aim
    U16 | ZERO, // target_azimuth
    I16 | ZERO, // target_elevation
    END,
};

const uint8_t fields::SETTING_LIMITS[] ROM = {
    0, // commissioned
    128, // latitude
    129, // longitude
    1, // base_heading
    2, // base_pitch
    3, // base_roll
    4, // period_s
    0, // sun_model
    5, // start_after_sunrise_min
    130, // primary_steps_per_turn
    6, // primary_min_deg
    2, // secondary_min_deg
    6, // primary_max_deg
    2, // secondary_max_deg
    6, // primary_home_deg
    7, // primary_speed_dps
    8, // primary_ramp_ms
    0, // primary_reversed
    9, // driver_wake_ms
    10, // step_pulse_us
    0, // emergency_normally_closed
    11, // travel_park_elevation
    12, // travel_park_azimuth
    13, // wind_stow_ms
    14, // wind_hold_s
    0, // anemometer
    15, // anemometer_factor
    0, // remote_wind_required
    16, // remote_wind_timeout_s
    0, // compass_calibrated
    17, // x_compass_offset_ut
    3, // magnetic_declination
    18, // field_horizontal_ut
    19, // field_down_ut
    20, // x_normal_compass_gain
    19, // front_base_iron_ut
    0, // tilt_calibrated
    21, // x_tilt_offset_mg
    20, // x_normal_tilt_gain
    22, // primary_backlash_deg
    0, // mobile
    23, // standstill_s
    24, // mount
    25, // axis_tilt
    26, // tracked_axes
    6, // primary_held_deg
    2, // secondary_held_deg
    18, // ground_cover_ratio
    26, // primary_motor
    0, // primary_holding
    27, // primary_base_arm_mm
    28, // primary_pulses_per_mm
    22, // primary_dead_band_deg
    29, // primary_duty_percent
    30, // motor_pause_ms
    31, // utc_offset_min
    0, // daylight_saving
    32, // primary_fall_percent
    33, // a6_use
    34, // a6_from_v
    35, // anemometer_full_ms
    0, // aim
    1, // target_azimuth
    2, // target_elevation
};

const uint8_t fields::SIGNATURES[] ROM = {
    COMMAND, // hello
    QUESTION, // status
    QUESTION, // settings
    QUESTION, // history
    COMMAND, 131, // name
    COMMAND, // begin
    COMMAND, // stage
    COMMAND, 0, // commit
    COMMAND, 132, // set_time
    COMMAND, 36, 133, // park
    COMMAND, 37, 0, // resume
    COMMAND, 0, // reorient
    COMMAND, 134, 135, // point
    COMMAND, // stop
    COMMAND, // release_stop
    COMMAND, // clear_fault
    COMMAND, 38, // wind
    COMMAND, 39, 136, // jog
    COMMAND, 39, // home
    COMMAND, // measure
    QUESTION, // readings
    COMMAND, 6, 6, // calibrate
    COMMAND, 128, 129, 38, 40, // fix
    COMMAND, 132, 40, 41, 41, // preview
    COMMAND, 42, 40, 26, 40, // advise
    QUESTION, // meter
    COMMAND,
};

const NarrowLimits fields::NARROW_LIMITS[] ROM = {
    {0, 1u},
    {0, 36000u},
    {-9000, 18000u},
    {-18000, 36000u},
    {10, 3590u},
    {0, 360u},
    {-32000, 64000u},
    {5, 2995u},
    {20, 4980u},
    {4, 996u},
    {3, 27u},
    {0, 90u},
    {-1, 360u},
    {200, 4800u},
    {10, 43190u},
    {50, 4950u},
    {90, 7110u},
    {-10000, 20000u},
    {0, 1000u},
    {-1000, 2000u},
    {-30000, 60000u},
    {-500, 1000u},
    {0, 250u},
    {10, 7190u},
    {0, 4u},
    {0, 9000u},
    {0, 3u},
    {1, 9999u},
    {100, 64900u},
    {1, 99u},
    {200, 3800u},
    {-720, 1560u},
    {50, 150u},
    {0, 7u},
    {0, 5000u},
    {500, 9500u},
    {1, 5u},
    {0, 127u},
    {0, 15000u},
    {1, 1u},
    {0, 7200u},
    {1, 254u},
    {0, 100u},
};

const WideLimits fields::WIDE_LIMITS[] ROM = {
    {4285967296u, 18000000u},
    {4276967296u, 36000000u},
    {1000u, 3999000u},
    {1u, 4294967294u},
    {1767225600u, 2335219199u},
    {0u, 31622400u},
    {0u, 3600000u},
    {4294067296u, 1800000u},
    {4287767296u, 14400000u},
};

const uint8_t fields::DEFAULTS[] ROM = {
    80, 70, // base_heading
    44, 1, // period_s
    0, 113, 2, 0, // primary_steps_per_turn
    200, 181, // primary_min_deg
    56, 74, // primary_max_deg
    40, 35, // secondary_max_deg
    100, 181, // primary_home_deg
    140, 35, // secondary_home_deg
    88, 2, // primary_speed_dps
    244, 1, // primary_ramp_ms
    8, 0, // driver_wake_ms
    3, // step_pulse_us
    90, // travel_park_elevation
    15, // hail_park_elevation
    25, // cleaning_park_elevation
    90, // manual_park_elevation
    255, 255, // travel_park_azimuth
    120, 5, // wind_stow_ms
    176, 4, // wind_hold_s
    155, 2, // anemometer_factor
    44, 1, // remote_wind_timeout_s
    240, 216, // x_right_compass_gain
    16, 39, // y_top_compass_gain
    240, 216, // x_right_tilt_gain
    16, 39, // y_top_tilt_gain
    88, 2, // standstill_s
    148, 17, // secondary_held_deg
    88, 2, // primary_base_arm_mm
    170, 0, // primary_panel_arm_mm
    194, 1, // primary_retracted_mm
    44, 1, // primary_stroke_mm
    98, 7, // primary_pulses_per_mm
    30, // primary_dead_band_deg
    10, // primary_duty_percent
    244, 1, // motor_pause_ms
    100, // primary_fall_percent
    1, // a7_use
    144, 1, // a6_from_v
    208, 7, // a6_to_v
    168, 12, // anemometer_full_ms
};
