// From a plan to the axes' goals.
#pragma once
#include "control/plan.h"

namespace aim {

// NIGHT, DAWN or SUN.
extern Plan daylight;
void check_daylight();

// On each pass. It aims the axes that are usable, when there is cause to.
// Without `has_azimuth`, a turntable is aimed as if its base were level.
void follow(Plan plan, bool has_azimuth);
// The settings or the time have changed.
void reconsider();
void second();

} // namespace aim
