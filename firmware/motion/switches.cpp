#include "motion/switches.h"

#include "mount/mount.h"

namespace {

uint8_t samples[2];
volatile uint8_t levels, broken[AXES];

} // namespace

void switches::begin() { levels = samples[0] = samples[1] = board::inputs(); }

// An input changes once three samples agree, so nothing under 8 ms counts.
uint8_t switches::debounce() {
    const uint8_t now = board::inputs(), before = levels;
    const uint8_t all = now & samples[0] & samples[1], any = now | samples[0] | samples[1];
    samples[1] = samples[0];
    samples[0] = now;
    const uint8_t after = all | (before & any);
    levels = after;
    return after ^ before;
}

bool switches::unsteady() {
    const uint8_t steady = levels;
    return samples[0] != steady || samples[1] != steady;
}

bool switches::emergency() {
    return bool(levels & board::EMERGENCY_INPUT) == settings.emergency_normally_closed;
}

OUT_OF_LINE uint8_t switches::open(uint8_t axis) {

    if (!mount::has(axis) || settings.actuator[axis])
        return 0;
    uint8_t pins = levels;
    if (axis == SECONDARY)
        pins >>= 2;
    pins = (pins ^ settings.low_switch_inverted[axis] ^
            uint8_t(settings.high_switch_inverted[axis] << 1)) &
           BOTH;
    return settings.switches_swapped[axis] && uint8_t(pins - 1) < 2 ? pins ^ BOTH : pins;
}

OUT_OF_LINE uint8_t switches::tripped(uint8_t axis) { return open(axis) & ~broken[axis]; }

bool switches::blocked(uint8_t axis, bool rising) { return tripped(axis) & end(rising); }

OUT_OF_LINE void switches::ignore(uint8_t axis) { broken[axis] = open(axis); }

OUT_OF_LINE uint8_t switches::ignored(uint8_t axis) { return broken[axis]; }

OUT_OF_LINE bool switches::review(uint8_t axis, uint8_t ends) {
    const uint8_t kept = open(axis) & ends, before = broken[axis];
    broken[axis] = before & kept;
    return before & ~kept;
}
