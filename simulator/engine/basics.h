// Simulated time, counted in cycles of the Nano's clock, and seeded chance.
#pragma once
#include <cstdint>

using Cycles = uint64_t;
constexpr Cycles MICROSECOND = 16, MILLISECOND = 1000 * MICROSECOND, SECOND = 1000 * MILLISECOND;
constexpr Cycles NEVER = UINT64_MAX;

extern Cycles now;
// Nothing in the world is due before this. Whatever the processor sets off goes through due().
extern Cycles horizon;

inline Cycles due(Cycles at) {
    horizon = at < horizon ? at : horizon;
    return at;
}

// std::min of a list goes through memory, which took a third of the native engine's time.
template <typename... More> Cycles earliest(Cycles first, More... more) {
    ((first = more < first ? more : first), ...);
    return first;
}

// SplitMix64: the same numbers on every standard library.
struct Chance {
    uint64_t state = 1;

    uint64_t next() {
        uint64_t z = state += 0x9E3779B97F4A7C15;
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9;
        z = (z ^ z >> 27) * 0x94D049BB133111EB;
        return z ^ z >> 31;
    }
    double uniform() { return (next() >> 11) * 0x1p-53; }
    // Four uniform numbers, summed and scaled to a deviation of 1.
    double normal() {
        const uint64_t z = next();
        const double sum = (z & 0xFFFF) + (z >> 16 & 0xFFFF) + (z >> 32 & 0xFFFF) + (z >> 48);
        return (sum / 65536 - 2) * 1.7320508;
    }
};

extern Chance chance;
