#include "motion/homing.h"

#include "base/records.h"
#include "maths/counting.h"
#include "motion/switches.h"
#include "mount/gearing.h"

namespace {

// In hundredths of a degree. A narrow search ends short of a hard stop 3° beyond the switch.
constexpr int16_t NARROW_SEARCH = 200, WIDE_SEARCH = 4500, BEYOND_TRAVEL = 2000;
constexpr int16_t RELEASE_WITHIN = 500;
// A shorter run may hardly start the motor, and would yet pass for proof of a sound supply.
constexpr int16_t LEAST_RUN = 50;
// In tenths of a degree. A count that drifts does so over a whole stroke out and back too.
constexpr uint8_t SLIP = 10, SAME_END = 20, DRIFTED_END = 40, SAME_END_AFTER_A_STROKE = 120;
constexpr uint8_t AT_THE_END = 35, BEYOND_A_TEST = 60, WATCHED_END = 250;
// In 64ths of an actuator's stroke. The long one leaves room for a count that falls short.
constexpr uint8_t SHORT_PROOF = 2, WHOLE_PROOF = 58;

} // namespace

int32_t HomingAxis::end_count(bool high) const { return gearing::end_count(index, high); }

OUT_OF_LINE bool HomingAxis::near(int32_t count, uint8_t tenths) const {
    return magnitude(reached() - count) < span(tenths * 10);
}

bool HomingAxis::has_left_its_switch() const { return !near(expected, BEYOND_A_TEST); }

OUT_OF_LINE bool HomingAxis::is_at_its_flat_end() const {
    return ends_flat && near(end_count(true), AT_THE_END);
}

OUT_OF_LINE bool HomingAxis::is_short_of(bool high_end) const {
    return (reached() < end_count(high_end)) == high_end;
}

bool HomingAxis::accept_end(bool high, bool watched) {
    const int32_t end = end_count(high);
    if (!near(end, watched ? WATCHED_END : DRIFTED_END))
        return false;
    if (high != homes_upward)
        define(end, EXACT);
    return true;
}

OUT_OF_LINE Fault HomingAxis::go(Phase next, bool way, int32_t steps) {
    if (steps < span(LEAST_RUN)) // it is already where a search would end
        return miss();
    phase = next;
    rising = way;
    creeping = next == RELEASING && !has_dc_motor;
    run_by(way ? steps : -steps);
    return Fault::none;
}

OUT_OF_LINE Fault HomingAxis::step(Phase next, bool way) {
    return go(next, way, span(RELEASE_WITHIN));
}

OUT_OF_LINE Fault HomingAxis::seek() {
    // An actuator's end stops do it no harm, and with no pulses only its running time shows them.
    const bool by_count = trust && !actuator;
    int32_t steps = end_count(upward) - (by_count ? reached() : end_count(!upward));
    if (!upward)
        steps = -steps;
    // Where pulses drift, a count over the whole travel may run a quarter ahead.
    const bool by_pulses = has_dc_motor && !blind && !by_count;
    return go(SEEKING, upward,
              steps + (actuator    ? steps >> timed()
                       : by_pulses ? steps >> 2
                                   : span(!by_count        ? BEYOND_TRAVEL
                                          : search == WIDE ? WIDE_SEARCH
                                                           : NARROW_SEARCH)));
}

Fault HomingAxis::touch() {
    const bool again = near(expected, leeway);
    leeway = SAME_END;
    expected = reached();
    if (!actuator)
        return step(again ? RELEASING : LEAVING, !upward);
    if (again)
        return finish();
    if (search == PRESSING)
        return Fault::stalled;
    uint8_t parts = SHORT_PROOF;
    if (search && trust) {
        parts = WHOLE_PROOF;
        leeway = SAME_END_AFTER_A_STROKE;
    }
    return go(LEAVING, !upward, magnitude(gearing::stroke(index, parts)));
}

