// A6 and A7, which are pins 0 and 1 here: what each reads.
#pragma once
#include <stdint.h>

namespace analog {

// The mean of so many samples, with the supply taken for 5 V.
uint16_t millivolts(uint8_t pin, uint8_t samples);
// They take one cycle of the mains, whose hum then cancels.
constexpr uint8_t STEADY = 90;
// Where this reading lies between the pin's `from_v`, which is 0, and its `to_v`, which is 1.
float share(uint8_t pin, uint16_t reading_mv);

// Leaves the converter on the keys' pin.
void take_settings();

} // namespace analog
