#include "storage/state.h"

#include <stddef.h>
#include <string.h>

#include "storage/journal.h"

State state;

namespace {

// A hold that keeps being extended is stored this much too long, which spares the next writes.
// After a reset it then ends late, never early.
constexpr uint16_t SLACK_S = 1200;
constexpr int8_t DEEPEST_DEBT = -24;

Journal journal = eeprom_map::STATE;
// Without the padding that a host adds.
constexpr uint8_t SIZE = offsetof(State, rested_at) + AXES;
static_assert(SIZE + Journal::OVERHEAD <= eeprom_map::STATE.slot_size, "no room");

State stored;
bool missing;

// Whether the stored deadline ends with the live one, or within the slack after it.
OUT_OF_LINE bool stands_for(uint32_t kept, uint32_t live) {
    return live ? kept >= live && kept - live <= SLACK_S : !kept;
}

void store(uint32_t now) {
    const bool thrifty = allowance::state <= 0;
    for (uint8_t i = 0; i < HOLDS; ++i) {
        const uint32_t live = state.until[i];
        uint32_t &kept = stored.until[i];
        if (live && live != FOREVER && (thrifty || (kept && kept < live)))
            kept = live + SLACK_S;
        else if (!stands_for(kept, live))
            kept = live;
    }
    stored.stored_at = now;
    memcpy(&stored.faults, &state.faults, SIZE - offsetof(State, faults));
    if (allowance::state > DEEPEST_DEBT)
        --allowance::state;
    missing = false;
    journal.store(&stored, SIZE);
}

} // namespace

bool persistence::load() {
    stored.rested_at[PRIMARY] = stored.rested_at[SECONDARY] = NOWHERE;
    missing = !journal.load(&stored, SIZE);
    state = stored;
    return !missing;
}

OUT_OF_LINE void persistence::store_changes(uint32_t now) {
    // A stop that came back after a power cut would keep the panel from stowing. It has no end, so
    // one byte shows it.
    const uint8_t released = stored.until[STOP_HOLD] & ~state.until[STOP_HOLD];
    uint8_t urgent = missing | released, changed = 0;
    // Whatever must not be lost sets a bit: a fault, a count going up, leaving a resting pose.
    for (uint8_t i = offsetof(State, faults); i < SIZE; ++i) {
        const uint8_t live = reinterpret_cast<const uint8_t *>(&state)[i];
        const uint8_t differing = live ^ reinterpret_cast<const uint8_t *>(&stored)[i];
        changed |= differing;
        urgent |= differing & live;
    }
    for (uint8_t i = 0; i < HOLDS; ++i) {
        uint32_t &kept = stored.until[i];
        if (kept <= now)
            kept = 0;
        if (kept < state.until[i])
            urgent = true;
        changed |= !stands_for(kept, state.until[i]);
    }
    if (urgent || (changed && allowance::state > 0))
        store(now);
}
