#include "base/fields.h"

#include <string.h>

OUT_OF_LINE bool fields::within(uint8_t limits, uint32_t value) {
    if (limits & WIDE) {
        WideLimits row;
        rom_copy(&row, WIDE_LIMITS + (limits & ~WIDE), sizeof row);
        return value - row.low <= row.span;
    }
    auto *row = reinterpret_cast<const uint16_t *>(NARROW_LIMITS + limits);
    return value - int16_t(rom_word(row)) <= rom_word(row + 1);
}

void fields::set_defaults(Settings &of) {
    auto *byte = reinterpret_cast<uint8_t *>(&of);
    const uint8_t *next = DEFAULTS;
    for (const uint8_t *layout = SETTINGS_LAYOUT; const uint8_t shape = rom_byte(layout);
         ++layout) {
        uint8_t size = shape & SIZE;
        if (shape & AGAIN)
            next -= size;
        while (size--)
            *byte++ = shape & ZERO ? 0 : rom_byte(next++);
    }
}

OUT_OF_LINE int32_t fields::value(const uint8_t *field, uint8_t shape) {
    int32_t value = 0;
    memcpy(&value, field, shape & SIZE);
    return (shape & I16) == I16 ? int16_t(value) : value;
}
