#include "drivers/i2c.h"

#include "base/board.h"

Flag<flags::BUS_STUCK> i2c::stuck;

namespace {

bool address(uint8_t byte) {
    i2c::stuck = !board::i2c_start();
    return !i2c::stuck && board::i2c_write(byte);
}

OUT_OF_LINE bool select(uint8_t chip, uint8_t first_register) {
    return address(chip << 1) && board::i2c_write(first_register);
}

} // namespace

bool i2c::read(uint8_t chip, uint8_t first_register, void *into, uint8_t count) {
    const bool answered = select(chip, first_register) && address(chip << 1 | 1);
    for (auto *byte = static_cast<uint8_t *>(into); answered && count--;)
        *byte++ = board::i2c_read(count);
    board::i2c_stop();
    return answered;
}

bool i2c::write(uint8_t chip, uint8_t first_register, const uint8_t *from, uint8_t count) {
    bool answered = select(chip, first_register);
    while (answered && count--)
        answered = board::i2c_write(*from++);
    board::i2c_stop();
    return answered;
}

OUT_OF_LINE bool i2c::write(uint8_t chip, uint8_t to_register, uint8_t value) {
    return write(chip, to_register, &value, 1);
}
