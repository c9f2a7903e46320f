#include "drivers/three_axis.h"

#include <stddef.h>

#include "drivers/i2c.h"
#include "port.h"

namespace {

struct Row {
    uint8_t address;
    uint8_t id_register, id; // an id of 0 takes any
    uint8_t status_register, data_register;
    uint8_t set_up[3][2]; // a register and its value
    float per_count;
};

// The AK09911 changes mode by way of 0, and the transfers outlast the 100 µs that this needs.
// Its ID comes before the QMC5883L's, which has the same address. The MPU-6050's clones have
// many IDs, and nothing else is expected at its address.
const Row ROWS[] ROM = {
    {0x0C, 0x00, 0x48, 0x10, 0x11, {{0x31, 0x00}, {0x31, 0x00}, {0x31, 0x08}}, 7.0f},
    {0x0D, 0x00, 0x48, 0x10, 0x11, {{0x31, 0x00}, {0x31, 0x00}, {0x31, 0x08}}, 7.0f},
    {0x0D, 0x0D, 0xFF, 0x06, 0x00, {{0x0B, 0x01}, {0x0B, 0x01}, {0x09, 0x1D}}, 1000.0f / 3000},
    {0x2C, 0x00, 0x80, 0x09, 0x01, {{0x29, 0x06}, {0x0B, 0x08}, {0x0A, 0x0D}}, 1000.0f / 3750},
    {0x69, 0x75, 0x00, 0x3A, 0x3B, {{0x6B, 0x01}, {0x1A, 0x04}, {0x38, 0x01}}, 1000.0f / 16384},
};
constexpr uint8_t READY = 0x01, AK09911_DEVICE = 0x05;

// These stay in flash, since RAM is scarce too.
const Row *row;

OUT_OF_LINE void select(uint8_t chip) { row = ROWS + chip - 1; }

OUT_OF_LINE uint8_t listed(uint8_t offset) {
    return rom_byte(reinterpret_cast<const uint8_t *>(row) + offset);
}

OUT_OF_LINE uint8_t address() { return listed(offsetof(Row, address)); }

// 0 if it does not answer.
OUT_OF_LINE uint8_t get(uint8_t from_register) {
    uint8_t value = 0;
    i2c::read(address(), from_register, &value, 1);
    return value;
}

// The AK09911 frees its data for the next sample only when the eighth byte has been read.
using Data = uint8_t[8];

OUT_OF_LINE bool fetch(Data &data) {
    return i2c::read(address(), listed(offsetof(Row, data_register)), data, sizeof data);
}

} // namespace

bool three_axis::start(uint8_t chip) {
    select(chip);
    const uint8_t id = get(listed(offsetof(Row, id_register))),
                  expected = listed(offsetof(Row, id));
    if (!id || (expected && id != expected) || (chip <= AK09911_HIGH && get(1) != AK09911_DEVICE))
        return false;
    for (uint8_t at = offsetof(Row, set_up); at < offsetof(Row, set_up) + sizeof Row::set_up;
         at += 2)
        i2c::write(address(), listed(at), listed(at + 1));
    Data data;
    return fetch(data); // asking a QMC5883L for another chip's ID has locked its data
}

bool three_axis::read(uint8_t chip, int16_t (&sample)[3]) {
    select(chip);
    Data data;
    if (!(get(listed(offsetof(Row, status_register))) & READY) || !fetch(data))
        return false;
    const uint8_t *byte = data;
    for (int16_t &value : sample) {
        const uint8_t first = *byte++, second = *byte++;
        value = chip == MPU6050 ? first << 8 | second : second << 8 | first;
    }
    return true;
}

float three_axis::per_count(uint8_t chip) {
    select(chip);
    float value;
    rom_copy(&value, &row->per_count, sizeof value);
    return value;
}
