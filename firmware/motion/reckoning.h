// A DC motor that gives no pulses: what its running time is worth.
#pragma once
#include "motion/order.h"

namespace reckoning {

// The edges a second to make up on the way down, given those on the way up.
uint16_t falling_rate(uint8_t axis, uint16_t rising_rate);
// From the interrupt, every millisecond from its start until it rests: whether it is taken to turn.
bool turns(uint8_t axis, bool driven);

} // namespace reckoning
