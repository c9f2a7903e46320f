#include "control/recovery.h"

#include "base/records.h"
#include "control/faults.h"
#include "control/holds.h"
#include "maths/vector.h"
#include "motion/motion.h"
#include "motion/switches.h"
#include "sensing/sensors.h"
#include "sensing/wind.h"

namespace {

// Each rest is twice the last, up to 43 minutes; or in a storm, up to four, and 35 s where
// a stalled motor may be getting nearer, or the fault was only a switch's.
constexpr uint8_t FIRST_REST_S = 10, MOST_DOUBLINGS = 8, STORM_REST_S = 240, SHORT_REST_S = 35;
// A motor with no pulses does not show that it is blocked. Once its tries keep failing in a storm,
// it runs for only so long between rests, unless they failed for a switch. A burst that ends early
// is followed by a rest in proportion.
constexpr uint8_t QUICK_TRIES = 3, BURST_S = 24, REST_PER_RUN = 16;
// A DC motor with pulses that runs for so long is turning.
constexpr uint8_t TURNING_S = 4;
// Power cuts may fall on a motor's start by chance, but not so often in a row.
constexpr uint8_t CHANCE_RESTARTS = LEFT_OVER + 1;
// In hundredths of a degree: more than a DC motor coasts once a switch has let go.
constexpr int16_t BACK_TO_A_SWITCH = 200;

} // namespace

bool RecoveringAxis::has_azimuth;

void RecoveringAxis::begin(uint8_t i) {
    const uint8_t restarts = Axis::begin(i);
    if (fault() != Fault::none) // whose healing may not have been stored
        doubt(ROUGH);
    if (restarts > CHANCE_RESTARTS) {
        failures = restarts - CHANCE_RESTARTS;
        fail(Fault::weak_supply);
    }
}

OUT_OF_LINE Fault RecoveringAxis::fault() const { return faults::of_axis(index); }

OUT_OF_LINE void RecoveringAxis::set_fault(Fault new_fault) {
    faults::set_on_axis(index, new_fault);
}

OUT_OF_LINE void RecoveringAxis::fail(Fault cause) {
    abandon();
    doubt(ROUGH);
    if (cause == Fault::wrong_way) {
        // A slip or a loose wire can look like that once, and this fault ends all tries.
        doubt(LOST);
        if (!went_wrong_way)
            cause = Fault::slipped;
        went_wrong_way = true;
    }
    if (fault() != Fault::wrong_way)
        set_fault(cause);
    uint8_t doublings = failures;
    if (doublings > MOST_DOUBLINGS)
        doublings = MOST_DOUBLINGS;
    rest_s = FIRST_REST_S << doublings;
    if (cause == Fault::homing_timeout && doublings == MOST_DOUBLINGS && holds::stowing())
        rest_s = run_s * REST_PER_RUN;
    if (!++failures)
        failures = MOST_DOUBLINGS;
    run_s = has_moved = 0;
}

OUT_OF_LINE bool RecoveringAxis::may_be_at_its_flat_end() const {
    return ends_flat && seen &&
           !differ(angle(), 90, from_hundredths(has_azimuth ? 0 : mount::slope()));
}

OUT_OF_LINE void RecoveringAxis::stall() {
    went_wrong_way = false; // it is held, so what turned it before was not the motor
    if (motion::rising(index) && may_be_at_its_flat_end())
        stay(SHORT_REST_S);
    else
        fail(Fault::stalled);
}

void RecoveringAxis::note_progress() {
    has_moved = true;
    went_wrong_way = false;
    if (holds::stowing())
        hurry();
}

OUT_OF_LINE void RecoveringAxis::clear_fault() {
    hurry();
    went_wrong_way = false;
    set_fault(Fault::none);
}

OUT_OF_LINE void RecoveringAxis::abandon() {
    requested = awaits_reading = false;
    end_homing();
}

OUT_OF_LINE bool RecoveringAxis::waits() const { return rest_s || fault() == Fault::wrong_way; }

OUT_OF_LINE void RecoveringAxis::watch() {
    // A switch that was taken for broken has let go in mid-move, so the axis may truly have been
    // held on it. If so, it is met again on the way back, and is then tested anew.
    if (switches::review(index, switches::BOTH) && moving() && !seen && !tests_a_switch() &&
        settings.commissioned) {
        end_homing();
        run_by(span(motion::rising(index) ? -BACK_TO_A_SWITCH : BACK_TO_A_SWITCH));
    }
    const bool stalled = order->ending == motion::SILENT;
    // With no pulses it may well overshoot onto a switch. One that blocks it shows as a stall.
    const bool tripped = switches::tripped(index), strayed = tripped && known() && !blind;
    if (tripped)
        prefers_far_end = false;
    if (homing() || !settings.commissioned || !(stalled || strayed))
        return;
    // A homing run was cut short on the switch, or a count that has drifted has met the end stop.
    const bool high = stalled ? motion::rising(index) : homes_upward;
    if (!holds::stowing() && known() && stalled == actuator && accept_end(high, seen & stalled)) {
        if (stalled)
            halt();
        if (high == homes_upward)
            requested = true;
    } else if (stalled) {
        stall();
    } else {
        fail(Fault::limit_hit);
    }
}

