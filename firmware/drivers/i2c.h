// Register access on the I2C bus.
#pragma once
#include "base/flags.h"

namespace i2c {

// Whether the last transfer found a line held low.
extern Flag<flags::BUS_STUCK> stuck;

bool read(uint8_t chip, uint8_t first_register, void *into, uint8_t count);
bool write(uint8_t chip, uint8_t first_register, const uint8_t *from, uint8_t count);
bool write(uint8_t chip, uint8_t to_register, uint8_t value);

} // namespace i2c
