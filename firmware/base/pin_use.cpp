#include "base/pin_use.h"

#include "port.h"

OUT_OF_LINE uint8_t pin_use::find(PinUse use, const Settings &of) {
    return of.use[0] == use ? 0 : of.use[1] == use ? 1 : NO_PIN;
}

OUT_OF_LINE uint8_t pin_use::find(PinUse use) { return find(use, settings); }

OUT_OF_LINE uint8_t pin_use::find_potentiometer(uint8_t axis, const Settings &of) {
    const uint8_t pin = find(PinUse(uint8_t(PinUse::primary_potentiometer) + axis), of);
    return pin != NO_PIN ? pin : find(PinUse(uint8_t(PinUse::primary_hinge) + axis), of);
}
