// Both chips measure without pause from power-up, and their two voltages need no calibration.
#include "drivers/meter.h"

#include "base/board.h"
#include "base/pin_use.h"
#include "drivers/analog.h"
#include "drivers/i2c.h"

namespace {

constexpr uint8_t FIRST_CHIP = 0x40, OTHER_CHIP = 0x44, SHUNT = 1, BUS = 2, MAKER = 0xFE;
constexpr uint16_t INA226_MAKER = 0x5449;

uint8_t chip;
bool answered;

OUT_OF_LINE uint16_t get(uint8_t from_register) {
    uint8_t bytes[2] = {};
    if (!i2c::read(chip, from_register, bytes, sizeof bytes))
        answered = false;
    return bytes[0] << 8 | bytes[1];
}

} // namespace

void meter::read(Meter &into) {
    chip = FIRST_CHIP;
    answered = true;
    get(SHUNT);
    if (!answered)
        chip = OTHER_CHIP;
    // The INA219 has no such register, and need not answer.
    const bool newer = get(MAKER) == INA226_MAKER;
    answered = true;
    into.shunt = get(SHUNT);
    into.bus = get(BUS);
    into.power_chip = answered ? PowerChip(1 + newer) : PowerChip::none;
    const uint8_t pin = pin_use::find(PinUse::thermistor);
    into.ntc = pin == pin_use::NO_PIN ? 0 : board::voltage(pin);
    into.level_v[0] = analog::millivolts(0, analog::STEADY);
    into.level_v[1] = analog::millivolts(1, analog::STEADY);
}
