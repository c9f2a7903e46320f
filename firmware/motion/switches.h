// The limit switches and the emergency input.
#pragma once
#include <stdint.h>

namespace switches {

constexpr uint8_t LOW_END = 1, HIGH_END = 2, BOTH = 3;
inline uint8_t end(bool high) { return LOW_END + high; }

void begin();
// From motion::tick(). Returns which of board::inputs() have changed.
uint8_t debounce();
bool unsteady();

bool emergency();
// What the wires say.
uint8_t open(uint8_t axis);
// The same, but for the switches that are ignored.
uint8_t tripped(uint8_t axis);
bool blocked(uint8_t axis, bool rising);

// Takes each open switch's wire for broken until it lets go, which review() looks for.
void ignore(uint8_t axis);
uint8_t ignored(uint8_t axis);
// Of the ignored switches, keeps only those among `ends` that are still open. Returns whether
// any was dropped.
bool review(uint8_t axis, uint8_t ends);

} // namespace switches
