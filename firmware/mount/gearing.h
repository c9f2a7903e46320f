// Between an axis's angle and its motor's count, which rises with it.
#pragma once
#include <stdint.h>

namespace gearing {

// Goals are absolute, so a fraction of a step is never lost. An actuator counts from its end stop.
int32_t count_at(uint8_t axis, float angle);
float angle_at(uint8_t axis, int32_t count);

// For an actuator this holds on average.
int32_t steps(uint8_t axis, float degrees);

// The count of an actuator that is extended by so many 64ths.
int32_t stroke(uint8_t axis, uint8_t parts);

// At an end stop, or where a switch lets go. The far switch is taken to be as far outside the
// travel as the home switch is.
int32_t end_count(uint8_t axis, bool high);

} // namespace gearing
