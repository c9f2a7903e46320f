#include "motion/dc_motor.h"

#include "base/records.h"
#include "motion/reckoning.h"
#include "motion/switches.h"
#include "mount/mount.h"

namespace {

using motion::Drive;
using motion::TICKS_PER_S;

constexpr uint16_t STALL_TICKS = 3 * TICKS_PER_S / 2;
constexpr uint8_t PERCENT_PER_256_TICKS = 103; // of a second
// A contact that chatters must not keep the motor from starting again.
constexpr uint8_t LONGEST_COAST = 200;
// Under this rate a level lasts for 10 ms, so a reed's bounce can be waited out.
constexpr uint8_t SLOW_RATE = 100, BOUNCE_MS = 3;

OUT_OF_LINE void sample_turning(uint8_t axis, motion::Order &order) {
    Drive &drive = order.drive;
    if (mount::lacks_pulses(axis)) {
        bool turns = drive.driven;
        if (!settings.tilt_feedback[axis])
            turns = reckoning::turns(axis, turns);
        if (!turns || (drive.fraction += order.top_rate) < 1000)
            return;
        drive.fraction -= 1000;
    } else if (board::feedback(axis) == drive.level) {
        drive.unlike_ms = 0;
        return;
    } else if (order.top_rate < SLOW_RATE && ++drive.unlike_ms < BOUNCE_MS) {
        return;
    }
    drive.level = !drive.level;
    drive.unlike_ms = 0;
    retained.made[axis] = retained.made[axis] + 1;
}

} // namespace

void dc_motor::sample() {
    for (uint8_t axis = 0; axis < AXES; ++axis) {
        if (retained.count[axis].turning)
            sample_turning(axis, motion::orders[axis]);
    }
}

uint8_t dc_motor::advance(uint8_t axis, motion::Order &order, Retained::Count &count, uint8_t ahead,
                          uint8_t edges) {
    Drive &drive = order.drive;
    drive.quiet_ticks = edges ? 0 : drive.quiet_ticks + 1;
    if (!count.turning && order.run) {
        count.turning = drive.driven = true;
        drive.level = board::feedback(axis);
        drive.quiet_ticks = 0;
    }
    if (drive.driven) {
        ++drive.driven_ticks;
        if (order.run) {
            const bool blocked = switches::blocked(axis, count.rising);
            if (ahead <= drive.coast)
                order.ending = motion::ARRIVED;
            if (blocked ? mount::lacks_pulses(axis) : drive.quiet_ticks > STALL_TICKS)
                order.ending = motion::SILENT;
            order.run = !blocked && order.ending == motion::HALTED;
        }
        if (!order.run)
            drive.quiet_ticks = drive.coast = drive.driven = 0;
    } else if (count.turning) {
        drive.coast += edges;
        if (drive.coast > LONGEST_COAST) {
            drive.coast = count.turning = 0;
            count.trust = LOST;
            order.ending = motion::SILENT; // of no more use than no pulses, and a fault like that
        }
        if (drive.quiet_ticks >= settings.motor_pause_ms / motion::TICK_MS)
            count.turning = false;
    }
    order.turning = count.turning;
    order.allowed = count.counted;
    uint8_t pins = drive.driven ? motion::EITHER_WAY : 0;
    if (count.turning)
        pins |= board::ENABLED | motion::BUSY;
    if (order.run)
        pins |= motion::BUSY;
    return pins;
}

// Heat reaches its limit after the duty's share of 20 minutes, and is gone after the rest of them.
OUT_OF_LINE void dc_motor::second(Drive &drive, int16_t &kept_heat, uint8_t duty) {
    uint16_t ticks;
    {
        NoInterrupts lock;
        ticks = drive.driven_ticks;
        drive.driven_ticks = 0;
    }
    int16_t heat = kept_heat + (uint16_t(ticks * PERCENT_PER_256_TICKS) >> 8) - duty;
    const int16_t limit = 12 * (duty * uint8_t(100 - duty));
    if (heat <= 0 || !limit) {
        heat = drive.hot = 0;
    } else if (heat >= limit) {
        heat = limit;
        drive.hot = true;
    }
    kept_heat = heat;
}
