// The stop and the park reasons. Each is held until a deadline of its own.
#pragma once
#include "storage/state.h"

namespace holds {

// With a duration of 0, until it is released.
void hold(uint8_t index, uint32_t duration_s);
inline void release(uint8_t index) { state.until[index] = 0; }
inline OUT_OF_LINE bool held(uint8_t index) { return state.until[index]; }

// Holds what the wind calls for, ends what has run out, and tells the status what is left.
void update();
// Whether travel or wind is held.
bool stowing();
// Until the highest park reason ends by itself, or 0.
uint32_t left_s();

} // namespace holds
