#include "control/vehicle.h"

#include <math.h>

#include "control/aim.h"
#include "drivers/nmea.h"
#include "maths/counting.h"
#include "mount/geometry.h"
#include "sensing/sensors.h"
#include "sensing/timekeeper.h"
#include "storage/settings.h"
#include "storage/state.h"

namespace {

constexpr uint8_t TRAVELLING = 100, AT_REST = 30; // in 0.1 km/h
constexpr uint8_t FIX_LASTS_S = 4, LOST_AFTER_S = 20, REPORT_LASTS_S = 255;
// A standing receiver shows a walking pace now and then, for up to so many fixes in a row.
constexpr uint8_t JITTER_FIXES = 3;
constexpr uint16_t DEAD_BAND = 120, RESTING_BAND = 500; // in hundredths of a degree
// A slope that a slip has made up goes round with the turntable, which would follow it all night.
constexpr uint8_t RESTLESS_TILTS = 3;
constexpr uint8_t WEAK_FIELD = 140; // in tenths of a µT
// In 0.00001° of a great circle: 500 m and 50 km.
constexpr uint16_t ELSEWHERE = 450, FAR = 45000;

nmea::Fix heard;
Site last_site;
uint32_t last_time;
uint16_t still_s;
uint8_t fix_left_s, located_s, vouched_s, crawling, tilts_tonight;

OUT_OF_LINE bool apart(const Site &from, uint16_t distance) {
    const Site &here = heard.site;
    const float east = wrapped(site_degrees(here.longitude - from.longitude));
    return hypotenuse(site_degrees(here.latitude - from.latitude),
                      east * cosine(site_degrees(here.latitude))) > site_degrees(distance);
}

// Returns whether the base has tilted, and not only turned.
OUT_OF_LINE bool take_attitude(uint16_t dead_band) {
    uint8_t turned = 0;
    for (uint8_t i = HEADING; i <= ROLL; ++i)
        turned = turned << 1 |
                 differ(readings.attitude[i], geometry::base.angle[i], from_hundredths(dead_band));
    if (!turned)
        return false;
    for (uint8_t i = HEADING; i <= ROLL; ++i) {
        if (!isnan(readings.attitude[i]))
            configuration::take_base_angle(i, lroundf(readings.attitude[i] * 100));
    }
    aim::reconsider();
    return turned & 3;
}

// The position that was heard has held for so long, if the speed is that of rest.
OUT_OF_LINE void take_fix(uint16_t for_s) {
    const bool moved = apart(last_site, ELSEWHERE); // as through a tunnel
    last_site = heard.site;
    const uint16_t speed = heard.speed;
    if (!settings.mobile)
        return;
    if (speed > TRAVELLING)
        state.under_way = true;
    if (state.under_way) {
        if (speed <= AT_REST)
            crawling = 0;
        else if (++crawling > JITTER_FIXES || speed > TRAVELLING)
            crawling = JITTER_FIXES + 1;
        still_s = moved || crawling > JITTER_FIXES ? 0 : still_s + for_s;
        if (still_s < settings.standstill_s)
            return;
        state.under_way = false;
    } else if (!apart(site_of(settings), ELSEWHERE)) {
        return;
    }
    configuration::take_site(heard.site, apart(configuration::stored_site, FAR));
    aim::reconsider();
}

} // namespace

void vehicle::run() {
    const nmea::News news = nmea::take(heard);
    if (news)
        status.gps = true;
    if (news >= nmea::PLACE) {
        site_of(readings) = heard.site;
        fix_left_s = FIX_LASTS_S;
    }
    if (news == nmea::FIX) {
        // A receiver may give several fixes a second. One that repeats its time is stuck, and a
        // lone sentence from another time is not believed.
        const uint32_t later_s = heard.time - last_time;
        last_time = heard.time;
        if (later_s)
            located_s = LOST_AFTER_S;
        if (later_s <= LOST_AFTER_S) {
            const bool next_second = uint8_t(later_s) == 1;
            if (next_second)
                timekeeper::offer(heard.time);
            take_fix(next_second);
        }
    }
    status.gps_fix = fix_left_s;
    status.gps_garbled = !status.gps && nmea::has_babbled();
    state.under_way &= settings.mobile;
    // Without a fix, a receiver cannot say that the vehicle stands.
    const bool under_way =
        state.under_way || (settings.mobile && status.gps && !located_s && !vouched_s);
    if (status.under_way && !under_way) // all that time no reading has been taken
        take_attitude(0);
    status.under_way = under_way;
}

void vehicle::second() {
    count_down(fix_left_s);
    count_down(located_s);
    count_down(vouched_s);
}

void vehicle::take_report(const Site &site, uint16_t speed, uint16_t for_s) {
    vouched_s = REPORT_LASTS_S;
    if (!located_s)
        crawling = JITTER_FIXES; // the host has seen to that
    heard.site = site;
    heard.speed = speed;
    take_fix(located_s ? 0 : for_s);
}

vehicle::Tilt vehicle::follow() {
    const bool aiming = status.mode == Mode::tracking || status.mode == Mode::manual;
    const bool noisy = settings.field_horizontal_ut < WEAK_FIELD;
    if (aiming)
        tilts_tonight = 0;
    if (!take_attitude(!aiming ? RESTING_BAND : noisy ? 2 * DEAD_BAND : DEAD_BAND))
        return STEADY;
    return status.mode == Mode::night && ++tilts_tonight == RESTLESS_TILTS ? RESTLESS : CHANGED;
}
