// One axis: a step/dir driver or a DC motor, its gears, two limit switches and two hard stops.
#pragma once
#include <vector>

#include "dc_drive.h"
#include "potentiometer.h"
#include "relay.h"
#include "stepper_driver.h"

// Tells whoever watches the gears when there is something to look at.
struct Activity {
    bool watched = false, stirred = false;
    Cycles next_look = NEVER;

    void stir() {
        stirred = true;
        if (watched && next_look == NEVER)
            next_look = due(now + SECOND);
    }
};

extern Activity activity;

struct LimitSwitch {
    double at_deg = 0;
    bool reached = false, normally_open = false;
    Cycles bouncing_until = 0, glitch_until = 0;
    int stuck = -1; // 1 tripped, 0 not, -1 working

    // Returns whether that has worked it.
    bool update(bool is_reached, Cycles bounce);
    bool unsteady() const { return now < bouncing_until || now < glitch_until; }
    bool tripped() const {
        if (stuck >= 0)
            return stuck;
        return now < glitch_until || (now < bouncing_until ? chance.next() & 1 : reached);
    }
    bool level() const { return tripped() != normally_open; }
};

struct Gear {
    double steps_per_deg = 200 * 16 * 50 / 360.0;
    double backlash_deg = 0, step_loss = 0, bounce_ms = 2, flat_deg = 0;
    bool jammed = false, reversed = false, swapped = false;
    LimitSwitch low, high; // an actuator has none, and is retracted at the low one's angle
    StepperDriver driver;
    DcDrive dc;
    Relay forward, backward;
    bool active_low = false;
    Cycles relay_delay = 0;
    Potentiometer potentiometer;

    double angle_deg = 0;
    long pulses = 0, starts = 0, crashes = 0;
    Cycles last_pulse = 0;
    // How long the motor has been driven, and how much of that against a hard stop.
    Cycles driven = 0, pushed = 0;
    // Grows whenever the motor works a sound switch, or presses on an actuator's inner end stop.
    long ends_met = 0;
    bool tracing = false;
    std::vector<Cycles> trace;

    void place(double to_deg);
    void pulse(bool direction_high);
    // A pulse on its driver's STEP pin.
    void step(Cycles rose_at, Cycles width) {
        if (driver.heeds(rose_at, width))
            pulse(driver.direction());
    }
    // The levels of a DC motor's inputs: 1, 0, or -1 if one floats.
    void connect(int forward_level, int backward_level);
    Cycles next_switch() const { return earliest(forward.switches_at, backward.switches_at); }
    // Gives the motor what its relays and its supply now do.
    void feed();
    // Brings a DC motor up to the present.
    void update() {
        if (dc.turning())
            turn_dc_motor();
        dc.updated = now;
    }
    bool moving() const;
    // How far a perfect count of its pulses has strayed from its angle.
    double miscounted_deg() const;
    // At its potentiometer's wiper, as a share of the supply.
    double wiper();
    // The levels of its two pins. A normally closed switch is high when tripped.
    uint8_t pins() const {
        return dc.stroke ? 3 : low.level() << swapped | high.level() << !swapped;
    }
    bool unsteady() const { return low.unsteady() || high.unsteady(); }

  private:
    double motor_deg = 0;
    double lean = 0, lean_at_deg = 1000; // the sine of its angle from flat, when it was last taken
    double unseen =
        0; // steps that turned nothing, less slips: in the units of a DC way, or degrees
    bool against_stop = false;
    void turn_dc_motor();
    bool turn_to(double motor);
    bool touch_switches(Cycles bounce);
};
