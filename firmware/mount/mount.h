// What the settings say of how the machine is built.
#pragma once
#include "base/board.h"
#include "base/modules.h"
#include "base/pin_use.h"
#include "base/records.h"

namespace mount {

bool has(uint8_t axis);
inline bool leans() { return leans(settings); }
inline bool has_dc_motor(uint8_t axis) { return settings.motor[axis] != Motor::stepper; }
ALWAYS_INLINE bool is_timed(uint8_t axis) {
    return modules::have(Module::timed_drives) && settings.timed[axis];
}
inline OUT_OF_LINE bool lacks_pulses(uint8_t axis) {
    return settings.tilt_feedback[axis] || is_timed(axis);
}
ALWAYS_INLINE bool has_potentiometer(uint8_t axis) {
    return pin_use::of_axis(axis) != pin_use::NO_PIN;
}
// Whether the tilt sensor gives its angle, as long as it has a reading.
bool follows_tilt(uint8_t axis);

bool homes_upward(uint8_t axis);
// A fixed base slopes by no more than this, in hundredths of a degree. For a vehicle it is 0.
uint16_t slope();
// A turntable's base slopes so much that level, and a reading of the tilt, depend on its azimuth.
bool needs_azimuth_for_level();
float home_angle(uint8_t axis);
float held_angle(uint8_t axis);

} // namespace mount
