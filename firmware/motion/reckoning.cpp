#include "motion/reckoning.h"

#include <math.h>

#include "base/board.h"
#include "base/records.h"
#include "maths/vector.h"
#include "mount/gearing.h"

namespace {

// Only the difference between this and `ramp_ms` tells, so that setting serves for both.
constexpr uint8_t COAST_MS = 50;

// In 64ths of the stroke.
constexpr uint8_t OVERSHOOT = 16;

struct Lag {
    uint16_t left_ms;
    bool driven;
} lags[AXES];

} // namespace

uint16_t reckoning::falling_rate(uint8_t axis, uint16_t rising_rate) {
    return lroundf(from_hundredths(uint32_t(rising_rate) * settings.fall_percent[axis]));
}

bool reckoning::turns(uint8_t axis, bool driven) {
    Lag &lag = opaque(lags[axis]);
    if (driven != lag.driven) {
        lag.driven = driven;
        lag.left_ms = driven ? settings.ramp_ms[axis] : COAST_MS;
    }
    if (!lag.left_ms)
        return driven;
    --lag.left_ms;
    return !driven;
}

OUT_OF_LINE int32_t reckoning::within_stroke(uint8_t axis, int32_t count) {
    const int32_t low = gearing::end_count(axis, false), high = gearing::end_count(axis, true);
    return count < low ? low : count > high ? high : count;
}

OUT_OF_LINE int32_t reckoning::overshot(uint8_t axis, int32_t goal, int32_t position) {
    int32_t near = gearing::stroke(axis, 1);
    for (uint8_t ends = 2; ends; --ends, near = -near) {
        const int32_t end = within_stroke(axis, goal + near);
        if (end != goal + near)
            return end == position ? end : end + near * OVERSHOOT;
    }
    return goal;
}
