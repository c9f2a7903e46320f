// In place of the voltage anemometer and the choice of pins. The keys have A6, and the thermistor
// A7.
#include "base/pin_use.h"
#include "base/records.h"
#include "drivers/analog.h"
#include "sensing/wind_voltage.h"

uint8_t pin_use::find(PinUse use, const Settings &) { return find(use); }

uint8_t pin_use::find(PinUse use) { return use == PinUse::thermistor; }

uint8_t pin_use::find_potentiometer(uint8_t, const Settings &) { return NO_PIN; }

uint16_t analog::millivolts(uint8_t, uint8_t) { return 0; }

void analog::take_settings() {}

// Flashed by hand onto a tracker that has one, this image cannot tell that it is calm.
wind_voltage::News wind_voltage::read(uint16_t &) {
    if (settings.use[0] == PinUse::anemometer)
        return CUT;
    return settings.use[1] == PinUse::anemometer ? CUT : NOT_FITTED;
}
