#include "host.h"

#include <algorithm>
#include <cmath>
#include <iostream>
#include <sstream>
#include <utility>

#include "recorder.h"

Host host;

namespace {

// Stands in for the bootloader's wait where none is loaded.
constexpr Cycles RESET_PAUSE = SECOND;
// After a brown-out, by the Nano's fuses.
constexpr Cycles START_UP = 65 * MILLISECOND;

bool lost_power = true;

Cycles byte_time() { return BYTE_TIME * USUAL_BAUD / world.baud; }

// What the other end makes of a byte.
uint8_t heard(uint8_t byte) {
    return std::abs(processor::baud() - world.baud) < 0.05 * world.baud ? byte : byte * 37 | 0x80;
}

template <typename Bytes> std::string to_hex(const Bytes &bytes) {
    std::string text;
    for (const uint8_t byte : bytes) {
        text += "0123456789abcdef"[byte >> 4];
        text += "0123456789abcdef"[byte & 15];
    }
    return text;
}

std::vector<uint8_t> read_hex(std::istream &in) {
    std::string text;
    in >> text;
    std::vector<uint8_t> bytes;
    for (size_t i = 0; i + 1 < text.size(); i += 2)
        bytes.push_back(std::stoi(text.substr(i, 2), nullptr, 16));
    return bytes;
}

void print_truth() {
    world.update();
    std::cout << "{\"gears\":[";
    for (int i = 0; i < 2; ++i) {
        const Gear &gear = world.gears[i];
        std::cout << (i ? "," : "") << "{\"angle\":" << gear.angle_deg
                  << ",\"moving\":" << gear.moving() << ",\"pulses\":" << gear.pulses
                  << ",\"starts\":" << gear.starts << ",\"crashes\":" << gear.crashes
                  << ",\"enabled\":"
                  << (gear.dc.speed ? gear.dc.driven != 0
                                    : host.live && processor::driver_enabled(i))
                  << ",\"driven_s\":" << double(gear.driven) / SECOND
                  << ",\"pushed_s\":" << double(gear.pushed) / SECOND
                  << ",\"hard_reversals\":" << gear.dc.hard_reversals
                  << ",\"both_on\":" << gear.dc.both_on << "}";
    }
    std::cout << "],\"powered\":" << world.powered << ",\"rtc_time\":" << world.clock.time()
              << ",\"torn_writes\":" << world.eeprom.torn
              << ",\"brown_outs\":" << supply.brown_outs;
    processor::describe(std::cout);
    std::cout << "}";
}

template <typename Numbers> void print_list(const Numbers &numbers) {
    for (const auto number : numbers)
        std::cout << number << ' ';
}

[[noreturn]] void refuse(const std::string &line) {
    std::cerr << "engine: cannot " << line << '\n';
    std::exit(2);
}

} // namespace

void Host::send(const std::vector<uint8_t> &bytes) {
    to_tracker.insert(to_tracker.end(), bytes.begin(), bytes.end());
    if (next_byte == NEVER && !bytes.empty())
        next_byte = now + byte_time();
}

