// A step/dir driver, which ignores a pulse that is too short or that it is not ready for.
#pragma once
#include "basics.h"

class StepperDriver {
    bool enabled = false, direction_high = false;
    Cycles enabled_at = 0, turned_at = 0, fell_at = 0;

  public:
    // The least pulse holds for the low level as for the high one.
    Cycles least_pulse = 0, direction_set_up = 0, wake = 0;

    void enable(bool on) {
        if (on && !enabled)
            enabled_at = now;
        enabled = on;
    }
    void direct(bool high) {
        if (high != direction_high)
            turned_at = now;
        direction_high = high;
    }
    bool direction() const { return direction_high; }
    // Returns whether this pulse turns the motor.
    bool heeds(Cycles rose_at, Cycles width) {
        const bool rested = rose_at >= fell_at + least_pulse;
        fell_at = rose_at + width;
        return enabled && rested && width >= least_pulse && rose_at >= enabled_at + wake &&
               rose_at >= turned_at + direction_set_up;
    }
};
