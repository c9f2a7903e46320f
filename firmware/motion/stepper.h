// A stepper's ramps, and its driver's pins.
#pragma once
#include "motion/order.h"

namespace stepper {

// From motion::tick(): how far its goal is ahead, and the same cut off at 0 and 255.
uint8_t advance(uint8_t axis, motion::Order &order, Retained::Count &count, int32_t ahead,
                uint8_t close);

} // namespace stepper
