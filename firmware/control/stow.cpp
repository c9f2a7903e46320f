#include "control/stow.h"

#include <math.h>

#include "base/records.h"
#include "control/holds.h"
#include "maths/counting.h"
#include "motion/motion.h"
#include "motion/switches.h"
#include "mount/gearing.h"
#include "sensing/sensors.h"
#include "sensing/wind.h"
#include "storage/journal.h"
#include "storage/settings.h"
#include "storage/state.h"

namespace {

// State::rested_at is the angle plus this: in degrees, or for an upright axis in twos of them.
constexpr uint8_t ZERO = 127;
// An actuator that keeps stalling may be at its end stop, with a count that has drifted.
constexpr uint8_t STALLS_BEFORE_DOUBT = 2, BACKS_OFF_EVERY = 8;
// In hundredths of a degree.
// The second is over half of what a motor runs before it is found to have no pulses.
constexpr uint8_t NEAR_ENOUGH = 150, WORTH_NO_MORE_TRIES = 240;
// Under a tenth of the time, and within the five minutes of the promise.
constexpr uint8_t PRESS_EVERY_S = 250, PRESS_S = 22;

bool on_a_vehicle() { return modules::have(Module::gps) && settings.mobile; }

bool pose_needs_azimuth() {
    return settings.park_azimuth[uint8_t(status.park_reason) - 1] >= 0 ||
           mount::needs_azimuth_for_level();
}

} // namespace

bool StowingAxis::has_rested() const { return state.rested_at[index] != NOWHERE; }

OUT_OF_LINE bool StowingAxis::awaits_the_wind() const { return !wind::measured() && has_rested(); }

OUT_OF_LINE void StowingAxis::begin(uint8_t i) {
    RecoveringAxis::begin(i);
    if (!has_rested()) {
        if (fault() != Fault::none && !failures) // so that a restart does not end a warning
            failures = 1;
        return;
    }
    proof = RESTED;
    const int16_t stored = state.rested_at[index] - ZERO;
    if (!trust)
        place(tilts ? stored : stored + stored, ROUGH);
}

OUT_OF_LINE void StowingAxis::remember(bool rests_safely) {
    uint16_t code = NOWHERE;
    if (trust && !moving() && !homing()) {
        if (!rests_safely || !usable || has_rested() || allowance::state <= 0)
            return;
        if (reckons() && ends_flat && !holds::stowing()) // a run to that end will do better
            return;
        code = (int16_t(lroundf(angle())) >> !tilts) + ZERO;
    }
    if (code >> 8)
        code = NOWHERE;
    state.rested_at[index] = code;
}

OUT_OF_LINE void StowingAxis::second() {
    RecoveringAxis::second();
    if (modules::have(Module::timed_drives))
        count_down(press_in_s);
}

OUT_OF_LINE void StowingAxis::begin_stow() {
    prove_again();
    // A run to an end stop would raise the panel, which so good a count is not worth.
    if (timed() && (has_rested() || (is_fresh() && !ends_flat)))
        proof = RESTED;
    sensors::invalidate(); // since the last reading it may have slipped, or a sensor have mended
    // A restart by a weak supply must not look like a new storm. A gust's hold outlasts it.
    if (wind::measured() || status.windy) {
        hurry();
        forget_restarts();
    }
    look();
    if (homing() && !(ends_flat && upward) && !tests_a_switch())
        end_homing();
}

OUT_OF_LINE bool StowingAxis::prepare(bool stopped, bool other_homing) {
    watch();
    keep_current();
    stows = usable = false;
    if (!settings.commissioned)
        return obey(stopped);
    bool busy = false;
    if (stopped)
        end_homing();
    if (!holds::stowing())
        busy = tend(!(stopped | other_homing | awaits_the_wind()));
    else if (tilts || (fitted && pose_needs_azimuth()))
        stows = true;
    else
        tend(false);
    if (!homing())
        usable = stows ? bool(trust) : known() && !busy;
    return busy;
}

// Whether the count may be wrong unnoticed, and a run to the flat end can tell at no risk. A
// reckoning may be wrong by any amount, since nothing shows a timed actuator to have been blocked:
// so it goes by an end stop even if that is not flat.
OUT_OF_LINE bool StowingAxis::wants_proof(bool arrived) const {
    if (timed() && actuator)
        return !seen && !proof;

    // One that has rested away from that end, as on a slope, is not moved to make sure, unless its
    // slope is a vehicle's, which may be a slip. After a time-out the switch is taken for dead,
    // if the far one has borne the count out.
    return has_a_sound_flat_end() && !seen && !proof &&
           (on_a_vehicle() || !has_rested() || is_at_its_flat_end()) &&
           (arrived || (actuator && failures >= STALLS_BEFORE_DOUBT)) &&
           (far_end_disagreed || fault() != Fault::homing_timeout);
}

