#include "control/axes.h"

StowingAxis axes::both[AXES];

OUT_OF_LINE StowingAxis &axes::at(uint8_t i) { return i ? secondary : primary; }

OUT_OF_LINE bool axes::pose(Pose &into) {
    into.angle[PRIMARY] = primary.angle();
    into.angle[SECONDARY] = secondary.angle();
    return primary.trust & secondary.trust & EXACT;
}

OUT_OF_LINE void axes::request_homing(TrackedAxes which) {
    primary.request_homing(!(uint8_t(which) & geometry::HOLD_PRIMARY));
    secondary.request_homing(!(uint8_t(which) & geometry::HOLD_SECONDARY));
}
