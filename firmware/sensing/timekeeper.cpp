#include "sensing/timekeeper.h"

#include "base/records.h"
#include "drivers/i2c.h"
#include "drivers/rtc.h"
#include "maths/calendar.h"
#include "maths/counting.h"
#include "port.h"

int32_t timekeeper::jumped_s;

namespace {

// How long the processor's count is believed, in consultations. Its resonator is good to 0.5 %,
// which after an hour is 0.08° of the sun's path.
constexpr uint16_t TRUST_AFTER_READING = 4, TRUST_AFTER_SETTING = 760;
constexpr uint8_t STUCK_CONSULTATIONS = 3;
// An old receiver's date falls back by 1024 weeks. A cold one is a few seconds off.
constexpr uint32_t ROLLOVER_S = 1024 * 7 * 86400UL;
constexpr uint16_t LEAST_DRIFT_S = 10, MOST_DRIFT_S = 900, RENEW_BELOW = TRUST_AFTER_SETTING - 60;

uint32_t seconds, last_reading;
uint8_t quarter, stuck_in = STUCK_CONSULTATIONS;
uint16_t trust;
// A time that only GPS has vouched for gives way to so many fixes in a row that say otherwise.
constexpr uint8_t PATIENCE = 60;
uint8_t patience_left; // 0 for any other time

void adopt(uint32_t time) {
    const int32_t jump = time - seconds;
    if (!jump)
        return;
    // The nearest count that agrees with the chip. Only a real jump moves the deadlines.
    quarter = jump == -1 ? timekeeper::BEATS_PER_S - 1 : 0;
    if (jump < -1 || jump > 1)
        timekeeper::jumped_s += jump;
    seconds = time;
}

} // namespace

void timekeeper::begin(uint32_t stored_at, bool was_true) {
    seconds = stored_at;
    last_reading = rtc::read();
    if (last_reading) {
        status.clock_chip = true;
        if (was_true && last_reading > seconds)
            seconds = last_reading;
        adopt(last_reading);
        trust = TRUST_AFTER_READING;
    }
}

void timekeeper::beat() {
    if (++quarter == BEATS_PER_S) {
        quarter = 0;
        ++seconds;
    }
}

void timekeeper::consult_chip() {
    // A reading counts only if it follows from the last: neither noise nor a frozen chip does.
    const uint32_t reading = rtc::read();
    status.clock_chip = reading && reading - last_reading - 3 <= 4;
    last_reading = reading;
    if (trust)
        --trust;
    if (status.clock_chip) {
        adopt(reading);
        if (trust < TRUST_AFTER_READING)
            trust = TRUST_AFTER_READING;
    }
    if (!i2c::stuck)
        stuck_in = STUCK_CONSULTATIONS;
    else
        count_down(stuck_in);
}

OUT_OF_LINE uint32_t timekeeper::now() { return seconds + (quarter >> 1); }

bool timekeeper::valid() { return trust; }

OUT_OF_LINE void timekeeper::set(uint32_t time) {
    rtc::write(time);
    adopt(time);
    trust = TRUST_AFTER_SETTING;
    patience_left = 0;
}

void timekeeper::offer(uint32_t time) {
    while (time < calendar::EARLIEST)
        time += ROLLOVER_S;
    const uint32_t off = magnitude(time - seconds);
    const bool needed = off > LEAST_DRIFT_S || (!status.clock_chip && trust < RENEW_BELOW);
    const bool near = off < MOST_DRIFT_S, only_gps = !trust || patience_left;
    if (trust && !near && (!patience_left || --patience_left))
        return;
    if (needed || !trust)
        set(time);
    patience_left = only_gps ? PATIENCE : 0;
}

bool timekeeper::bus_stuck() { return !stuck_in; }
