// In place of the reckoning. Such a motor is then taken to have pulses, and stalls for lack of
// them.
#include "motion/reckoning.h"

uint16_t reckoning::falling_rate(uint8_t, uint16_t rising_rate) { return rising_rate; }

bool reckoning::turns(uint8_t, bool driven) { return driven; }

int32_t reckoning::overshot(uint8_t, int32_t goal, int32_t) { return goal; }

int32_t reckoning::within_stroke(uint8_t, int32_t count) { return count; }
