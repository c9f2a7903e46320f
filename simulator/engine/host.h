// The pipe to simulator/engine.py, which sets the world and lets time pass.
#pragma once
#include <algorithm>
#include <deque>
#include <ostream>
#include <string>

#include "world.h"

// 11 bits at the Nano's rate: simavr's UART takes no more, and both engines keep the same pace.
constexpr Cycles BYTE_TIME = 1496;

struct Host {
    Cycles deadline = 0;
    bool running = false, stop_at_line = false;
    bool live = false;                                 // the processor runs
    bool reset = false;                                // the reset pin was pulled
    bool browned_out = false, after_brown_out = false; // what ended its run, and what began it
    bool bursts = true;                                // or the avr engine goes step by step
    std::deque<uint8_t> to_tracker;
    Cycles next_byte = NEVER;
    std::string from_tracker;
    // Bytes that are sent again and again.
    std::vector<uint8_t> poll;
    Cycles poll_every = 0, next_poll = NEVER;

    Cycles next_event() const { return horizon; }
    // Does what is due now, which at the deadline is to obey the host until it lets time pass.
    // False if the processor has lost power or been reset.
    bool attend();
    // The same for the cups alone: lets their edges come for as long as nothing else is due.
    template <typename Heed> void spin_cups(Cycles until, Heed heed_edge) {
        Anemometer &cups = world.anemometer;
        if (cups.next_edge >= (until = earliest(until, next_but_cups())))
            return;
        do {
            now = std::max(now, cups.next_edge);
            cups.edge();
            heed_edge();
        } while (cups.next_edge < until);
        horizon = earliest(cups.next_edge, next_but_cups());
    }
    void transmit(uint8_t byte);

  private:
    Cycles next_but_cups() const {
        return earliest(deadline, next_byte, world.gps.next_event, world.eeprom.cut_at,
                        supply.sags_at, activity.next_look, next_poll, world.gears[0].next_switch(),
                        world.gears[1].next_switch());
    }
    bool do_what_is_due();
    void send(const std::vector<uint8_t> &bytes);
    void obey(const std::string &line);
};

extern Host host;

// Each engine defines these.
namespace processor {
void load(int count, char **files);
bool has_bootloader();
// Returns once Host::attend() has been false.
void run(bool after_power_cut);
double baud();
std::vector<uint8_t> flash();
void receive(uint8_t byte);
void anemometer_edge();
void gps_start_bit();
bool driver_enabled(int axis);
// False if this engine cannot.
bool hang(bool with_interrupts);
// Adds its own measurements to a JSON object.
void describe(std::ostream &out);
} // namespace processor
