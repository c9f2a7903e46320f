#include "motion/stepper.h"

#include "base/records.h"
#include "motion/switches.h"

namespace {

using motion::Ramp;
using motion::TICKS_PER_S;

constexpr uint8_t SETTLE_TICKS = 25; // a driver stays on until the rotor has stopped ringing
// Two ticks after a halt, the last step has been counted.
constexpr uint8_t AT_REST = SETTLE_TICKS - 2;
constexpr uint8_t MOST_STEPS_PER_TICK = 120;

// Sets the rate for the next tick, and returns how many steps may be made in it.
uint8_t ramp(Ramp &motor, int32_t ahead, uint8_t close, uint16_t top_rate) {
    const uint16_t rate = motor.rate, faster = rate + motor.gain;
    // What it has to spare after one more tick at this rate.
    const int32_t spare = ahead * TICKS_PER_S - motor.braking - rate;
    if (spare <= 0) {
        if (rate > board::LEAST_STEP_RATE) {
            motor.braking -= rate;
            motor.rate = rate - motor.gain;
            // A goal that was changed to one too near to stop at is passed, and returned to.
            if (spare + rate + rate < -2 * TICKS_PER_S)
                return MOST_STEPS_PER_TICK;
        }
    } else if (faster <= top_rate && spare > faster) {
        motor.braking += faster;
        motor.rate = faster;
    }
    return close < MOST_STEPS_PER_TICK ? close : MOST_STEPS_PER_TICK;
}

} // namespace

OUT_OF_LINE uint8_t stepper::advance(uint8_t axis, motion::Order &order, Retained::Count &count,
                                     int32_t ahead, uint8_t close) {
    Ramp &motor = order.ramp;
    uint8_t steps = 0;
    if (order.run) {
        if (!motor.settling)
            motor.waking = settings.driver_wake_ms / motion::TICK_MS;
        motor.settling = SETTLE_TICKS;
        if (motor.waking) {
            --motor.waking;
        } else if (!ahead && !motor.rate) {
            order.run = false;
            order.ending = motion::ARRIVED;
        } else if (!motor.rate) {
            motor.rate = board::LEAST_STEP_RATE; // DIR gets this tick to settle
            motor.gain = order.gain;
            motor.braking = 0;
        } else if (switches::blocked(axis, count.rising)) {
            order.run = false;
        } else {
            steps = ramp(motor, ahead, close, order.top_rate);
            if (!steps)
                motor.rate = 0;
        }
    } else if (motor.settling) {
        --motor.settling;
    }
    if (!order.run)
        motor.rate = 0;
    order.turning = motor.settling > AT_REST;
    order.allowed = count.counted + steps;
    board::set_step_rate(axis, steps ? motor.rate : 0);
    // DIR rests low, or a DC motor that was taken for a stepper would run on.
    if (motor.settling)
        return board::DIRECTION | board::ENABLED | motion::BUSY;
    return settings.holding[axis] ? board::ENABLED : 0;
}