// The first six get no answer, so that they cost no round trip.
void Host::obey(const std::string &line) {
    std::istringstream in(line);
    std::string verb;
    in >> verb;
    if (verb == "set") {
        std::string key;
        double value;
        if (!(in >> key >> value) || !world.set(key, value))
            refuse(line);
        lost_power |= !world.powered;
    } else if (verb == "send") {
        send(read_hex(in));
    } else if (verb == "poll") {
        in >> poll_every;
        poll = read_hex(in);
        next_poll = poll_every ? now + poll_every : NEVER;
    } else if (verb == "log") {
        const auto bytes = read_hex(in);
        world.gps.log.emplace_back(bytes.begin(), bytes.end());
    } else if (verb == "reset") {
        reset = true;
    } else if (verb == "bursts") {
        in >> bursts;
    } else if (verb == "run") {
        in >> deadline >> stop_at_line;
        running = true;
    } else {
        int number = 0;
        if (verb == "truth") {
            print_truth();
        } else if (verb == "record") {
            activity.watched = true;
            recorder.note_truth();
            std::cout << recorder.take();
        } else if (verb == "eeprom") {
            const auto bytes = read_hex(in);
            std::copy_n(bytes.begin(), std::min(bytes.size(), world.eeprom.bytes.size()),
                        world.eeprom.bytes.begin());
            std::cout << to_hex(world.eeprom.bytes);
        } else if (verb == "display") {
            std::cout << to_hex(world.panel.line(0) + world.panel.line(1)) << ' '
                      << world.panel.cursor_column();
        } else if (verb == "flash") {
            std::cout << to_hex(processor::flash());
        } else if (verb == "wear") {
            print_list(world.eeprom.wear);
        } else if (verb == "trace" && in >> number) {
            print_list(world.gears[number & 1].trace);
            world.gears[number & 1].trace.clear();
        } else if (verb != "hang" || !(in >> number) || !processor::hang(number)) {
            refuse(line);
        }
        std::cout << std::endl;
    }
}

bool Host::attend() {
    const bool runs_on = do_what_is_due();
    horizon = earliest(world.anemometer.next_edge, next_but_cups());
    return runs_on;
}

bool Host::do_what_is_due() {
    if (now >= world.eeprom.cut_at) {
        world.power(false);
        lost_power = true;
        return false;
    }
    if (now >= supply.sags_at) {
        supply.sags_at = NEVER;
        ++supply.brown_outs;
        if (activity.watched)
            recorder.note_truth();
        if (supply.weakness == Supply::DEEP && world.powered) {
            world.power(false);
            world.power(true);
            lost_power = true;
        }
        browned_out = true;
        return false;
    }
    for (Gear &gear : world.gears) {
        if (now >= gear.next_switch())
            gear.feed();
    }
    if (now >= world.anemometer.next_edge) {
        world.anemometer.edge();
        if (live)
            processor::anemometer_edge();
    }
    if (now >= world.gps.next_event && world.gps.advance() && live)
        processor::gps_start_bit();
    if (now >= activity.next_look)
        recorder.look();
    if (now >= next_poll) {
        next_poll += poll_every;
        send(poll);
    }
    if (now >= next_byte) {
        if (live)
            processor::receive(heard(to_tracker.front()));
        to_tracker.pop_front();
        next_byte = to_tracker.empty() ? NEVER : now + byte_time();
    }
    if (now >= deadline) {
        if (running)
            std::cout << now << ' ' << to_hex(from_tracker) << std::endl;
        from_tracker.clear();
        running = false;
        for (std::string line; !running; obey(line)) {
            if (!std::getline(std::cin, line))
                std::exit(0);
        }
    }
    return !lost_power && !reset;
}

void Host::transmit(uint8_t byte) {
    const char received = heard(byte);
    if (activity.watched)
        recorder.hear(received);
    if (!poll_every) // whoever polls reads the record
        from_tracker += received;
    // A bootloader's answers end in 0x10.
    if (stop_at_line && (byte == '\n' || byte == 0x10))
        deadline = due(now);
}

int main(int argc, char **argv) {
    std::ios::sync_with_stdio(false);
    std::cout.precision(12);
    processor::load(argc - 1, argv + 1);
    for (Cycles start_at = 0;;) {
        if (host.reset && !lost_power && !processor::has_bootloader())
            start_at = now + RESET_PAUSE;
        host.reset = false;
        if (!world.powered || now < start_at) {
            now = std::max(now, std::min(host.next_event(), world.powered ? start_at : NEVER));
            host.attend();
            continue;
        }
        const bool cold = lost_power;
        lost_power = false;
        host.live = true;
        host.after_brown_out = std::exchange(host.browned_out, false);
        processor::run(cold);
        host.live = false;
        if (host.browned_out)
            start_at = now + START_UP;
        world.release_motors();
    }
}
