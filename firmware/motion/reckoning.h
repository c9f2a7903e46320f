// A DC motor that gives no pulses: what its running time is worth.
#pragma once
#include <stdint.h>

namespace reckoning {

// The edges a second to make up on the way down, given those on the way up.
uint16_t falling_rate(uint8_t axis, uint16_t rising_rate);
// From the interrupt, every millisecond from its start until it rests: whether it is taken to turn.
bool turns(uint8_t axis, bool driven);

// An actuator that is sent to within a 64th of an end stop is run well into it, which makes its
// reckoning true. Returns the goal for that, or the end stop's count if it is there already.
int32_t overshot(uint8_t axis, int32_t goal, int32_t position);
// Returns the nearest count between its end stops.
int32_t within_stroke(uint8_t axis, int32_t count);

} // namespace reckoning
