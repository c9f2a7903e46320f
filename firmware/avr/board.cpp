// The board interface and the interrupts, on an ATmega328P at 16 MHz.
#include "base/board.h"

#include <avr/eeprom.h>
#include <avr/sleep.h>
#include <avr/wdt.h>
#include <util/delay_basic.h>

#include "base/pin_use.h"
#include "base/records.h"
#include "drivers/keys.h"
#include "link/frame.h"
#include "motion/dc_motor.h"
#include "motion/motion.h"
#include "pins.h"
#include "sensing/wind.h"

namespace {

constexpr uint32_t STEP_TIMER_HZ = F_CPU / 8;
constexpr uint8_t FIRST_STEP_DELAY = 100;

volatile uint16_t now_ms;
volatile uint16_t step_interval[AXES];

// At rest the interval is 0, and the interrupt comes once in each 33 ms turn of the timer.
ALWAYS_INLINE void step(uint8_t axis, volatile uint16_t &compare, uint8_t step_pin) {
    compare += step_interval[axis];
    if (!motion::take_step(axis))
        return;
    PORTD |= step_pin;
    // In quarters of a microsecond. Getting there takes one.
    _delay_loop_2(uint8_t(4 * settings.step_pulse_us - 1));
    PORTD &= ~step_pin;
}

ALWAYS_INLINE void start_conversion() {
    ADCSRA = _BV(ADEN) | _BV(ADSC) | _BV(ADPS2) | _BV(ADPS1) | _BV(ADPS0);
}

OUT_OF_LINE void convert() {
    start_conversion();
    while (ADCSRA & _BV(ADSC)) {
    }
}

} // namespace

ISR(TIMER1_COMPA_vect) { step(PRIMARY, OCR1A, pin::PRIMARY_STEP); }

ISR(TIMER1_COMPB_vect) { step(SECONDARY, OCR1B, pin::SECONDARY_STEP); }

ISR(TIMER0_COMPA_vect) {
    const uint16_t ms = now_ms + 1;
    now_ms = ms;
    sei(); // steps and bytes cannot wait for the ramps' arithmetic
    dc_motor::sample();
    if (uint8_t(ms) % motion::TICK_MS)
        return;
    motion::tick();
    if (!status.front_panel)
        return;
    keys::sample(ADC >> 2);
    start_conversion();
}

ISR(USART_RX_vect) { frame::receive(UDR0); }

ISR(INT1_vect) {
    static_assert(wind::TICKS_PER_MS == 256 / 8, "Timer 0 counts to 250");
    const uint8_t count = TCNT0;
    // The millisecond's own interrupt may be waiting behind this one.
    uint16_t ms = now_ms;
    if (TIFR0 & _BV(OCF0A) && count < 128)
        ++ms;
    wind::edge(!(PIND & pin::ANEMOMETER), ms, count / 8);
}

OUT_OF_LINE uint16_t board::millis() {
    NoInterrupts lock;
    return now_ms;
}

void board::wait_until(uint16_t deadline_ms) {
    wdt_reset();
    while (!woken && (millis() - deadline_ms) & 0x8000)
        sleep_cpu();
}

uint8_t board::inputs() {
    static_assert(pin::EMERGENCY == EMERGENCY_INPUT, "the pin is taken as it is");
    return (PINC & pin::SWITCHES) | (PINB & pin::EMERGENCY);
}

bool board::feedback(uint8_t axis) {
    static_assert(pin::SECONDARY_FEEDBACK == 2 * pin::PRIMARY_FEEDBACK, "they lie side by side");
    uint8_t levels = PINB;
    if (axis)
        levels >>= 1;
    return levels & pin::PRIMARY_FEEDBACK;
}

// The converter is otherwise the keys', which pass over one odd sample.
uint16_t board::voltage(uint8_t at) {
    static_assert(pin::NTC_CHANNEL == pin::KEYS_CHANNEL + 1, "they are A6 and A7");
    const uint8_t keys = pin::KEYS_CHANNEL | (pin_use::find(PinUse::keys) & 1);
    ADMUX = _BV(REFS0) | pin::KEYS_CHANNEL | at;
    convert(); // which may only see out one of theirs
    convert();
    NoInterrupts lock;
    ADMUX = _BV(REFS0) | keys;
    return ADC;
}

// A step interrupt may come in between, since it leaves the port as it found it.
void board::set_motor_pins(uint8_t axis, uint8_t pins) {
    uint8_t high = 0, own = pin::PRIMARY_DIR | pin::PRIMARY_STEP, disable = pin::PRIMARY_DISABLE;
    if (pins & DIRECTION)
        high = pin::PRIMARY_DIR | pin::SECONDARY_DIR;
    if (pins & STEP)
        high |= pin::PRIMARY_STEP | pin::SECONDARY_STEP;
    if (axis != PRIMARY) {
        own = pin::SECONDARY_DIR | pin::SECONDARY_STEP;
        disable = pin::SECONDARY_DISABLE;
    }
    PORTD = (PORTD & ~own) | (high & own);
    uint8_t levels = PORTB | disable;
    if (pins & ENABLED)
        levels ^= disable;
    PORTB = levels;
}

void board::set_step_rate(uint8_t axis, uint16_t per_s) {
    const uint16_t interval = per_s ? STEP_TIMER_HZ / per_s : 0;
    const uint8_t offset = 2 * axis; // OCR1B follows OCR1A
    volatile uint16_t &compare = _SFR_MEM16(_SFR_MEM_ADDR(OCR1A) + offset),
                      &current = opaque(step_interval[axis]);
    NoInterrupts lock;
    if (interval && !current)
        compare = TCNT1 + FIRST_STEP_DELAY;
    current = interval;
}

void board::send(char c) {
    while (!(UCSR0A & _BV(UDRE0))) {
    }
    UDR0 = c;
}

uint8_t board::eeprom_read(uint16_t address) {
    return eeprom_read_byte(reinterpret_cast<const uint8_t *>(address));
}

void board::eeprom_write(uint16_t address, uint8_t value) {
    wdt_reset();
    eeprom_write_byte(reinterpret_cast<uint8_t *>(address), value);
    eeprom_busy_wait();
}
