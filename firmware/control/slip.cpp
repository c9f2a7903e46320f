#include "control/slip.h"

#include <math.h>
#include <stddef.h>
#include <string.h>

#include "base/records.h"
#include "base/retained.h"
#include "control/faults.h"
#include "maths/crc.h"
#include "mount/geometry.h"
#include "sensing/sensors.h"

namespace {

constexpr float MISMATCH_DEG = 3;
constexpr uint8_t MOST_MISMATCHES = 3;

uint8_t mismatches, last_off;
bool today, mending, at_home;

uint16_t crc_between(uint8_t first, uint8_t end) {
    return crc_of(reinterpret_cast<const uint8_t *>(&settings) + first, end - first);
}

} // namespace

void slip::restart() {
    memset(retained.standard, 0xFF, sizeof retained.standard); // all ones is a NaN
}

void slip::take_settings() {
    const uint16_t crc =
        crc_between(offsetof(Settings, base_heading), offsetof(Settings, period_s)) ^
        crc_between(offsetof(Settings, compass_calibrated),
                    offsetof(Settings, magnetic_declination)) ^
        crc_between(offsetof(Settings, compass_gain), offsetof(Settings, standstill_s));
    if (crc != retained.standard_for)
        restart();
    retained.standard_for = crc;
}

OUT_OF_LINE uint8_t slip::check() {
    uint8_t off = 0;
    for (uint8_t i = HEADING; i <= ROLL; ++i) {
        float &standard = retained.standard[i];
        if (isnan(standard))
            standard = readings.attitude[i];
        off = off >> 1 | differ(standard, readings.attitude[i], MISMATCH_DEG) << ROLL;
    }
    last_off = off;
    // The sensors alone never hold an axis, and never keep it homing without pause.
    if (mismatches == MOST_MISMATCHES && !faults::present(Fault::slipped))
        mismatches = 0; // it was cleared
    if (!off || mismatches == MOST_MISMATCHES)
        return 0;
    restart();
    retained.mismatch = off;
    today = true;
    if (++mismatches == MOST_MISMATCHES)
        faults::set(Fault::slipped, true);
    return off;
}

void slip::hour() {
    if (mismatches == MOST_MISMATCHES && last_off >= 1 << PITCH)
        --mismatches;
}

void slip::night() {
    if (!today) {
        mismatches = 0;
        faults::set(Fault::slipped, false);
    } else if (mismatches == MOST_MISMATCHES) {
        --mismatches;
    }
    today = false;
}

bool slip::calls_for_homing(bool parked) {
    if (parked)
        return mending = false;
    if (mending || !retained.mismatch)
        return false;
    return mending = true;
}

bool slip::follow_homing(bool homing) {
    // A run that heals one axis must not make a miscount of the other the standard.
    if (homing && !faults::on_an_axis())
        restart();
    if (!homing && mending)
        retained.mismatch = mending = false;
    return at_home = (homing || (at_home && status.measuring)) && !status.parks;
}
