#include "motion/motion.h"

#include <string.h>

#include "maths/counting.h"
#include "maths/crc.h"
#include "motion/dc_motor.h"
#include "motion/stepper.h"
#include "motion/switches.h"
#include "mount/mount.h"

namespace {

volatile bool emergency_seen;
Flag<flags::MOTION_BUSY> busy;

OUT_OF_LINE uint8_t count_steps(Retained::Count &count, uint8_t made) {
    const uint8_t steps = made - count.counted;
    count.counted = made;
    count.position += int8_t(count.rising ? steps : -steps);
    return steps;
}

OUT_OF_LINE void advance(uint8_t axis, uint8_t changed, motion::Order &order,
                         Retained::Count &count) {
    if (changed & switches::BOTH || emergency_seen)
        order.run = false;
    const uint8_t steps = count_steps(count, retained.made[axis]);
    int32_t ahead = order.goal - count.position;
    if (order.run && ahead && !count.turning && !order.ramp.rate) // at rest, it turns to its goal
        count.rising = ahead > 0;
    if (!count.rising)
        ahead = -ahead;
    // Cut off at 0 and 255, which is all that the last steps and a DC motor's coast need.
    const uint8_t close = ahead < 0 ? 0 : ahead > 0xFF ? 0xFF : ahead;

    const bool was_turning = order.turning;
    uint8_t pins = count.turning || mount::has_dc_motor(axis)
                       ? dc_motor::advance(axis, order, count, close, steps)
                       : stepper::advance(axis, order, count, ahead, close);
    pins &= count.rising != settings.reversed[axis] ? ~board::STEP : ~board::DIRECTION;
    if (settings.motor[axis] == Motor::relays)
        pins ^= motion::EITHER_WAY;
    board::set_motor_pins(axis, pins);
    if (pins & motion::BUSY)
        busy = true;
    if (was_turning && !order.turning)
        board::woken = true;
}

OUT_OF_LINE void take_up(Retained::Count &count, uint8_t made) {
    if (count.turning && count.trust == EXACT) // and it has its pause before it starts again
        count.trust = ROUGH;
    count_steps(count, made);
}

OUT_OF_LINE uint16_t counts_crc() { return crc_of(retained.count, sizeof retained.count); }

} // namespace

OUT_OF_LINE void motion::begin() {
    if (retained.mark != RETAINED_MARK || retained.crc != counts_crc())
        memset(static_cast<void *>(&retained), 0, sizeof retained);
    retained.mark = RETAINED_MARK;
    take_up(retained.count[PRIMARY], retained.made[PRIMARY]);
    take_up(retained.count[SECONDARY], retained.made[SECONDARY]);
    switches::begin();
}

OUT_OF_LINE bool motion::tick() {
    uint8_t changed = switches::debounce();
    if (switches::unsteady())
        busy = true;
    if (switches::emergency() && !emergency_seen) {
        emergency_seen = true;
        changed = 0xFF;
    }
    if (changed)
        board::woken = true;
    else if (!busy)
        return false;
    busy = false;
    advance(PRIMARY, changed, orders[PRIMARY], retained.count[PRIMARY]);
    advance(SECONDARY, changed / 4u, orders[SECONDARY], retained.count[SECONDARY]);
    retained.crc = counts_crc();
    return true;
}

void motion::refresh() { busy = true; }

void motion::move(Order &order, int32_t goal, uint16_t top_rate, uint16_t ramp_ms) {
    const uint16_t gain = scaled(top_rate, TICK_MS, ramp_ms);
    NoInterrupts lock;
    order.goal = goal;
    order.top_rate = top_rate;
    order.gain = gain ? gain : 1;
    order.ending = HALTED;
    order.run = true;
    busy = true;
}

OUT_OF_LINE bool motion::rising(uint8_t axis) { return retained.count[axis].rising; }

OUT_OF_LINE int32_t motion::position(uint8_t axis) {
    const Retained::Count &count = retained.count[axis];
    NoInterrupts lock;
    return count.position;
}

void motion::define_position(uint8_t axis, int32_t steps) {
    Retained::Count &count = retained.count[axis];
    NoInterrupts lock;
    count.position = steps;
    busy = true; // for the checksum
}

void motion::set_trust(uint8_t axis, Trust trust) {
    retained.count[axis].trust = trust;
    busy = true;
}

bool motion::emergency() {
    NoInterrupts lock;
    const bool seen = emergency_seen, active = switches::emergency();
    emergency_seen = active;
    return seen || active;
}
