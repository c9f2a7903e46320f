#include "loop/tracker.h"

#include "control/aim.h"
#include "control/control.h"
#include "control/faults.h"
#include "control/vehicle.h"
#include "front_panel/menu.h"
#include "link/report.h"
#include "link/requests.h"
#include "motion/motion.h"
#include "sensing/sensors.h"
#include "sensing/timekeeper.h"
#include "sensing/wind.h"
#include "storage/journal.h"
#include "storage/settings.h"

Flag<flags::WOKEN> board::woken;

namespace {

constexpr uint16_t BEAT_MS = 1000 / timekeeper::BEATS_PER_S;

uint16_t next_beat_ms = BEAT_MS, second_of_hour;
uint8_t beats, beats_since_chip;

void second() {
    control::second();
    menu::second();
    if (++second_of_hour == 3600) {
        second_of_hour = 0;
        allowance::hour();
        control::hour();
    }
}

void beat() {
    timekeeper::beat();
    if (++beats % timekeeper::BEATS_PER_S == 0)
        second();
    if (++beats_since_chip == timekeeper::CONSULT_BEATS) {
        beats_since_chip = 0;
        timekeeper::consult_chip();
        aim::check_daylight();
    }
    wind::beat();
}

} // namespace

void tracker::begin() {
    motion::begin();
    control::begin();
    sensors::run();        // finds the chips
    sensors::invalidate(); // with none, that reading is over, and nothing has taken it
    motion::tick();        // sets the motors' pins
}

OUT_OF_LINE void tracker::run() {
    board::woken = false;
    if (int16_t(board::millis() - next_beat_ms) >= 0) {
        next_beat_ms += BEAT_MS;
        beat();
    }
    const bool asked = requests::handle();
    vehicle::run();
    menu::run();
    const sensors::Progress progress = sensors::run();
    if (progress == sensors::DONE)
        control::take_reading();
    // Motion starts before the slow work of storing and answering.
    control::run();
    persistence::store_changes(timekeeper::now());
    configuration::store_pending();
    faults::store_history();
    if (asked)
        requests::answer();
    report::push_changes();
    const bool sampling = progress || (status.measuring && !status.moving);
    board::wait_until(sampling || status.front_panel ? board::millis() + sensors::SAMPLE_MS
                                                     : next_beat_ms);
}
