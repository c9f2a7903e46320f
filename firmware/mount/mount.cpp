#include "mount/mount.h"

#include <stdlib.h>

#include "maths/vector.h"

OUT_OF_LINE bool mount::has(uint8_t axis) {
    return settings.mount <= Mount::tip_tilt || axis == (settings.mount == Mount::elevation_only);
}

bool mount::follows_tilt(uint8_t axis) {
    return settings.tilt_feedback[axis] ||
           (is_timed(axis) && !settings.mobile && !has_potentiometer(axis));
}

OUT_OF_LINE bool mount::homes_upward(uint8_t axis) {
    return settings.home_deg[axis] > settings.max_deg[axis];
}

OUT_OF_LINE uint16_t mount::slope() {
    return settings.mobile ? 0 : abs(settings.base_pitch) + uint16_t(abs(settings.base_roll));
}

OUT_OF_LINE bool mount::needs_azimuth_for_level() {
    constexpr uint8_t LEVEL_ENOUGH = 200; // in hundredths of a degree
    return slope() > LEVEL_ENOUGH && settings.mount == Mount::azimuth_elevation;
}

OUT_OF_LINE float mount::home_angle(uint8_t axis) {
    return from_hundredths(settings.home_deg[axis]);
}

OUT_OF_LINE float mount::held_angle(uint8_t axis) {
    return from_hundredths(settings.held_deg[axis]);
}
