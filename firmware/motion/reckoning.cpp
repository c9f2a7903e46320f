#include "motion/reckoning.h"

#include "base/records.h"

namespace {

// Only the difference between this and `ramp_ms` tells, so that setting serves for both.
constexpr uint8_t COAST_MS = 50;

struct Lag {
    uint16_t left_ms;
    bool driven;
} lags[AXES];

} // namespace

uint16_t reckoning::falling_rate(uint8_t axis, uint16_t rising_rate) {
    return (uint32_t(rising_rate) * settings.fall_percent[axis] + 50) / 100;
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
