// Reads the protocol's records by their generated tables.
#pragma once
#include "base/protocol.h"
#include "port.h"

namespace fields {

// One byte of a layout: how a field is kept in its record.
enum : uint8_t {
    END = 0,
    SIZE = 0x07,
    SIGNED = 0x08,
    // Of a setting that has no entry in SETTING_LIMITS, since the last one holds.
    SAME_LIMITS = 0x10,
    REHOME = 0x20,
    // Of a setting whose default has no bytes in DEFAULTS: it is 0, or the last one there.
    ZERO = 0x40,
    AGAIN = 0x80,
    U8 = 1,
    U16 = 2,
    U32 = 4,
    I16 = 2 | SIGNED,
    I32 = 4 | SIGNED,
    FLOAT = 4 | SIGNED | ZERO | AGAIN, // which no setting can be
};

// A field's limits are a row of the first table, or with WIDE of the second.
struct NarrowLimits {
    int16_t low;
    uint16_t span;
};

struct WideLimits {
    uint32_t low;
    uint32_t span;
};

constexpr uint8_t WIDE = 0x80;
// Each signature is one of these, of which only the first needs a session, and its fields' limits.
constexpr uint8_t COMMAND = 0xFE, QUESTION = 0xFF;

extern const NarrowLimits NARROW_LIMITS[];
extern const WideLimits WIDE_LIMITS[];
extern const uint8_t SETTING_LIMITS[], SIGNATURES[], DEFAULTS[];

bool within(uint8_t limits, uint32_t value);

void set_defaults(Settings &of);

int32_t value(const uint8_t *field, uint8_t shape);

} // namespace fields
