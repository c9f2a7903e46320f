#include "sensing/wind.h"

#include "base/records.h"
#include "base/retained.h"
#include "maths/counting.h"
#include "sensing/wind_voltage.h"
#include "storage/state.h"

namespace {

constexpr uint16_t STANDSTILL_MS = 4000;
// 2.5 s. A gust of 3 s covers this many whole beats, however it falls among them.
constexpr uint8_t GUST_BEATS = 10;
constexpr uint8_t MEASURED_S = 4;
// Silence is stored in spans, so that a reset does not start the two days anew.
constexpr uint8_t SPAN_H = 2, SILENT_SPANS = 48 / SPAN_H, TORN_OFF = SILENT_SPANS + 1;
// Sound cups coast down, so their last turn is slower than this, in hundredths of a metre a second.
constexpr uint16_t COASTING = 500;
// Opening a USB port resets the board, and a host that restarts may open it more than once.
constexpr uint8_t RESETS_ON_ONE_REPORT = 3;
// A closure that follows the last within one and a half of the mean gap between edges is a bounce.
// Sound pulses are two gaps apart, so no rate of them is too fast.
constexpr uint16_t GAPS_IN_A_BEAT = 3 * 250 * wind::TICKS_PER_MS / 2;
constexpr uint8_t FEW_EDGES = GAPS_IN_A_BEAT / 255;

// What the interrupt counts. One pointer reaches all of it, which saves flash.
struct Reed {
    uint16_t pulses, pulse_ms, edges;
    uint16_t edge_tick, pulse_tick;
    volatile uint8_t bounce_ticks;
} reed;

uint16_t previous_pulse_ms, local, remote, remote_age_s;
uint8_t beats_over, measured_in_s = MEASURED_S, silent_h;
bool heard;

void measure() {
    uint16_t count, until_ms, all;
    {
        NoInterrupts lock;
        count = reed.pulses;
        all = reed.edges;
        reed.pulses = reed.edges = 0;
        until_ms = count ? reed.pulse_ms : board::millis();
    }
    // A plain division would link a second routine for that.
    reed.bounce_ticks = scaled(GAPS_IN_A_BEAT, 1, all + 1 > FEW_EDGES ? all + 1 : FEW_EDGES + 1);
    // Timed from pulse to pulse, a quarter of a second gives the speed to 0.5 %. With no pulse,
    // the speed is at most what one would mean now.
    const uint16_t elapsed_ms = until_ms - previous_pulse_ms;
    const uint16_t speed =
        scaled(settings.anemometer_factor, (count ? count : 1) * 100, elapsed_ms | 1);
    if (count) {
        previous_pulse_ms = until_ms;
        // The last speed but one, since a wire that tears may give a pulse of its own.
        retained.cups_were_fast = local > COASTING;
        // Nor is one stray pulse a sign that the cups are back.
        if (local || state.silent_spans != TORN_OFF)
            state.silent_spans = 0;
        local = speed;
        heard = true;
    } else if (elapsed_ms > STANDSTILL_MS) {
        previous_pulse_ms = until_ms - STANDSTILL_MS;
        if (retained.cups_were_fast)
            state.silent_spans = TORN_OFF;
        local = retained.cups_were_fast = 0;
    } else if (speed < local) {
        local = speed;
    }
}

} // namespace

void wind::edge(bool closed, uint16_t now_ms, uint8_t ticks) {
    Reed &it = opaque(reed);
    const uint16_t tick = now_ms * TICKS_PER_MS + ticks;
    const uint8_t bounce = it.bounce_ticks;
    ++it.edges;
    // A reed also bounces as it opens, which leaves it open for only a moment.
    if (closed && uint16_t(tick - it.pulse_tick) >= bounce &&
        uint16_t(tick - it.edge_tick) >= bounce / 4) {
        ++it.pulses;
        it.pulse_ms = now_ms;
        it.pulse_tick = tick;
    }
    it.edge_tick = tick;
}

void wind::begin() { count_down(retained.wind_credit); }

void wind::beat() {
    const wind_voltage::News voltage = wind_voltage::read(local);
    if (voltage == wind_voltage::NOT_FITTED) {
        measure();
        if (!settings.anemometer)
            forget_silence();
    } else if (voltage == wind_voltage::CUT) {
        state.silent_spans = TORN_OFF;
    } else if (voltage == wind_voltage::TURNING ||
               (voltage == wind_voltage::STILL && state.silent_spans == TORN_OFF)) {
        forget_silence();
        heard = true;
    }
    // A lull counts down and does not start anew, so gusty wind parks too.
    if (local > settings.wind_stow_ms) {
        if (beats_over < GUST_BEATS)
            ++beats_over;
    } else {
        count_down(beats_over);
    }
    const bool stale = remote_age_s >= settings.remote_wind_timeout_s;
    if (stale)
        remote = retained.wind_credit = 0;
    status.wind_overdue = stale && settings.remote_wind_required;
    status.wind_ms = local > remote ? local : remote;
}

void wind::second() {
    count_down(measured_in_s);
    if (remote_age_s < 0xFFFF)
        ++remote_age_s;
}

void wind::hour() {
    if (heard) {
        silent_h = 0;
    } else if (++silent_h == SPAN_H) {
        silent_h = 0;
        if (state.silent_spans < SILENT_SPANS)
            ++state.silent_spans;
    }
    heard = false;
}

void wind::report(uint16_t speed) {
    remote = speed;
    remote_age_s = 0;
    retained.wind_credit = RESETS_ON_ONE_REPORT + 1;
}

bool wind::measured() { return !measured_in_s; }

bool wind::dangerous() {
    return beats_over == GUST_BEATS || remote > settings.wind_stow_ms || status.wind_overdue ||
           state.silent_spans == TORN_OFF;
}

bool wind::calm() { return status.wind_ms <= settings.wind_stow_ms - settings.wind_stow_ms / 4; }

OUT_OF_LINE bool wind::awaited() { return settings.remote_wind_required && !retained.wind_credit; }

bool wind::silent() { return state.silent_spans >= SILENT_SPANS; }

void wind::forget_silence() { state.silent_spans = 0; }
