#include "control/witness.h"

#include <math.h>
#include <stdlib.h>

#include "base/records.h"
#include "control/faults.h"
#include "control/holds.h"
#include "motion/switches.h"
#include "sensing/potentiometer.h"
#include "sensing/sensors.h"

namespace {

// In tenths of a degree. After a turn of so much, the sensor can tell whether it took place. A
// stowing axis goes by the sensor if its count is off by over the second. A vehicle's own slopes
// call for the third in place of both.
constexpr uint8_t TELLING = 35, AGREES = 15, LENIENT = 120;
// With no end to go by, a vehicle that stands is levelled to within this.
constexpr uint8_t ROCKING = 25;
// A slow motor turns it by more than this, and noise by less.
constexpr uint8_t MOVED = 6;
// A timed axis that was driven by more with no witness may have been blocked for all of it.
constexpr uint8_t STALE = 80;
// In calm weather, no slip undoes a turn as long as this.
constexpr int16_t CONCLUSIVE = 511;

OUT_OF_LINE int16_t tenths(float degrees) { return lroundf(degrees * 10); }

} // namespace

bool WitnessedAxis::has_a_sound_flat_end() const {
    return ends_flat && !(switches::ignored(index) & switches::HIGH_END);
}

// With a dead switch, a standing vehicle's slope is no longer followed.
ALWAYS_INLINE bool WitnessedAxis::levels_a_vehicle() const {
    return modules::have(Module::gps) && fault() == Fault::homing_timeout &&
           status.park_reason == ParkReason::wind;
}

// On a vehicle, such an end is the better witness.
OUT_OF_LINE bool WitnessedAxis::is_heard() const {
    return tilts && !(settings.mobile && (has_a_sound_flat_end() || !holds::stowing()) &&
                      !levels_a_vehicle());
}

OUT_OF_LINE bool WitnessedAxis::awaits_witness() const {
    return status.measuring &&
           ((settings.tilt_calibrated && is_heard()) || mount::has_potentiometer(index));
}

OUT_OF_LINE bool WitnessedAxis::is_fresh() const {
    return was_fresh && uint16_t(tenths(angle()) - counted_then + STALE) <= 2 * STALE;
}

void WitnessedAxis::keep_current() {
    if (homing()) {
        has_homed = true;
        was_fresh = false;
    }
    // With its potentiometer broken an axis waits for that to mend, but in a storm it goes by time.
    const bool led = seen || !holds::stowing();
    if (potentiometer::news(index) && led != blind)
        lead(led);
}

// A stepper, by the readings since its last try, unless they have shown it in its pose: a slip can
// pass for a stall. One with a flat end runs there for proof anyway.
bool WitnessedAxis::seems_held() const {
    return !(has_moved | proof | has_dc_motor | ends_flat) &&
           (prefers_far_end ? is_short_of(homes_upward) : fault() == Fault::stalled);
}

OUT_OF_LINE void WitnessedAxis::suspect_a_slip() {
    if (!contradicted)
        return;
    faults::record(Fault::slipped, Part(index + 1));
    doubt(LOST);
    sensors::invalidate();
}

OUT_OF_LINE void WitnessedAxis::judge() {
    const bool stowing = holds::stowing();
    look();
    // A potentiometer goes first, but in a storm the tilt sensor has the last word on a fixed site.
    const potentiometer::News news = potentiometer::news(index);
    const bool sound = news == potentiometer::SOUND;
    const bool by_tilt =
        is_heard() && sensors::has_tilt && (!news || (stowing && !(sound && settings.mobile)));
    const bool was_seen = seen;
    seen = by_tilt || sound;
    contradicted = false;
    if (homing())
        return;
    if (timed()) {
        lead(news || (seen && !settings.mobile));
        was_fresh = seen || is_fresh();
    }
    if (news == potentiometer::BROKEN && fault() == Fault::none) {
        set_fault(Fault::potentiometer_broken);
        doubt(ROUGH);
    }
    if (!seen) {
        forget_reading();
        if (blind && stowing && !failures && !timed())
            fail(Fault::tilt_unknown);
        else if (blind)
            doubt(ROUGH);
        else if (was_seen && seems_held()) // and only a run to an end can now show that it is free
            doubt(LOST);
        return;
    }
    const float reading = by_tilt ? sensors::tilted.angle[index] : potentiometer::angle(index);
    const int16_t measured = tenths(reading), counted = tenths(angle());
    int16_t driven = counted - counted_then, turned = measured - measured_then;
    if (driven < 0) {
        driven = -driven;
        turned = -turned;
    }
    if (!trust)
        comparable = false;
    const bool compares = comparable;
    // A homing run sets the count anew, and a long one adds up any drift.
    const bool telling = driven > (has_homed ? CONCLUSIVE : settings.mobile ? LENIENT : TELLING);
    if (telling || !compares || has_homed) {
        has_homed = false;
        measured_then = measured;
        counted_then = counted;
        comparable = true;
    }
    bool held = false;
    if (telling && compares) {
        // In calm weather slip.h watches the steppers, and a missing pulse shows a stall.
        if (turned > MOVED) {
            note_progress();
        } else if (-turned > driven >> 1 && (stowing | has_dc_motor)) {
            if (driven > CONCLUSIVE && !stowing)
                went_wrong_way = true;
            fail(Fault::wrong_way);
        } else if (stowing | blind) {
            held = true;
        }
    }
    const uint8_t tolerance = settings.mobile ? (levels_a_vehicle() ? ROCKING : LENIENT)
                              : failures      ? MOVED
                                              : AGREES;
    contradicted = abs(measured - counted) > tolerance;
    if (blind || !trust || (contradicted && (stowing || !known()))) {
        contradicted = false;
        place(reading, blind && known() ? EXACT : ROUGH);
        counted_then += tenths(angle()) - counted; // with its rounding, or that would add up
    }
    if (held) // which depends on where it truly is
        stall();
}
