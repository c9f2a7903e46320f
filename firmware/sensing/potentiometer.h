// A potentiometer as the witness of an axis's angle.
#pragma once
#include "mount/geometry.h"

namespace potentiometer {

enum News : uint8_t { NOT_FITTED, BROKEN, SOUND };

// Reads both axes, and puts the angle of each sound one into the pose.
void read(Pose &pose);
// What that found.
News news(uint8_t axis);
float angle(uint8_t axis);

} // namespace potentiometer
