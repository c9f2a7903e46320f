// A receiver for 9600 baud on INT0, timed by Timer 2. Each bit is one short interrupt.
#include "drivers/nmea.h"
#include "pins.h"
#include "port.h"

namespace {

// Another interrupt can make a sample up to 75 µs late, but never early. So each is aimed at
// 16 µs into its bit of 104, and not at the middle.
constexpr uint8_t FIRST_SAMPLE = pin::GPS_BIT_TICKS - 28;
constexpr uint8_t BITS = 10;

uint8_t bits_left, shifted;

} // namespace

ISR(INT0_vect) {
    TCNT2 = FIRST_SAMPLE;
    TIFR2 = _BV(OCF2A);
    TIMSK2 = _BV(OCIE2A);
    EIMSK &= ~_BV(INT0);
    bits_left = BITS;
}

ISR(TIMER2_COMPA_vect) {
    if (--bits_left) { // the start bit falls out at the far end
        uint8_t bits = shifted / 2u;
        if (PIND & pin::GPS)
            bits |= 0x80;
        shifted = bits;
        return;
    }
    TIMSK2 = 0;
    EIFR = _BV(INTF0);
    EIMSK |= _BV(INT0);
    nmea::receive(shifted);
}
