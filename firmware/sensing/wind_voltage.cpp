#include "sensing/wind_voltage.h"

#include "base/pin_use.h"
#include "base/records.h"
#include "drivers/analog.h"
#include "maths/counting.h"

namespace {

constexpr uint8_t SAMPLES = 8;
// A contact that opens for less than 2.5 s parks nothing.
constexpr uint8_t CUT_BEATS = 10;
// With its zero under this, calm and a cut wire read alike.
constexpr uint8_t LIVE_ZERO_MV = 200;
// In hundredths of a metre a second. Noise stays under the first. Sound cups coast down, and do
// not get from over the second to under the first in one beat.
constexpr uint16_t STIRRING = 100, COASTING = 500;

uint8_t beats_dead;

} // namespace

wind_voltage::News wind_voltage::read(uint16_t &speed) {
    const uint8_t pin = pin_use::find(PinUse::anemometer);
    if (pin == pin_use::NO_PIN)
        return NOT_FITTED;
    const uint16_t reading_mv = analog::millivolts(pin, SAMPLES), zero_mv = settings.from_v[pin];
    const bool was_fast = speed > COASTING;
    const uint16_t above_mv = reading_mv < zero_mv ? 0 : reading_mv - zero_mv;
    speed = scaled(above_mv, settings.anemometer_full_ms, settings.to_v[pin] - zero_mv);
    if (zero_mv < LIVE_ZERO_MV) {
        if (speed <= STIRRING)
            return was_fast ? CUT : IN_DOUBT;
    } else if (reading_mv < zero_mv / 2) {
        if (beats_dead == CUT_BEATS)
            return CUT;
        ++beats_dead;
        return IN_DOUBT;
    }
    beats_dead = 0;
    return speed > STIRRING ? TURNING : STILL;
}
