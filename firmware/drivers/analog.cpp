#include "drivers/analog.h"

#include <math.h>

#include "base/board.h"
#include "base/records.h"

OUT_OF_LINE uint16_t analog::millivolts(uint8_t pin, uint8_t samples) {
    float sum = 0;
    for (uint8_t left = samples; left; --left)
        sum += board::voltage(pin);
    return lroundf(sum / samples * (5000.0f / 1023));
}

float analog::share(uint8_t pin, uint16_t reading_mv) {
    const uint16_t from = settings.from_v[pin];
    return float(int16_t(reading_mv - from)) / int16_t(settings.to_v[pin] - from);
}

void analog::take_settings() { board::voltage(0); }
