// What the main loop wants of each motor, as the interrupts see it.
#pragma once
#include "base/retained.h"

namespace motion {

constexpr uint8_t TICK_MS = 4;
constexpr uint8_t TICKS_PER_S = 1000 / TICK_MS;

// Why the last run ended.
enum Ending : uint8_t { HALTED, ARRIVED, SILENT };

// What stepper.cpp keeps of a motor.
struct Ramp {
    uint16_t rate;   // 0 at rest
    uint16_t gain;   // of rate in a tick
    int32_t braking; // the way needed to stop, in 1/TICKS_PER_S steps
    uint8_t waking;
    uint8_t settling;
};

// What dc_motor.cpp does.
struct Drive {
    uint16_t quiet_ticks;
    uint16_t fraction; // of an edge that is made up, where there is no feedback
    uint16_t driven_ticks;
    uint8_t coast; // the edges that came after the power was last cut
    uint8_t unlike_ms;
    bool driven, level;
    bool hot; // it has run for as long as its duty allows, and has not yet cooled
};

// What the main loop wants of a motor, and what has come of it.
struct Order {
    int32_t goal;
    uint16_t top_rate;
    uint16_t gain; // of a stepper's rate in a tick
    volatile bool run;
    volatile bool turning; // it has not come to rest, or its last step is yet to be counted
    volatile Ending ending;
    volatile uint8_t allowed; // the step interrupt may go on until `made` is this
    // These lie here so that one pointer reaches them too.
    Ramp ramp;
    Drive drive;
};

extern Order orders[AXES];

// Either kind of motor answers each tick with its board::set_motor_pins(). Of DIRECTION and STEP,
// only the one for the way that it goes is then set.
constexpr uint8_t EITHER_WAY = board::DIRECTION | board::STEP;
constexpr uint8_t BUSY = 0x80; // it needs the next tick too

// From the step interrupt: whether to pulse.
ALWAYS_INLINE bool take_step(uint8_t axis) {
    const uint8_t made = retained.made[axis];
    if (int8_t(orders[axis].allowed - made) <= 0)
        return false;
    retained.made[axis] = made + 1;
    return true;
}

} // namespace motion
