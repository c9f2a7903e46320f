// All that the portable code needs from the hardware. firmware/avr implements it for the Nano, and
// the simulator's native engine for the host.
#pragma once
#include <stdint.h>

#include "base/flags.h"

constexpr uint8_t PRIMARY = 0, SECONDARY = 1, AXES = 2;

namespace board {

// Wraps every 65 s, so that no code can rely on it not wrapping.
uint16_t millis();

// Feeds the watchdog, then sleeps until millis() reaches the deadline or `woken` is set.
void wait_until(uint16_t deadline_ms);
extern Flag<flags::WOKEN> woken;

// The levels of the input pins: low and high switch of each axis, then the emergency input.
uint8_t inputs();
constexpr uint8_t EMERGENCY_INPUT = 0x10;

// The level of an axis's feedback input.
bool feedback(uint8_t axis);
// The voltage at A6 (0) or A7 (1), of 1023.
uint16_t voltage(uint8_t pin);

// Sets these three. A DC motor's second input is on the step pin.
void set_motor_pins(uint8_t axis, uint8_t pins);
constexpr uint8_t DIRECTION = 1, STEP = 2, ENABLED = 4;
// Has motion::take_step() asked this often, and pulses the pin when it agrees. 0 ends that.
void set_step_rate(uint8_t axis, uint16_t per_s);
constexpr uint8_t LEAST_STEP_RATE = 32;

void send(char c);

uint8_t eeprom_read(uint16_t address);
// Returns once the byte is stored.
void eeprom_write(uint16_t address, uint8_t value);

// None of these waits for the bus. i2c_start() is false if a line stays low despite recovery.
bool i2c_start();
bool i2c_write(uint8_t byte);
uint8_t i2c_read(bool more);
void i2c_stop();

} // namespace board
