#include "maths/crc.h"

uint16_t crc_add(uint16_t crc, uint8_t byte) {
    // Eight steps of x^16 + x^12 + x^5 + 1 at once.
    uint8_t x = byte ^ (crc >> 8);
    x ^= x / 16u;
    const uint8_t high = crc ^ uint8_t(x * 16u);
    return (uint16_t(high) << 8 | x) ^ x * 32u;
}

uint16_t crc_of(const void *data, uint8_t size) {
    uint16_t crc = CRC_START;
    for (auto *byte = static_cast<const uint8_t *>(data); size; --size)
        crc = crc_add(crc, *byte++);
    return crc;
}
