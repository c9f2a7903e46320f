// A GPS receiver's RMC sentences, from any talker; or its GGA sentences, if it sends no RMC.
#pragma once
#include "base/site.h"

namespace nmea {

struct Fix {
    Site site;
    uint16_t speed; // in 0.1 km/h
    uint32_t time;  // Unix time by the receiver's date, which may be wrong
};

// A GGA sentence has a place, but neither a speed nor a date.
enum News : uint8_t { NOTHING, NO_FIX, PLACE, FIX };

// From the pin's interrupt. While a sentence waits to be taken, further ones are dropped.
void receive(char c);
// `fix` is of use only with PLACE or FIX.
News take(Fix &fix);
// Whether many bytes have come, of any kind.
bool has_babbled();

} // namespace nmea
