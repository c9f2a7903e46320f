#include "maths/counting.h"

#include "port.h"

OUT_OF_LINE int32_t magnitude(int32_t value) { return value < 0 ? -uint32_t(value) : value; }

OUT_OF_LINE uint16_t scaled(uint16_t value, uint16_t times, uint16_t over) {
    const uint32_t result = uint32_t(value) * times / over;
    return result >> 16 ? 0xFFFF : result;
}

OUT_OF_LINE bool count_down(uint8_t &left) { return left && !--left; }

OUT_OF_LINE uint8_t lowest_bit(uint16_t bits) {
    uint8_t number = 0;
    for (; bits && !(bits & 1); bits >>= 1)
        ++number;
    return number;
}
