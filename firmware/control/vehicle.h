// The GPS receiver, and a tracker that travels: flat on the road, and on the sun where it stops.
#pragma once
#include "base/site.h"

namespace vehicle {

// Takes what the receiver has said.
void run();
void second();
// A position from the host. It has held for so long, if the speed is that of rest.
void take_report(const Site &site, uint16_t speed, uint16_t for_s);
// A tilt that keeps changing at night may be no slope at all, but a slip.
enum Tilt : uint8_t { STEADY, CHANGED, RESTLESS };
// After a reading at a standstill: takes the base's attitude from it.
Tilt follow();

} // namespace vehicle
