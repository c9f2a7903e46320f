#include "control/holds.h"

#include "base/records.h"
#include "maths/counting.h"
#include "sensing/timekeeper.h"
#include "sensing/wind.h"

namespace {

constexpr uint8_t TRAVEL = 1 << uint8_t(ParkReason::travel), WIND = 1 << uint8_t(ParkReason::wind);

// Each hold keeps its remaining time when the clock is changed.
OUT_OF_LINE uint32_t now() {
    for (uint32_t &until : state.until) {
        if (until && until != FOREVER)
            until += timekeeper::jumped_s;
    }
    timekeeper::jumped_s = 0;
    return timekeeper::now();
}

} // namespace

OUT_OF_LINE void holds::hold(uint8_t index, uint32_t duration_s) {
    const uint32_t from = now();
    state.until[index] = duration_s ? from + duration_s : FOREVER;
}

void holds::update() {
    const uint32_t time = now();
    uint32_t &gust = state.until[GUST_HOLD];
    const uint32_t renewed = time + settings.wind_hold_s;
    // It may be too long because the hold time was shortened, or it was stored with slack.
    if (wind::dangerous() || (held(GUST_HOLD) && !wind::calm()) || gust > renewed)
        gust = renewed;
    uint8_t parks = 0;
    if (status.under_way)
        parks = TRAVEL;
    if (wind::awaited())
        parks |= WIND;
    for (uint8_t i = 0, bit = 1; i < HOLDS; ++i, bit <<= 1) {
        if (state.until[i] <= time)
            release(i);
        else if (i != STOP_HOLD)
            parks |= i == GUST_HOLD ? WIND : bit;
    }
    status.parks = parks;
    status.windy = held(GUST_HOLD);
    status.park_reason = ParkReason(lowest_bit(parks));
}

OUT_OF_LINE bool holds::stowing() { return status.parks & (TRAVEL | WIND); }

OUT_OF_LINE uint32_t holds::left_s() {
    const uint8_t reason = uint8_t(status.park_reason);
    uint32_t until = state.until[reason];
    if (status.park_reason == ParkReason::wind && until < state.until[GUST_HOLD])
        until = state.until[GUST_HOLD];
    return reason && until && until != FOREVER && !status.under_way ? until - timekeeper::now() : 0;
}
