// Start-up of the chip, and the watchdog.
#include <avr/wdt.h>

#include "base/retained.h"
#include "loop/tracker.h"
#include "pins.h"

// This section follows the variables, so it is above those of the bootloaders and below their
// stack.
Retained retained __attribute__((section(".noinit")));

// If an update loses power while the first page is erased, the processor runs on into the second.
// These follow the vectors and reach into it, so that it runs nothing there.
asm(".pushsection .vectors,\"ax\",@progbits\n.rept 14\n.word 0xCFFF\n.endr\n.popsection");

namespace {

// A register by its address, and what it starts with.
#define SET(name, value) uint8_t(_SFR_MEM_ADDR(name)), uint8_t(value)
const uint8_t REGISTERS[] ROM = {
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
    // clang-format on
};

void set_up_registers() {
    for (const uint8_t *row = REGISTERS; row != REGISTERS + sizeof REGISTERS; row += 2)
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

int main() {
    set_up_registers();
    set_up_watchdog();
    tracker::begin();
    // Only now is it known which level keeps a relay off.
    DDRD = pin::PRIMARY_DIR | pin::PRIMARY_STEP | pin::SECONDARY_DIR | pin::SECONDARY_STEP;
    sei();
    for (;;)
        tracker::run();
}
