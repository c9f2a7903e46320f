#include "sensing/potentiometer.h"

#include <math.h>

#include "base/pin_use.h"
#include "drivers/analog.h"
#include "mount/gearing.h"
#include "mount/mount.h"

namespace {

// The resistors at the ends of its track keep a sound one this far from either rail.
constexpr uint16_t MARGIN_MV = 100, SUPPLY_MV = 5000;

using potentiometer::News;

News found[AXES];
Pose angles;

OUT_OF_LINE News read_one(uint8_t axis, float &angle) {
    const uint8_t pin = pin_use::of_axis(axis);
    if (pin == pin_use::NO_PIN)
        return News::NOT_FITTED;
    const uint16_t reading_mv = analog::millivolts(pin, analog::STEADY);
    if (reading_mv < MARGIN_MV || reading_mv > SUPPLY_MV - MARGIN_MV)
        return News::BROKEN;
    const float share = analog::share(pin, reading_mv);
    const int32_t far = gearing::end_count(axis, !mount::homes_upward(axis));
    if (settings.actuator[axis] && settings.use[pin] < PinUse::primary_hinge) {
        angle = gearing::angle_at(axis, lroundf(share * far));
    } else {
        const float home = mount::home_angle(axis);
        angle = home + share * (gearing::angle_at(axis, far) - home);
    }
    return News::SOUND;
}

} // namespace

void potentiometer::read(Pose &pose) {
    found[PRIMARY] = read_one(PRIMARY, pose.angle[PRIMARY]);
    found[SECONDARY] = read_one(SECONDARY, pose.angle[SECONDARY]);
    angles = pose;
}

News potentiometer::news(uint8_t axis) { return found[axis]; }

float potentiometer::angle(uint8_t axis) { return angles.angle[axis]; }
