#include "maths/trigonometry.h"

#include <math.h>

#include "port.h"

namespace {

constexpr Turns QUARTER = 0x40000000;
constexpr int32_t ONE = 0x40000;

// Printed by benchmarks/fit_sun.py: the sine of x quarter turns, and the arctangent of x in eighths
// of a turn. Each has eight pieces of a, b and c, which climb by u (c + (1 - u) (b + u a)) as u
// goes from 0 to 1.
const uint16_t SINE[] ROM = {327, 331,  51142, 319, 1306, 49176, 293, 2235, 45321, 251, 3078, 39725,
                             209, 3797, 32601, 161, 4373, 24224, 92,  4786, 14918, 33,  5008, 5037};
const uint16_t ARCTANGENT[] ROM = {213,   216,   41506, 174,   823,   40261, 113,   1291,
                                   37981, 55,    1574,  35005, 7,     1685,  31692, 0,
                                   1650,  28338, 0,     1537,  25142, 0,     1386,  22219};

// `x` is in 2^-27, and its higher bits are ignored. The result goes from 0 to ONE.
OUT_OF_LINE uint32_t curve(uint32_t x, const uint16_t *factor) {
    uint8_t before = uint8_t(x >> 24) & 7;
    uint16_t u = x >> 8, climb = 0;
    factor += uint8_t(3 * before);
    for (uint8_t left = 3; left; --left, u = ~u)
        climb = (uint32_t(uint16_t(climb + rom_word(factor++))) * u + 0x8000) >> 16;
    uint32_t sum = climb;
    for (--factor; before; --before)
        sum += rom_word(factor -= 3);
    return sum;
}

// Of a right triangle whose longest side is 1.
OUT_OF_LINE float other_side(float side) { return sqrtf(1 - side * side); }

} // namespace

OUT_OF_LINE Turns turns(float degrees) { return Turns(lroundf(degrees * (QUARTER / 720.0f))) * 8; }

OUT_OF_LINE int32_t wave(Turns angle) {
    if (angle & QUARTER)
        angle ^= 2 * QUARTER - 1;
    const uint32_t x = angle >> 3;
    return x & QUARTER / 4 ? -curve(x, SINE) : curve(x, SINE);
}

// The larger of sine and cosine comes from the smaller, so that a turn keeps a vector's length.
OUT_OF_LINE float sine(Turns angle) {
    if (!((angle + QUARTER / 2) & QUARTER))
        return wave(angle) * (1.0f / ONE);
    return int32_t(angle) < 0 ? -other_side(cosine(angle)) : other_side(cosine(angle));
}

OUT_OF_LINE float cosine(Turns angle) { return sine(angle + QUARTER); }

OUT_OF_LINE float sine(float angle) { return sine(turns(angle)); }

OUT_OF_LINE float cosine(float angle) { return cosine(turns(angle)); }

OUT_OF_LINE float arctangent(float y, float x) {
    const bool steep = fabsf(y) > fabsf(x), back = signbit(x), down = signbit(y);
    if (steep) {
        const float was = x;
        x = y;
        y = was;
    }
    const float ratio = fabsf(y / x);
    // A ratio of 1 must not overflow. That of 0 to 0 is NaN, which rounds to 0 in curve()'s bits.
    int32_t angle = curve(lroundf(ratio * 134217720.0f), ARCTANGENT);
    if (steep)
        angle = 2 * ONE - angle;
    if (back)
        angle = 4 * ONE - angle;
    return (down ? -angle : angle) * (45.0f / ONE);
}

OUT_OF_LINE float arccosine(float x) { return arctangent(fabsf(x) < 1 ? other_side(x) : 0, x); }
