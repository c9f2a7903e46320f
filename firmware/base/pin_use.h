// What the settings have A6 and A7 for, which are pins 0 and 1 here.
#pragma once
#include "base/modules.h"
#include "base/records.h"

namespace pin_use {

constexpr uint8_t NO_PIN = 2;

uint8_t find(PinUse use, const Settings &of);
uint8_t find(PinUse use);
uint8_t find_potentiometer(uint8_t axis, const Settings &of);
// That of an axis's potentiometer.
ALWAYS_INLINE uint8_t of_axis(uint8_t axis, const Settings &of = settings) {
    return modules::have(Module::potentiometers) ? find_potentiometer(axis, of) : NO_PIN;
}

} // namespace pin_use
