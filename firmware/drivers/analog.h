// A6 and A7, which are pins 0 and 1 here: what each is for, and what it reads.
#pragma once
#include "base/protocol.h"

namespace analog {

constexpr uint8_t PINS = 2, NO_PIN = PINS;

uint8_t pin_of(PinUse use, const Settings &of);
uint8_t pin_of(PinUse use);
// That of an axis's potentiometer.
uint8_t pin_of_axis(uint8_t axis, const Settings &of);

// The mean of so many samples, with the supply taken for 5 V.
uint16_t millivolts(uint8_t pin, uint8_t samples);
// They take one cycle of the mains, whose hum then cancels.
constexpr uint8_t STEADY = 90;
// Where this reading lies between the pin's `from_v`, which is 0, and its `to_v`, which is 1.
float share(uint8_t pin, uint16_t reading_mv);

// Leaves the converter on the keys' pin.
void take_settings();

} // namespace analog
