#include "control/faults.h"

#include <stddef.h>

#include "base/records.h"
#include "maths/counting.h"
#include "sensing/timekeeper.h"
#include "sensing/wind.h"
#include "storage/journal.h"

History faults::history;

namespace {

Journal journal = eeprom_map::HISTORY;
static_assert(sizeof(History) + Journal::OVERHEAD <= eeprom_map::HISTORY.slot_size, "no room");
bool unstored;

OUT_OF_LINE uint16_t bit(Fault fault) { return 1 << uint8_t(fault); }

} // namespace

void faults::load_history() { journal.load(&history, sizeof history); }

void faults::store_history() {
    if (!unstored || allowance::history <= 0)
        return;
    --allowance::history;
    unstored = false;
    journal.store(&history, sizeof history);
}

void faults::record(Fault fault, Part part) {
    // Each of its arrays moves up by one element.
    auto *bytes = reinterpret_cast<uint8_t *>(&history);
    for (uint8_t i = sizeof history - 1; i; --i)
        bytes[i] = bytes[uint8_t(i - (i < offsetof(History, time) ? 1 : sizeof *history.time))];
    history.fault[0] = fault;
    history.part[0] = part;
    history.time[0] = timekeeper::valid() ? timekeeper::now() : 0;
    unstored = true;
}

OUT_OF_LINE bool faults::present(Fault fault) { return state.faults & bit(fault); }

OUT_OF_LINE void faults::set(Fault fault, bool is_present) {
    if (is_present == present(fault))
        return;
    state.faults ^= bit(fault);
    if (is_present)
        record(fault, Part::controller);
}

void faults::clear() {
    state.faults &= 1 << uint8_t(Fault::clock_invalid) | 1 << uint8_t(Fault::i2c_stuck);
}

void faults::set_on_axis(uint8_t i, Fault fault) {
    if (fault != Fault::none && fault != of_axis(i))
        record(fault, Part(i + 1));
    state.axis_fault[i] = fault;
}

OUT_OF_LINE bool faults::on_an_axis() {
    return uint8_t(of_axis(PRIMARY)) | uint8_t(of_axis(SECONDARY));
}

void faults::update() {
    set(Fault::clock_invalid, !timekeeper::valid());
    set(Fault::i2c_stuck, timekeeper::bus_stuck());
    set(Fault::anemometer_silent, wind::silent());
    uint16_t all = state.faults;
    for (uint8_t i = 0; i < AXES; ++i)
        all |= bit(status.axis_fault[i] = of_axis(i));
    status.faults = all &= ~1;
    status.latched = all & (1 << uint8_t(Fault::memory_corrupt) | 1 << uint8_t(Fault::wrong_way));
    // These came to the list last, but outrank all that does not hold an axis.
    constexpr uint16_t OF_MOTORS = 31 << uint8_t(Fault::stalled);
    if (all & OF_MOTORS)
        all &= OF_MOTORS | ((1 << uint8_t(Fault::slipped)) - 1);
    status.fault = Fault(lowest_bit(all));
}
