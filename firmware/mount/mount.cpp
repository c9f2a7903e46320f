#include "mount/mount.h"

#include <stdlib.h>

#include "maths/vector.h"

OUT_OF_LINE bool mount::has(uint8_t axis) {
    return settings.mount <= Mount::tip_tilt || axis == (settings.mount == Mount::elevation_only);
}

bool mount::tilts(uint8_t axis) { return has(axis) && (axis == SECONDARY || leans()); }

bool mount::follows_tilt(uint8_t axis) {
    return settings.tilt_feedback[axis] ||
           (is_timed(axis) && !settings.mobile && !has_potentiometer(axis));
}

OUT_OF_LINE bool mount::homes_upward(uint8_t axis) {
    return settings.home_deg[axis] > settings.max_deg[axis];
}

OUT_OF_LINE uint16_t mount::slope() {
    return abs(settings.base_pitch) + uint16_t(abs(settings.base_roll));
}

OUT_OF_LINE float mount::home_angle(uint8_t axis) {
    return from_hundredths(settings.home_deg[axis]);
}

OUT_OF_LINE float mount::held_angle(uint8_t axis) {
    return from_hundredths(settings.held_deg[axis]);
}
