// The host's counterpart of firmware/avr/port.h. Interrupts come only inside calls to the board.
#pragma once
#include <stdint.h>
#include <string.h>

#define ROM
#define OUT_OF_LINE
#define ALWAYS_INLINE inline

inline uint8_t rom_byte(const uint8_t *address) { return *address; }
inline uint16_t rom_word(const uint16_t *address) { return *address; }
inline uint32_t rom_long(const uint32_t *address) { return *address; }
inline void rom_copy(void *to, const void *from, uint8_t size) { memcpy(to, from, size); }

inline uint32_t high_product(uint32_t a, uint32_t b) { return uint64_t(a) * b >> 32; }

template <typename T> T &opaque(T &object) { return object; }

template <uint8_t> using Flag = bool;

inline void memory_barrier() {}

struct NoInterrupts {
    NoInterrupts() {}
};
