#include "drivers/keys.h"

#include "port.h"

namespace {

// Of 255, between the levels of the keys. They suit ladders of 0, 144, 329, 504 and 741, and of
// 0, 100, 257, 410 and 640, in 1023ths.
const uint8_t BELOW[] ROM = {12, 50, 92, 142, 215};
// The voltage passes other keys on its way, and a broken wire picks up hum. This many samples
// outlast two of its cycles.
constexpr uint8_t STEADY = 12;

struct Ladder {
    uint8_t last, alike, held;
    volatile uint8_t pressed;
} ladder = {0, 0, 0, keys::NONE};

} // namespace

OUT_OF_LINE void keys::sample(uint8_t level) {
    uint8_t key = NEXT;
    while (key < NONE && level >= rom_byte(BELOW + key))
        ++key;
    Ladder &it = opaque(ladder);
    if (key != it.last)
        it.alike = 0;
    it.last = key;
    if (++it.alike != STEADY || key == it.held)
        return;
    if (key == STOP || (it.held == NONE && it.pressed == NONE))
        it.pressed = key;
    it.held = key;
}

keys::Key keys::take() {
    NoInterrupts lock;
    const uint8_t key = ladder.pressed;
    ladder.pressed = NONE;
    return Key(key);
}
