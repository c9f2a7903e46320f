// The `avr` engine: a hex image in simavr, with its pins wired to the world.
#include <iostream>

#include <simavr/avr_extint.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>

#include "flash.h"
#include "host.h"

namespace {

// From the datasheet's register summary, as data addresses.
enum : uint16_t {
    PINB = 0x23,
    DDRB,
    PORTB,
    PINC,
    DDRC,
    PORTC,
    PIND,
    DDRD,
    PORTD,
    EIMSK = 0x3D,
    EECR = 0x3F,
    EEDR,
    EEARL,
    EEARH,
    MCUSR = 0x54,
    WDTCSR = 0x60,
    ADCL = 0x78,
    ADCH,
    ADCSRA,
    ADMUX = 0x7C,
    UCSR0A = 0xC0,
    UBRR0L = 0xC4,
    RAM_START = 0x100,
    RAM_SIZE = 2048,
};
constexpr uint8_t EERE = 1, EEPE = 2, EEMPE = 4, PORF = 1, EXTRF = 2, BORF = 4, WDIE = 0x40,
                  U2X = 2;
constexpr uint8_t ADEN = 0x80, ADSC = 0x40;
constexpr uint8_t STEP_BIT[] = {5, 6}, DIR_BIT[] = {4, 7};
constexpr uint16_t SPARE_FLASH = 0x7FFE; // the last word, where no bootloader has code

// simavr runs this long between looks at its timers, unless one is due sooner. It is shorter than
// the blank flash under a bootloader, which is run step by step so that its end is not missed.
constexpr Cycles BURST = 256;

avr_t *avr;
BusPins bus_pins(world.bus);
std::array<uint8_t, RAM_SIZE> ram_at_power_up;
Cycles rose_at[2], write_enabled_at, converted_at, asleep;

// For whatever may bring the host's next event forward.
void end_burst() { avr->run_cycle_limit = avr->run_cycle_count = 1; }

bool is_blank(avr_flashaddr_t at) {
    return at >= avr->flashend || (avr->flash[at] & avr->flash[at + 1]) == 0xFF;
}

uint8_t driven(uint16_t port) { return avr->data[port] & avr->data[port - 1]; }

// An input with no pull-up floats.
uint8_t sensed(uint16_t port, uint8_t levels) {
    return levels & (avr->data[port] | uint8_t(chance.next()));
}

void write_port_d(avr_t *, avr_io_addr_t address, uint8_t value, void *) {
    now = avr->cycle;
    const uint8_t before = driven(PORTD);
    avr->data[address] = value;
    const uint8_t after = driven(PORTD), changed = before ^ after;
    for (int axis = 0; axis < 2; ++axis) {
        const auto level = [after](int bit) {
            return avr->data[DDRD] >> bit & 1 ? after >> bit & 1 : -1;
        };
        Gear &gear = world.gears[axis];
        gear.connect(level(DIR_BIT[axis]), level(STEP_BIT[axis]));
        gear.driver.direct(after >> DIR_BIT[axis] & 1);
        if (!(changed >> STEP_BIT[axis] & 1))
            continue;
        if (after >> STEP_BIT[axis] & 1)
            rose_at[axis] = now;
        else
            gear.step(rose_at[axis], now - rose_at[axis]);
    }
}

void write_port_b(avr_t *, avr_io_addr_t address, uint8_t value, void *) {
    now = avr->cycle;
    avr->data[address] = value;
    for (int axis = 0; axis < 2; ++axis)
        world.gears[axis].driver.enable(processor::driver_enabled(axis));
}

void write_ddr_c(avr_t *, avr_io_addr_t, uint8_t value, void *) {
    now = avr->cycle;
    avr->data[DDRC] = value;
    bus_pins.drive(!(value & 0x20), !(value & 0x10));
}

uint8_t read_pins(avr_t *, avr_io_addr_t address, void *) {
    now = avr->cycle;
    if (address == PINB)
        return sensed(PORTB,
                      (world.inputs() & 0x10) | world.feedback(0) << 2 | world.feedback(1) << 3);
    if (address == PIND)
        return sensed(PORTD, !world.anemometer.closed() << 3 | world.gps.level() << 2);
    return sensed(PORTC, world.inputs() & 0x0F) | bus_pins.sda() << 4 | (~avr->data[DDRC] & 0x20);
}

// simavr's own EEPROM writes in no time, and so cannot be torn.
void write_eecr(avr_t *, avr_io_addr_t, uint8_t value, void *) {
    now = avr->cycle;
    if (now < world.eeprom.busy_until)
        return;
    end_burst();
    const uint16_t address = (avr->data[EEARL] | avr->data[EEARH] << 8) & 0x3FF;
    if (value & EEPE && now - write_enabled_at <= 4)
        world.eeprom.write(address, avr->data[EEDR]);
    else if (value & EEMPE)
        write_enabled_at = now;
    if (value & EERE)
        avr->data[EEDR] = world.eeprom.bytes[address];
}

uint8_t read_eecr(avr_t *, avr_io_addr_t, void *) {
    return avr->cycle < world.eeprom.busy_until ? EEPE : 0;
}

// A conversion takes 13 cycles of its own clock, and is good only at up to 200 kHz and against
// AVcc.
void write_adcsra(avr_t *, avr_io_addr_t, uint8_t value, void *) {
    now = avr->cycle;
    avr->data[ADCSRA] = value & ~ADSC;
    if (!(value & ADEN) || !(value & ADSC) || now < converted_at)
        return;
    converted_at = now + (13 << (value & 7));
    const bool sound = (value & 7) == 7 && avr->data[ADMUX] >> 4 == 4;
    const uint16_t result = sound ? world.analogue(avr->data[ADMUX] & 15) : chance.next() & 1023;
    avr->data[ADCL] = result;
    avr->data[ADCH] = result >> 8;
}

uint8_t read_adcsra(avr_t *, avr_io_addr_t, void *) {
    return (avr->data[ADCSRA] & ~ADSC) | (avr->cycle < converted_at ? ADSC : 0);
}

avr_irq_t *uart(int line) { return avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), line); }

