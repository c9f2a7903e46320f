#include "compass_chip.h"

#include <algorithm>
#include <cmath>

namespace {
constexpr uint8_t SENSITIVITY[] = {0x17, 0x17, 0x13};
constexpr double NOISE_COUNTS = 1.2, OVERFLOW_UT = 4912;
constexpr uint8_t SINGLE = 1, FUSE_ROM = 0x1F;
} // namespace

void CompassChip::power_up() {
    mode = status_1 = status_2 = 0;
    locked = false;
    next_sample = NEVER;
}

Cycles CompassChip::interval() const {
    switch (mode) {
    case 2:
        return SECOND / 10;
    case 4:
        return SECOND / 20;
    case 6:
        return SECOND / 50;
    case 8:
        return SECOND / 100;
    default:
        return 0;
    }
}

void CompassChip::sample() {
    const auto ut = input();
    for (int i = 0; i < 3; ++i) {
        const double per_ut = 128 / 0.6 / (SENSITIVITY[i] + 128);
        const double counts = ut[i] * per_ut + NOISE_COUNTS * chance.normal();
        data[i] = std::clamp(long(counts + std::copysign(0.5, counts)), -8190L, 8190L);
    }
    status_2 = std::abs(ut[0]) + std::abs(ut[1]) + std::abs(ut[2]) >= OVERFLOW_UT ? 0x08 : 0;
    status_1 = status_1 & 1 ? 3 : 1;
}

void CompassChip::on_start() {
    if (now < next_sample)
        return;
    if (!locked)
        sample();
    if (interval()) {
        next_sample += ((now - next_sample) / interval() + 1) * interval();
    } else {
        mode = 0;
        next_sample = NEVER;
    }
}

uint8_t CompassChip::read() {
    const uint8_t at = pointer;
    pointer = at == 0x03 ? 0x10 : at == 0x18 ? 0 : at + 1;
    if (at >= 0x11 && at <= 0x18) {
        status_1 = 0;
        locked = at != 0x18;
    }
    if (at >= 0x11 && at <= 0x16)
        return uint16_t(data[(at - 0x11) / 2]) >> (at & 1 ? 0 : 8);
    if (at >= 0x60 && at <= 0x62)
        return mode == FUSE_ROM ? SENSITIVITY[at - 0x60] : 0;
    switch (at) {
    case 0x00:
        return 0x48;
    case 0x01:
        return 0x05;
    case 0x10:
        return status_1;
    case 0x18:
        return status_2;
    case 0x31:
        return mode == FUSE_ROM ? 0 : mode;
    default:
        return 0;
    }
}

void CompassChip::write(uint8_t value) {
    const uint8_t at = pointer++;
    if ((at == 0x32 && value & 1) || (at == 0x31 && !value)) {
        power_up();
        off_since = now;
    } else if (at == 0x31 && !mode && now - off_since >= 100 * MICROSECOND) {
        mode = value;
        next_sample = mode == SINGLE || interval() ? now + 7200 * MICROSECOND : NEVER;
    }
}
