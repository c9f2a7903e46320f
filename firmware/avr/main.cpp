// Start-up of the chip, and the watchdog.
#include <avr/wdt.h>

#include "base/retained.h"
#include "loop/tracker.h"
#include "pins.h"

// This section follows the variables, so it is above those of the bootloaders and below their
// stack.
Retained retained __attribute__((section(".noinit")));

// In place of avr-libc's start-up file, whose vectors go on past the last one that is used. The
// sections between .init2 and .init9 give the variables their first values.
asm(R"(
.pushsection .vectors,"ax",@progbits
.irp at,start,1,2,start,start,start,6,7,start,start,start,11,12,start,14,start,start,start,18
.ifc \at,start
jmp __start
.else
jmp __vector_\at
.endif
.endr
.section .init2,"ax",@progbits
__start: clr r1
out __SREG__,r1
ldi r28,0xFF
out __SP_L__,r28
ldi r28,0x08
out __SP_H__,r28
.section .init9,"ax",@progbits
jmp main
.popsection
)");

namespace {

// A register by its address, and what it starts with. The table follows the vectors, and fills the
// first page of the flash.
#define SET(name, value) uint8_t(_SFR_MEM_ADDR(name)), uint8_t(value)
const uint8_t REGISTERS[] __attribute__((section(".progmem.gcc_first"))) = {
    // clang-format off
    SET(PORTB, pin::PRIMARY_DISABLE | pin::SECONDARY_DISABLE | pin::EMERGENCY |
               pin::PRIMARY_FEEDBACK | pin::SECONDARY_FEEDBACK),
    SET(DDRB, pin::PRIMARY_DISABLE | pin::SECONDARY_DISABLE),
    SET(PORTC, pin::SWITCHES),
    SET(DDRC, 0),
    SET(PORTD, pin::GPS | pin::ANEMOMETER | _BV(PD0)),
    SET(ADMUX, _BV(REFS0) | pin::KEYS_CHANNEL),
    SET(EICRA, _BV(ISC10) | _BV(ISC01)),
    SET(EIMSK, _BV(INT1) | _BV(INT0)),
    // The millisecond, the steps, and the receiver's bits
    SET(TCCR0A, _BV(WGM01)),
    SET(TCCR0B, _BV(CS01) | _BV(CS00)),
    SET(OCR0A, F_CPU / 64 / 1000 - 1),
    SET(TIMSK0, _BV(OCIE0A)),
    SET(TCCR1A, 0),
    SET(TCCR1B, _BV(CS11)),
    SET(TIMSK1, _BV(OCIE1A) | _BV(OCIE1B)),
    SET(TCCR2A, _BV(WGM21)),
    SET(TCCR2B, _BV(CS21)),
    SET(OCR2A, pin::GPS_BIT_TICKS - 1),
    // 115200 baud, 2.1 % fast
    SET(UCSR0A, _BV(U2X0)),
    SET(UCSR0C, _BV(UCSZ01) | _BV(UCSZ00)),
    SET(UBRR0H, 0),
    SET(UBRR0L, 16),
    SET(UCSR0B, _BV(RXCIE0) | _BV(RXEN0) | _BV(TXEN0)),
    SET(SMCR, _BV(SE)),
    SET(GPIOR0, 0), // the flags, which a restart by a jump would keep
    // If an update loses power while that page is erased, the processor runs on into the second.
    // Its first two words are endless loops.
    0, 0, 0xFF, 0xCF, 0xFF, 0xCF,
    // clang-format on
};

static_assert(19 * 4 + sizeof REGISTERS == 128 + 4, "the loops must begin the second page");
constexpr uint8_t SET_BYTES = sizeof REGISTERS - 6; // less the padding and the loops

void set_up_registers() {
    for (const uint8_t *row = REGISTERS; row != REGISTERS + SET_BYTES; row += 2)
        _SFR_MEM8(uint16_t(rom_byte(row))) = rom_byte(row + 1);
}

// After 1 s an interrupt, and a reset only if that cannot run.
OUT_OF_LINE void set_up_watchdog() {
    wdt_reset();
    MCUSR = 0;
    WDTCSR = _BV(WDCE) | _BV(WDE);
    WDTCSR = _BV(WDIE) | _BV(WDE) | WDTO_1S;
}

} // namespace

// The old bootloader never gets out of a watchdog reset, so start again without one.
ISR(WDT_vect, ISR_NAKED) {
    retained.cause = HUNG;
    asm volatile("jmp 0");
}

__attribute__((used)) int main() {
    set_up_registers();
    set_up_watchdog();
    tracker::begin();
    // Only now is it known which level keeps a relay off.
    DDRD = pin::PRIMARY_DIR | pin::PRIMARY_STEP | pin::SECONDARY_DIR | pin::SECONDARY_STEP;
    sei();
    for (;;)
        tracker::run();
}
