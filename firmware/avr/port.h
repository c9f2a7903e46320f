// What differs in the language between the AVR and the host.
#pragma once
#include <avr/interrupt.h>
#include <avr/pgmspace.h>

#define ROM PROGMEM
// 32-bit and float code is bulky here, and the compiler inlines more of it than pays.
#define OUT_OF_LINE __attribute__((noinline))
#define ALWAYS_INLINE inline __attribute__((always_inline))

inline uint8_t rom_byte(const uint8_t *address) { return pgm_read_byte(address); }
inline uint16_t rom_word(const uint16_t *address) { return pgm_read_word(address); }
inline uint32_t rom_long(const uint32_t *address) { return pgm_read_dword(address); }
inline void rom_copy(void *to, const void *from, uint8_t size) { memcpy_P(to, from, size); }

// The upper half of the 64-bit product, or up to 7 less.
uint32_t high_product(uint32_t a, uint32_t b);

// Has the compiler keep one pointer to an element, and not work out each member's address anew.
template <typename T> ALWAYS_INLINE T &opaque(T &object) {
    T *address = &object;
    asm("" : "+b"(address));
    return *address;
}

ALWAYS_INLINE void memory_barrier() { asm volatile("" ::: "memory"); }

class NoInterrupts {
    const uint8_t saved = SREG;

  public:
    ALWAYS_INLINE NoInterrupts() { cli(); }
    ALWAYS_INLINE ~NoInterrupts() {
        memory_barrier();
        SREG = saved;
    }
};

// A volatile bool in one of the eight bits of a spare register, where one short instruction sets or
// tests it. base/flags.h gives out the bits.
template <uint8_t BIT> struct Flag {
    ALWAYS_INLINE operator bool() const { return GPIOR0 & _BV(BIT); }
    ALWAYS_INLINE bool operator=(bool value) {
        if (value)
            GPIOR0 |= _BV(BIT);
        else
            GPIOR0 &= ~_BV(BIT);
        return value;
    }
};
