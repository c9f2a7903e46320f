// In place of the reckoning. Such a motor is then taken to have pulses, and stalls for lack of
// them.
#include "motion/reckoning.h"

uint16_t reckoning::falling_rate(uint8_t, uint16_t rising_rate) { return rising_rate; }

bool reckoning::turns(uint8_t, bool driven) { return driven; }
