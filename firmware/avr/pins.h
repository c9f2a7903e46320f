// The Nano's pins, as masks on their ports. docs/hardware.md has the table.
#pragma once
#include <stdint.h>

namespace pin {
// Port D
constexpr uint8_t GPS = 1 << 2, ANEMOMETER = 1 << 3;
constexpr uint8_t PRIMARY_DIR = 1 << 4, PRIMARY_STEP = 1 << 5;
constexpr uint8_t SECONDARY_STEP = 1 << 6, SECONDARY_DIR = 1 << 7;
// Port B
constexpr uint8_t PRIMARY_DISABLE = 1 << 0, SECONDARY_DISABLE = 1 << 1, EMERGENCY = 1 << 4;
constexpr uint8_t PRIMARY_FEEDBACK = 1 << 2, SECONDARY_FEEDBACK = 1 << 3;
// Port C
constexpr uint8_t SWITCHES = 0x0F, SDA = 1 << 4, SCL = 1 << 5;
// A6 and A7, by what they are for unless the settings say otherwise
constexpr uint8_t KEYS_CHANNEL = 6, NTC_CHANNEL = 7;

// Counts of Timer 2 in a bit at 9600 baud.
constexpr uint8_t GPS_BIT_TICKS = F_CPU / 8 / 9600;
} // namespace pin