OUT_OF_LINE bool RecoveringAxis::wants_homing() const {
    return (!known() || requested) && !waits();
}

OUT_OF_LINE void RecoveringAxis::home() {
    if (!homing())
        switches::review(index, 0);
    if (blind) {
        if (!awaits_reading)
            sensors::invalidate(); // the last reading may be the one that failed
        awaits_reading = true;
        if (status.measuring)
            return;
        if (!seen)
            return fail(mount::has_potentiometer(index) ? Fault::potentiometer_broken
                                                        : Fault::tilt_unknown);
        set_trust(EXACT); // witness.h has put it where the sensor says
    } else if (!homing()) {
        if (seen && !(trust && comparable) && status.measuring) // which will bound the search
            return;
        if (trust && switches::blocked(index, !homes_upward)) // which makes the count good
            prefers_far_end = true;
        // The far switch has nothing to tell if a sensor shows that the last run fell short.
        const bool far =
            prefers_far_end && settings.commissioned && !(seen && is_short_of(homes_upward));
        // A wide search runs past a dead switch, so it takes a witness against the count: the
        // compass, if no wrong tilt has misled it; or now and then the far switch, which may itself
        // not be where it is taken to be.
        Search how = went_wrong_way ? HASTY : THOROUGH;
        if (!seen &&
            (retained.mismatch == 1 << HEADING || (far_end_disagreed && failures % 8 == 7)))
            how = WIDE;
        begin_homing(homes_upward != far, how);
    }
    follow_homing();
}

OUT_OF_LINE void RecoveringAxis::follow_homing() {
    const bool was_known = known();
    const Fault found = homing() ? advance_homing() : Fault::none;
    if (found == Fault::slipped) {
        end_homing();
        sensors::invalidate();
        if (was_known)
            faults::record(found, Part(index + 1));
    } else if (found != Fault::none) {
        return fail(found);
    }
    if (homing() || !known())
        return;
    abandon();
    set_fault(Fault::none);
    if (!has_dc_motor) // an actuator homes as well with its leads swapped
        note_progress();
}

// One whose run could raise the panel first waits to hear of the wind, and so does a DC motor,
// which may still be coasting. Any other waits for the tilt sensor, which keeps its search short of
// the hard stop.
bool RecoveringAxis::tend(bool may_move) {
    const bool wants = wants_homing();
    if (wants && may_move &&
        (blind || wind::measured() ||
         (ends_flat && homes_upward && !has_dc_motor && (homing() || !status.measuring))))
        home();
    else if (homing() || !known())
        end_homing();
    return wants_homing();
}

bool RecoveringAxis::obey(bool stopped) {
    if (stopped)
        abandon();
    if (requested)
        home();
    else if (paused && !moving())
        run_on();
    return requested | paused;
}

void RecoveringAxis::second() {
    Axis::second();
    if (rest_s)
        --rest_s;
    const Fault cause = fault();
    if (cause == Fault::weak_supply && !state.restarts[index]) // a start has been outlived
        hurry();
    if (!holds::stowing())
        return;
    // With its pulse wire cut it seems to stall, but each brief try brings it nearer.
    const bool edges_on = cause == Fault::stalled && has_dc_motor && !blind && (seen | ends_flat);
    const bool for_a_switch = cause == Fault::switch_stuck;
    const uint8_t longest_s = edges_on || for_a_switch ? SHORT_REST_S : STORM_REST_S;
    if (rest_s > longest_s)
        rest_s = longest_s;
    if (!order->run)
        return;
    ++run_s;
    if (has_dc_motor && !blind) {
        if (run_s > TURNING_S)
            hurry();
    } else if (failures >= QUICK_TRIES && run_s >= BURST_S && !for_a_switch && !tests_a_switch()) {
        run_s = 0;
        rest_s = STORM_REST_S;
        failures |= MOST_DOUBLINGS; // since the whole tries after the storm call for long rests
        halt();
    }
}

// An obstacle in mid-travel lets every homing run succeed, so only time forgives.
OUT_OF_LINE void RecoveringAxis::hour() {
    if (fault() == Fault::none)
        hurry();
}