avr_cycle_count_t end_sleep(avr_t *, avr_cycle_count_t, void *) { return 0; }

avr_cycle_count_t withdraw_watchdog_interrupt(avr_t *, avr_cycle_count_t, void *) {
    avr->data[WDTCSR] &= ~WDIE;
    return 0;
}

} // namespace

void processor::load(int count, char **files) {
    avr_global_logger_set([](avr_t *, int, const char *, va_list) {});
    avr = avr_make_mcu_by_name("atmega328p");
    if (count && flash::overflows(files[0]))
        avr->flashend = 0xFFFF;
    avr_init(avr);
    avr->frequency = SECOND;
    avr->sleep = [](avr_t *, avr_cycle_count_t cycles) { asleep += cycles; };
    for (int i = 0; i < count; ++i)
        avr->reset_pc = flash::load(avr, files[i]); // any image, then any bootloader
    flash::make_slow(avr);

    const auto io = [](uint16_t address) -> auto & { return avr->io[AVR_DATA_TO_IO(address)]; };
    io(PORTD).w.c = write_port_d;
    io(PORTB).w.c = write_port_b;
    io(DDRB).w.c = write_port_b;
    io(DDRC).w.c = write_ddr_c;
    io(DDRD).w.c = write_port_d;
    io(ADCSRA).w.c = write_adcsra;
    io(ADCSRA).r.c = read_adcsra;
    io(ADCL).r.c = io(ADCH).r.c = nullptr;
    io(EECR).w.c = write_eecr;
    io(EECR).r.c = read_eecr;
    for (const uint16_t address : {PINB, PINC, PIND})
        io(address).r.c = read_pins;

    uint32_t no_flags = 0;
    avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_flags);
    avr_irq_register_notify(
        uart(UART_IRQ_OUTPUT),
        [](avr_irq_t *, uint32_t byte, void *) {
            now = avr->cycle;
            host.transmit(byte);
            end_burst();
        },
        nullptr);
}

bool processor::has_bootloader() { return avr->reset_pc; }

