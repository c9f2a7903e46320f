#include "bus.h"

#include <algorithm>

void Bus::start() { phase = ADDRESS; }

bool Bus::write(uint8_t byte) {
    switch (phase) {
    case ADDRESS: {
        const auto answers = [byte](const Chip *chip) {
            return chip && chip->address && chip->address == byte >> 1;
        };
        if (!answers(selected)) {
            const auto found = std::find_if(chips.begin(), chips.end(), answers);
            if (found == chips.end()) {
                phase = IDLE;
                return false;
            }
            selected = *found;
        }
        selected->on_start();
        phase = byte & 1 ? READING : POINTER;
        return true;
    }
    case POINTER:
        selected->select(byte);
        phase = WRITING;
        return true;
    case WRITING:
        selected->write(byte);
        return true;
    default:
        return false;
    }
}

uint8_t Bus::read() {
    if (sda_stuck)
        return 0;
    return phase == READING ? selected->read() : 0xFF;
}

void BusPins::power_up() {
    bit = -1;
    scl = master_sda = chip_sda = true;
}

void BusPins::drive(bool new_scl, bool new_sda) {
    const bool line_before = sda();
    master_sda = new_sda;
    if (new_scl != scl) {
        scl = new_scl;
        scl ? on_rise() : on_fall();
    } else if (scl && sda() != line_before) {
        sending = false;
        bit = sda() ? -1 : 0;
        sda() ? bus.stop() : bus.start();
    }
}

void BusPins::on_rise() {
    if (last_rise)
        shortest_clock = std::min(shortest_clock, now - last_rise);
    last_rise = now;
    if (bit < 0)
        return;
    if (bit == 8)
        acknowledged = !sda();
    else if (!sending)
        byte = byte << 1 | sda();
    ++bit;
}

void BusPins::on_fall() {
    if (bit == 9) {
        bit = acknowledged ? 0 : -1;
        sending = acknowledged && bus.reading();
        if (sending)
            byte = bus.read();
    }
    if (bit == 8)
        chip_sda = sending || !bus.write(byte);
    else
        chip_sda = bit < 0 || !sending || (byte << bit & 0x80);
}
