// The board interface on the host. Code takes no time; waiting for hardware does.
#include "base/board.h"
#include "base/pin_use.h"
#include "base/records.h"
#include "drivers/keys.h"
#include "drivers/nmea.h"
#include "host.h"
#include "link/frame.h"
#include "loop/tracker.h"
#include "motion/dc_motor.h"
#include "motion/motion.h"
#include "native.h"
#include "sensing/wind.h"

namespace {

constexpr Cycles TICK = motion::TICK_MS * MILLISECOND, I2C_BYTE = 110 * MICROSECOND;

Cycles started, next_tick = NEVER, next_step[AXES] = {NEVER, NEVER}, step_interval[AXES];
bool interrupts, enabled[AXES];
Cycles next_sample = NEVER;
uint8_t keys_pin; // which the converter is left on

// Ticks that would do nothing are left out, which is what makes a night pass quickly.
void resume_ticks() {
    if (interrupts && next_tick == NEVER)
        next_tick = now + TICK - (now - started) % TICK;
}

Cycles next_own() { return earliest(next_tick, next_sample, next_step[0], next_step[1]); }

void anemometer_edge() {
    if (interrupts)
        wind::edge(world.anemometer.closed(), board::millis(),
                   (now - started) % MILLISECOND / (32 * MICROSECOND));
}

void pass_time(Cycles until, bool wakeable) {
    while (now < until && !(wakeable && board::woken)) {
        if (host.next_event() == world.anemometer.next_edge)
            host.spin_cups(earliest(until, next_own()), anemometer_edge);
        const Cycles outside = host.next_event();
        now = std::max(now, earliest(until, outside, next_own()));
        for (uint8_t axis = 0; axis < AXES; ++axis) {
            if (now < next_step[axis])
                continue;
            next_step[axis] += step_interval[axis];
            if (motion::take_step(axis))
                world.gears[axis].step(now, settings.step_pulse_us * MICROSECOND);
        }
        if (now >= next_sample) {
            dc_motor::sample();
            next_sample += MILLISECOND;
        }
        if (now >= next_tick) {
            if (status.front_panel)
                keys::sample(world.analogue(6 + keys_pin) >> 2);
            const bool more = motion::tick() || world.gears[0].unsteady() ||
                              world.gears[1].unsteady() || status.front_panel;
            next_tick = more ? now + TICK : NEVER;
            next_sample =
                retained.count[0].turning || retained.count[1].turning ? now + MILLISECOND : NEVER;
        }
        if (now >= outside) {
            if (now >= host.deadline)
                resume_ticks();
            if (!host.attend())
                native_reset();
        }
    }
}

void spend(Cycles time) {
    resume_ticks();
    if (now + time < earliest(next_own(), host.next_event()))
        now += time;
    else
        pass_time(now + time, false);
}

void run() {
    started = now;
    tracker::begin();
    interrupts = true;
    for (;;)
        tracker::run();
}

void receive(uint8_t byte) {
    if (interrupts)
        frame::receive(byte);
}

void gps_byte(uint8_t byte) {
    if (interrupts)
        nmea::receive(byte);
}

} // namespace

const NativeFirmware native_firmware = {run, receive, anemometer_edge, gps_byte, enabled};

uint16_t board::millis() { return (now - started) / MILLISECOND; }

void board::wait_until(uint16_t deadline_ms) {
    resume_ticks();
    const int16_t left_ms = deadline_ms - millis();
    if (left_ms > 0)
        pass_time(now - (now - started) % MILLISECOND + left_ms * MILLISECOND, true);
}

uint8_t board::inputs() { return world.inputs(); }

bool board::feedback(uint8_t axis) { return world.feedback(axis); }

uint16_t board::voltage(uint8_t pin) {
    keys_pin = pin_use::find(PinUse::keys) == 1;
    return world.analogue(6 + pin);
}

void board::set_motor_pins(uint8_t axis, uint8_t pins) {
    Gear &gear = world.gears[axis];
    gear.driver.direct(pins & DIRECTION);
    gear.connect(bool(pins & DIRECTION), bool(pins & STEP));
    gear.driver.enable(enabled[axis] = pins & ENABLED);
}

void board::set_step_rate(uint8_t axis, uint16_t per_s) {
    if (!per_s) {
        next_step[axis] = NEVER;
        return;
    }
    step_interval[axis] = SECOND / per_s;
    if (next_step[axis] == NEVER)
        next_step[axis] = now + 50 * MICROSECOND;
}

void board::send(char c) {
    host.transmit(c);
    spend(BYTE_TIME);
}

uint8_t board::eeprom_read(uint16_t address) { return world.eeprom.bytes.at(address); }

void board::eeprom_write(uint16_t address, uint8_t value) {
    world.eeprom.write(address, value);
    spend(world.eeprom.busy_until - now);
}

bool board::i2c_start() {
    if (!world.bus.sda_stuck)
        world.bus.start();
    return !world.bus.sda_stuck;
}

bool board::i2c_write(uint8_t byte) {
    spend(I2C_BYTE);
    return world.bus.sda_stuck || world.bus.write(byte);
}

uint8_t board::i2c_read(bool) {
    spend(I2C_BYTE);
    return world.bus.read();
}

void board::i2c_stop() { world.bus.stop(); }