// With both switches quiet, a run away from flat is worth it only if nothing else knows the angle.
bool StowingAxis::has_no_cause_to_home() const {
    if (ends_flat && upward)
        return false;
    if (!ends_flat && !trust)
        return seen;
    // One that began at a switch goes on while that may be met again. If not, it was a loose wire.
    return !actuator && has_left_its_switch();
}

bool StowingAxis::has_arrived(uint8_t tripped, bool may_move) const {
    const int8_t way = heading();
    // On a slope, level may lie beyond the flat switch until the turntable has found its way.
    if (!way || (way > 0 && tripped == switches::HIGH_END &&
                 ((seen && proof == MET_AN_END) || may_be_at_its_flat_end())))
        return true;
    // The last degree is not worth a start that may go wrong.
    uint8_t spared = 0;
    if (failures || !may_move)
        spared = WORTH_NO_MORE_TRIES;
    else if (fault() != Fault::none || has_rested() || (proof && has_dc_motor))
        spared = NEAR_ENOUGH;
    return is_within(spared);
}

bool StowingAxis::stow(bool may_move) {
    if (waits())
        may_move = false;
    if (homing() && has_no_cause_to_home() && !switches::open(index))
        end_homing();
    if (homing()) {
        if (may_move) {
            const bool tested = tests_a_switch();
            follow_homing();
            if (waits()) {
                // With its pulse wire cut, each new test would take it further from flat.
                if (tested && ends_flat && is_within(WORTH_NO_MORE_TRIES))
                    switches::ignore(index);
            } else if (!homing() && trust) {
                proof = Proof(RESTED + ends_flat);
                hurry();
            }
        }
        return false;
    }
    if (moving())
        return false;
    // Nothing shows whether a timed actuator was blocked on its way. If its pose is at its flat end
    // stop, it does no harm to drive it there again and again.
    if (reckons() && may_move && !press_in_s && is_at_its_flat_end()) {
        run_by(configuration::top_rate(settings, index) * PRESS_S);
        if (!paused)
            press_in_s = PRESS_EVERY_S;
        return false;
    }
    // A slip that the end has just shown may have passed for the vehicle's slope.
    if (on_a_vehicle() && proof == MET_AN_END && status.measuring && !status.under_way &&
        is_at_its_flat_end())
        return false;
    const bool awaited = awaits_witness();
    // While the other axis moves, there is no news that could be cause to leave its pose.
    if (awaited && has_rested() && seen && proof)
        return true;
    // A switch whose test keeps failing must not lead it away from where a sensor shows its pose,
    // unless that reading may be off by the slope.
    if (seen && failures > 1 && !may_be_at_its_flat_end())
        switches::ignore(index);
    const uint8_t tripped = switches::tripped(index);
    const bool arrived = has_arrived(tripped, may_move);
    bool high = tripped >= switches::HIGH_END;
    // A switch that lets go is a better witness than the count, and one that does not is broken.
    // One that trips just as the count arrives may be a steep end, met with a wrong count.
    if (!trust || !tripped || (arrived && (ends_flat || seen || has_rested()))) {
        if (trust && !wants_proof(arrived)) {
            if (arrived) {
                if (awaited)
                    return false;
                if (seen && !proof) // and it need not be proved again if the sensor falls silent
                    proof = RESTED;
                // One with no pulses and no reading has only been timed.
                return !blind || seen || timed() || has_rested();
            }
            // Until it has been seen to go the right way, it stops early for the sensor.
            if (may_move)
                pursue(seen && !known() && !has_moved);
            return false;
        }
        if (!tripped)
            high = homes_upward ^ prefers_far_end;
        high |= ends_flat;
        if (timed() && trust && !ends_flat)
            high = !signbit(angle());
        if (switches::ignored(index) & switches::end(high))
            high = !high;
    }
    // With its pulse wire cut, an actuator gets no nearer if it backs off at each try.
    const bool presses = ends_flat && failures > STALLS_BEFORE_DOUBT && failures % BACKS_OFF_EVERY;
    if (may_move && !awaited)
        begin_homing(high, presses ? PRESSING : HASTY);
    return false;
}
