#include "sensor_chip.h"

#include <algorithm>
#include <cmath>

namespace {
constexpr Triple AS_MARKED = {1, 1, 1};
constexpr Cycles QMC_INTERVALS[] = {SECOND / 10, SECOND / 50, SECOND / 100, SECOND / 200};
constexpr double QMC_NOISE_UT = 0.3;
} // namespace

void SamplingChip::on_start() {
    const Cycles every = interval();
    if (!every || now < next_sample)
        return;
    sample();
    next_sample += ((now - next_sample) / every + 1) * every;
}

void SamplingChip::write(uint8_t value) { registers[pointer++] = value; }

bool SamplingChip::store(uint8_t at, bool high_first, double counts_per_unit, double noise,
                         const Triple &signs) {
    const Triple values = input();
    bool clipped = false;
    for (int i = 0; i < 3; ++i) {
        const double value = (signs[i] * values[i] + noise * chance.normal()) * counts_per_unit;
        const long exact = long(value + std::copysign(0.5, value));
        const long counts = std::clamp(exact, -32768L, 32767L);
        clipped |= counts != exact;
        registers[at + 2 * i + high_first] = counts & 0xFF;
        registers[at + 2 * i + !high_first] = counts >> 8 & 0xFF;
    }
    return clipped;
}

void Qmc5883l::power_up() {
    registers = {};
    registers[0x0D] = 0xFF;
    locked = false;
}

Cycles Qmc5883l::interval() const {
    return (registers[0x09] & 3) == 1 && registers[0x0B] ? QMC_INTERVALS[registers[0x09] >> 2 & 3]
                                                         : 0;
}

void Qmc5883l::sample() {
    if (!locked)
        registers[0x06] =
            1 | store(0x00, false, registers[0x09] & 0x10 ? 30 : 120, QMC_NOISE_UT, AS_MARKED) << 1;
}

uint8_t Qmc5883l::read() {
    if (pointer <= 0x05) {
        registers[0x06] &= ~1;
        locked = pointer != 0x05;
    }
    return registers[pointer++];
}

void Qmc5883p::power_up() {
    registers = {};
    registers[0x00] = 0x80;
}

Cycles Qmc5883p::interval() const {
    return registers[0x0A] & 1 ? QMC_INTERVALS[registers[0x0A] >> 2 & 3] : 0;
}

// Which signs register 0x29 sets is not confirmed. This is the awkward case: a mirrored chip.
void Qmc5883p::sample() {
    constexpr double COUNTS_PER_UT[] = {10, 25, 37.5, 150};
    const Triple signs = {1, registers[0x29] ? -1.0 : 1.0, 1};
    registers[0x09] =
        1 | store(0x01, false, COUNTS_PER_UT[registers[0x0B] >> 2 & 3], QMC_NOISE_UT, signs) << 1;
}

uint8_t Qmc5883p::read() {
    const uint8_t value = registers[pointer];
    if (pointer++ == 0x09)
        registers[0x09] = 0;
    return value;
}

void Mpu6050::power_up() {
    registers = {};
    registers[0x6B] = 0x40;
    registers[0x75] = 0x68;
    awake_at = NEVER;
}

Cycles Mpu6050::interval() const {
    return registers[0x6B] & 0x40 ? 0 : MILLISECOND * (1 + registers[0x19]);
}

void Mpu6050::sample() {
    constexpr double BANDWIDTH_HZ[] = {260, 184, 94, 44, 21, 10, 5, 260};
    const double noise = 400e-6 * std::sqrt(1.6 * BANDWIDTH_HZ[registers[0x1A] & 7]);
    if (now >= awake_at)
        store(0x3B, true, 16384 >> (registers[0x1C] >> 3 & 3), noise, AS_MARKED);
    registers[0x3A] = !ready_needs_interrupt || registers[0x38] & 1;
}

uint8_t Mpu6050::read() {
    const uint8_t value = registers[pointer];
    if (pointer++ == 0x3A)
        registers[0x3A] = 0;
    return value;
}

void Mpu6050::write(uint8_t value) {
    if (pointer == 0x6B && awake_at == NEVER && !(value & 0x40))
        awake_at = now + 30 * MILLISECOND;
    SamplingChip::write(value);
}
