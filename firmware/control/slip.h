// On a fixed site the base does not turn. If the sensors say that it has, steps were lost.
#pragma once
#include <stdint.h>

namespace slip {

// Takes the next reading as the standard, so that a constant error is no slip.
void restart();
// Does so if the base's attitude or the calibration has been changed.
void take_settings();
// After a reading. Returns a bit for each angle of the attitude that is off, and leaves any such
// bits in retained.mismatch.
uint8_t check();
// A tilt that is still wrong earns one more homing run, which iron does not.
void hour();
void night();
// Whether a homing run is to start now. One that is owed waits while the panel is parked.
bool calls_for_homing(bool parked);
// On each pass. Returns whether the primary is to stay on its switch, for the standard to be read
// before any step can have been lost.
bool follow_homing(bool homing);

} // namespace slip