void processor::run(bool after_power_cut) {
    if (after_power_cut)
        flash::lose_power(avr);
    avr_reset(avr);
    avr->cycle = now;
    avr->data[MCUSR] = after_power_cut ? PORF : host.after_brown_out ? BORF : EXTRF;
    if (after_power_cut) {
        for (uint16_t i = 0; i < RAM_SIZE; ++i)
            avr->data[RAM_START + i] = ram_at_power_up[i] = chance.next();
        bus_pins.power_up();
    }
    bus_pins.drive(true, true);
    do {
        if (host.next_event() > avr->cycle)
            avr_cycle_timer_register(avr, host.next_event() - avr->cycle, end_sleep, nullptr);
        end_burst();
        while (avr->cycle < host.next_event()) {
            // Blank flash leads back into the bootloader, which leaves two bytes on the stack each
            // time round. The chip runs on when that overflows, but simavr would not.
            if (avr->pc == avr->reset_pc) {
                avr->data[R_SPL] = avr->ramend;
                avr->data[R_SPH] = avr->ramend >> 8;
            }
            avr->run_cycle_limit = BURST;
            // A watchdog reset clears every timer, so none can be trusted to end the last burst.
            if (!host.bursts || avr->state == cpu_Sleeping || is_blank(avr->pc) ||
                host.next_event() - avr->cycle <= BURST)
                end_burst();
            const int state = avr_run(avr);
            if (state != cpu_Running && state != cpu_Sleeping) {
                std::cerr << "engine: the processor crashed at 0x" << std::hex << avr->pc << '\n';
                std::exit(3);
            }
        }
        now = avr->cycle;
    } while (host.attend());
    // A driver steps on the rising edge, so a pulse that a reset cuts short has counted.
    for (int axis = 0; axis < 2; ++axis) {
        Gear &gear = world.gears[axis];
        if (world.powered && driven(PORTD) >> STEP_BIT[axis] & 1)
            gear.step(rose_at[axis], gear.driver.least_pulse);
    }
}

double processor::baud() {
    return double(SECOND) / (avr->data[UCSR0A] & U2X ? 8 : 16) / (avr->data[UBRR0L] + 1);
}

std::vector<uint8_t> processor::flash() { return {avr->flash, avr->flash + avr->flashend + 1}; }

void processor::receive(uint8_t byte) { avr_raise_irq(uart(UART_IRQ_INPUT), byte); }

void processor::anemometer_edge() {
    if (avr->data[EIMSK] & 2)
        avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_EXTINT_GETIRQ(), 1), !world.anemometer.closed());
}

// Only start bits are edges here. A receiver that has lost its place is not shown the others.
void processor::gps_start_bit() {
    if (!(avr->data[EIMSK] & 1))
        return;
    avr_irq_t *const pin = avr_io_getirq(avr, AVR_IOCTL_EXTINT_GETIRQ(), 0);
    avr_raise_irq(pin, 1);
    avr_raise_irq(pin, 0);
}

// The enable pins are pulled up outside, so a driver is off unless its pin is driven low.
bool processor::driver_enabled(int axis) {
    return (avr->data[DDRB] & ~avr->data[PORTB]) >> axis & 1;
}

// Sends the main loop into a jump to itself, from where it next sleeps.
bool processor::hang(bool with_interrupts) {
    end_burst();
    while (avr->state != cpu_Sleeping)
        avr_run(avr);
    now = avr->cycle;
    avr->flash[SPARE_FLASH] = 0xFF;
    avr->flash[SPARE_FLASH + 1] = 0xCF;
    avr->pc = SPARE_FLASH;
    avr->state = cpu_Running;
    avr->sreg[S_I] = with_interrupts;
    // The chip resets at the watchdog's second time-out if its interrupt cannot run. simavr
    // leaves that out, so the interrupt is withdrawn after the first.
    if (!with_interrupts)
        avr_cycle_timer_register(avr, 3 * SECOND / 2, withdraw_watchdog_interrupt, nullptr);
    return true;
}

void processor::describe(std::ostream &out) {
    // What lies between the variables and the deepest stack is still as it was at power-up.
    int untouched = 0;
    for (int i = 0, run_length = 0; i < RAM_SIZE; ++i) {
        run_length = avr->data[RAM_START + i] == ram_at_power_up[i] ? run_length + 1 : 0;
        untouched = std::max(untouched, run_length);
    }
    out << ",\"ram_used\":" << RAM_SIZE - untouched << ",\"asleep_s\":" << double(asleep) / SECOND
        << ",\"i2c_hz\":" << double(SECOND) / bus_pins.shortest_clock;
}
