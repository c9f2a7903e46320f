#include "storage/journal.h"

#include "base/board.h"
#include "maths/crc.h"

namespace {

constexpr uint8_t FORMAT_VERSION = 1;
constexpr int8_t STATE_FULL = 24, HISTORY_FULL = 12;

uint16_t position, crc;

OUT_OF_LINE uint8_t get() {
    const uint8_t value = board::eeprom_read(position++);
    crc = crc_add(crc, value);
    return value;
}

OUT_OF_LINE void put(uint8_t value) {
    if (board::eeprom_read(position) != value)
        board::eeprom_write(position, value);
    ++position;
    crc = crc_add(crc, value);
}

} // namespace

OUT_OF_LINE uint16_t Journal::slot(uint8_t index) const { return address + index * slot_size; }

bool Journal::load(void *data, uint8_t size) {
    bool found = false;
    for (uint8_t index = 0; index < slots; ++index) {
        position = slot(index);
        crc = CRC_START;
        const uint8_t its_sequence = get(), version = get(), length = get();
        if (version != FORMAT_VERSION || length > uint8_t(slot_size - OVERHEAD))
            continue;
        const uint16_t start = position;
        for (uint8_t left = length + 2; left; --left)
            get();
        if (crc != 0 || (found && int8_t(its_sequence - sequence) < 0))
            continue;
        found = true;
        newest = index;
        sequence = its_sequence;
        position = start;
        for (uint8_t i = 0; i < length && i < size; ++i)
            static_cast<uint8_t *>(data)[i] = get();
    }
    if (found && mirrored)
        write(data, size); // mends the other copy, and costs no wear if it is sound
    return found;
}

OUT_OF_LINE void Journal::store(const void *data, uint8_t size) {
    ++sequence;
    write(data, size);
}

void Journal::write(const void *data, uint8_t size) {
    for (uint8_t copies = mirrored + 1; copies; --copies) {
        if (++newest == slots)
            newest = 0;
        const uint16_t start = slot(newest);
        position = start + 1;
        crc = crc_add(CRC_START, sequence);
        put(FORMAT_VERSION);
        put(size);
        for (uint8_t i = 0; i < size; ++i)
            put(static_cast<const uint8_t *>(data)[i]);
        const uint16_t sum = crc;
        put(sum >> 8);
        put(sum);
        position = start;
        put(sequence);
    }
}

bool Journal::used() const {
    position = slot(slots - 1) + 1;
    const uint8_t version = get();
    return version != get();
}

int8_t allowance::state = STATE_FULL, allowance::history = HISTORY_FULL,
       allowance::settings = SETTINGS_FULL;

void allowance::hour() {
    if (state < STATE_FULL)
        state += 3;
    if (history < HISTORY_FULL)
        ++history;
    if (settings < SETTINGS_FULL)
        ++settings;
}
