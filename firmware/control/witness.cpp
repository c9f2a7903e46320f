#include "control/witness.h"

#include <math.h>
#include <stdlib.h>

#include "base/records.h"
#include "control/holds.h"
#include "sensing/potentiometer.h"
#include "sensing/sensors.h"

namespace {

// In tenths of a degree. After a turn of so much, the sensor can tell whether it took place. A
// stowing axis goes by the sensor if its count is off by over the second. A vehicle's own slopes
// call for the third in place of both.
constexpr uint8_t TELLING = 25, AGREES = 15, LENIENT = 120;
// A base that slopes more than its settings say must not send it to its switch again and again.
constexpr uint8_t AT_AN_END = 40;
// A slow motor turns it by more than this, and noise by less.
constexpr uint8_t MOVED = 6;
// A timed axis that was driven by more with no witness may have been blocked for all of it.
constexpr uint8_t STALE = 80;
// In calm weather, no slip undoes a turn as long as this.
constexpr int16_t CONCLUSIVE = 511;

OUT_OF_LINE int16_t tenths(float degrees) { return lroundf(degrees * 10); }

} // namespace

// On a vehicle, a switch at the flat end is the better witness.
OUT_OF_LINE bool WitnessedAxis::is_heard() const {
    return tilts && !(settings.mobile && (ends_flat || !holds::stowing()));
}

bool WitnessedAxis::awaits_witness() const {
    return status.measuring &&
           ((settings.tilt_calibrated && is_heard()) || mount::has_potentiometer(index));
}

OUT_OF_LINE bool WitnessedAxis::is_fresh() const {
    return was_fresh && uint16_t(tenths(angle()) - counted_then + STALE) <= 2 * STALE;
}

OUT_OF_LINE void WitnessedAxis::judge() {
    const bool stowing = holds::stowing();
    look();
    // A potentiometer goes first, but in a storm the tilt sensor has the last word on a fixed site.
    const potentiometer::News news = potentiometer::news(index);
    const bool sound = news == potentiometer::SOUND;
    const bool by_tilt =
        is_heard() && sensors::has_tilt && (!news || (stowing && !(sound && settings.mobile)));
    seen = by_tilt || sound;
    if (homing())
        return;
    if (timed()) {
        blind = news || (seen && !settings.mobile);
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
        return;
    }
    const float reading = by_tilt ? sensors::tilted.angle[index] : potentiometer::angle(index);
    const int16_t measured = tenths(reading), counted = tenths(angle());
    int16_t driven = counted - counted_then, turned = measured - measured_then;
    if (driven < 0) {
        driven = -driven;
        turned = -turned;
    }
    const bool compares = comparable && trust;
    const bool telling = driven > (settings.mobile ? LENIENT : TELLING);
    if (telling || !compares) {
        measured_then = measured;
        counted_then = counted;
        comparable = true;
    }
    if (telling && compares) {
        // In calm weather slip.h watches the steppers, and a missing pulse shows a stall.
        if (turned > MOVED) {
            note_progress();
        } else if (-turned > driven >> 1 && (stowing | has_dc_motor)) {
            went_wrong_way |= driven > CONCLUSIVE && !stowing;
            fail(Fault::wrong_way);
        } else if (stowing | blind) {
            fail(Fault::stalled);
        }
    }
    const uint8_t tolerance = settings.mobile ? LENIENT : proof == MET_AN_END ? AT_AN_END : AGREES;
    const int16_t error = measured - counted;
    if (blind || !trust || (stowing && abs(error) > tolerance)) {
        counted_then += error;
        place(reading, blind && known() ? EXACT : ROUGH);
    }
}
