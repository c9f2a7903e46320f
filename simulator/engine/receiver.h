// A GPS receiver's output: sentences made from the world, or a log.
#pragma once
#include <deque>
#include <string>

#include "basics.h"

class Receiver {
    Cycles next_second = NEVER, began = 0, byte_time = 1;
    std::string sending;
    size_t sent = 0;
    bool idle = true;
    bool in_step = false; // with the listener, who then hears each byte as it is

    std::string sentences() const;
    bool level_at(Cycles time) const;
    Cycles fall_from(Cycles time) const;

  public:
    double baud = 9600;
    bool has_fix = false;
    double latitude = 0, longitude = 0, speed_kmh = 0;
    double time_at_start = 0, time_error_s = 0;
    // A second's bytes each. The last is repeated for good.
    std::deque<std::string> log;
    // The next falling edge that a listener at 9600 baud takes for a start bit, and what it reads.
    Cycles next_event = NEVER;
    uint8_t byte = 0xFF;

    void switch_on();
    // At next_event. True if `byte` has begun.
    bool advance();
    bool level() const { return level_at(now); }
};