OUT_OF_LINE Fault HomingAxis::finish() {
    // A DC motor has run on from where its switch let go.
    const int16_t coast = timed() && actuator ? 0 : order->drive.coast;
    const int32_t here = end_count(upward) + (rising ? coast : -coast);
    const bool home = upward == homes_upward;
    Fault fault = Fault::none;
    if (!near(here, home ? SLIP : SAME_END)) {
        far_end_disagreed = true;
        if (home && known() && !timed())
            fault = Fault::slipped;
    }
    if (home)
        far_end_disagreed = false;
    // Beside a broken wire it has not healed, although it has its count.
    define(here, (home || timed()) && !(blind | switches::ignored(index)) ? EXACT : ROUGH);
    end_homing();
    prefers_far_end = false;
    from_far_end = !home;
    just_homed = home;
    return fault;
}

// Either the count is wrong or the switch is dead, and the other switch can tell which.
OUT_OF_LINE Fault HomingAxis::miss() {
    // A sensor gives each search a count, so with one it is the second miss that is a failure.
    const bool again = seen & prefers_far_end;
    if (actuator) {
        if (blind || timed())
            return finish();
    } else {
        prefers_far_end = upward == homes_upward;
    }
    Fault fault = Fault::homing_timeout;
    if (!from_far_end) {
        if (trust && !again && !actuator && settings.commissioned)
            fault = Fault::slipped;
        doubt(LOST);
    }
    from_far_end = false;
    return fault;
}

OUT_OF_LINE Fault HomingAxis::advance_homing() {
    if (moving())
        return Fault::none;
    const uint8_t tripped = switches::tripped(index), ahead = switches::end(upward);
    const motion::Ending ending = order->ending;
    Phase probe = IDLE;
    const bool untested = phase == STARTING || (phase == SEEKING && tripped == ahead);
    // A switch that is tripped while a sensor shows the axis at the other end needs no test, for
    // which there is no room.
    if (tripped == switches::BOTH ||
        (tripped && untested && seen &&
         near(end_count(tripped & switches::LOW_END), BEYOND_A_TEST))) {
        switches::ignore(index);
        if (phase == STARTING || phase == RELEASING || tripped != switches::BOTH)
            return Fault::switch_stuck;
        probe = RETURNING;
    } else if (phase <= SEEKING) {
        if (tripped == ahead || (actuator && ending == motion::SILENT))
            return touch();
        // If it is still beyond the switch behind it, that one was dead and has mended.
        if (phase == STARTING || (tripped && trust && !is_short_of(!upward))) {
            if (switches::ignored(index) & ahead)
                return Fault::switch_stuck;
            return tripped ? step(LEAVING, upward) : seek();
        }
        if (tripped) // its wire has broken, or the motor runs backwards and has met it
            probe = RETRACING;
        else if (ending == motion::ARRIVED)
            return miss();
    } else if (phase >= RETURNING) {
        if (phase == RETRACING && !switches::ignored(index))
            return Fault::wrong_way;
        if (ending == motion::ARRIVED || tripped)
            return Fault::switch_stuck;
    } else if (actuator ? ending == motion::ARRIVED : !tripped) {
        return phase == RELEASING ? finish() : seek();
    } else if (ending == motion::ARRIVED || switches::blocked(index, rising)) {
        probe = RETURNING; // it has not let go, or the other one's wire has broken meanwhile
    }
    if (probe) {
        if (!settings.commissioned) // and the wizard finds out why
            return Fault::switch_stuck;
        switches::ignore(index);
        if (blind) // its step may have fallen short, and the way back may lead into the hard stop
            return Fault::switch_stuck;
        return step(probe, !rising);
    }
    if (ending == motion::SILENT) {
        if (trust == LOST && !actuator) // it may be at the hard stop behind a dead switch
            prefers_far_end = upward == homes_upward;
        return Fault::stalled;
    }
    run_on();
    return Fault::none;
}

OUT_OF_LINE void HomingAxis::begin_homing(bool to_high_end, Search how) {
    upward = to_high_end;
    search = how;
    halt();
    phase = STARTING;
    leeway = trust ? SAME_END : 0;
    expected = end_count(upward);
}

void HomingAxis::end_homing() {
    halt();
    phase = IDLE;
    creeping = false;
}
