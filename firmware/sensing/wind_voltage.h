// An anemometer that gives a voltage.
#pragma once
#include <stdint.h>

namespace wind_voltage {

enum News : uint8_t { NOT_FITTED, CUT, IN_DOUBT, STILL, TURNING };

// On each beat. The speed, in hundredths of a metre a second, comes in as it was at the last.
News read(uint16_t &speed);

} // namespace wind_voltage
