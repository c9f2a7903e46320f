// A DC motor that is only ever on or off: its pins, its feedback pulses and its duty limit.
#pragma once
#include "motion/order.h"

namespace dc_motor {

// From a timer interrupt, every millisecond.
void sample();
// From motion::tick(): how far its goal is ahead, up to 255, and the edges since the last tick.
uint8_t advance(uint8_t axis, motion::Order &order, Retained::Count &count, uint8_t ahead,
                uint8_t edges);

// Keeps account of its heat, against its duty limit in percent.
void second(motion::Drive &drive, int16_t &heat, uint8_t duty);

} // namespace dc_motor
