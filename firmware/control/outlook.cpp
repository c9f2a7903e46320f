#include "control/outlook.h"

#include <math.h>
#include <stddef.h>
#include <string.h>

#include "base/records.h"
#include "control/axes.h"
#include "control/holds.h"
#include "maths/sun.h"
#include "motion/motion.h"
#include "sensing/timekeeper.h"

namespace {

// The status is packed, so its pairs of angles are reached by their offsets.
OUT_OF_LINE void publish(uint8_t offset, const Angles &angles) {
    memcpy(reinterpret_cast<uint8_t *>(&status) + offset, &angles, sizeof angles);
}

} // namespace

void outlook::update() {
    // All ones is a NaN, which is not sent.
    constexpr uint8_t FIRST = offsetof(Status, sun_azimuth);
    constexpr uint8_t LAST = offsetof(Status, compass_heading);
    memset(reinterpret_cast<uint8_t *>(&status) + FIRST, 0xFF, LAST - FIRST);
    Angles angles;
    status.time = 0;
    if (timekeeper::valid()) {
        status.time = timekeeper::now();
        Vector sky;
        sun::on_sky(sky, status.time);
        angles.azimuth = sky.azimuth();
        angles.elevation = sky.elevation();
        publish(offsetof(Status, hour_angle), angles);
        sun::seen(angles, status.time);
        publish(offsetof(Status, sun_azimuth), angles);
    }
    Pose pose;
    axes::pose(pose);
    bool complete = true;
    for (uint8_t i = 0; i < AXES; ++i) {
        const StowingAxis &axis = axes::at(i);
        status.position[i] = axis.known() ? pose.angle[i] : NAN;
        // One that stows without homing is where the tilt sensor has put it.
        if (!axis.known() && !(axis.stows & axis.seen))
            complete = false;
        status.count[i] = motion::position(i);
    }
    if (complete) {
        geometry::facing(angles, pose);
        publish(offsetof(Status, panel_azimuth), angles);
    }
    status.park_left_s = holds::left_s();
}
