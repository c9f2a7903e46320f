// A DC motor behind an H-bridge or two relays, with a reed on its shaft. Its way is in degrees, or
// for an actuator in millimetres from the inner end stop.
#pragma once
#include "basics.h"

struct DcDrive {
    double speed = 0; // a second; 0 if the axis has a stepper
    double pulses_per_unit = 0, coast_s = 0.05;
    // An actuator's; the stroke is 0 for a slewing drive.
    double stroke = 0, base_arm = 0, panel_arm = 0, retracted = 0;
    double speed_factor = 1, uphill = 1;
    // The shares of its speed that the panel's weight and the wind take, with the panel upright.
    double weight_load = 0, wind_load = 0;
    // The share of pulses that is lost either way, and the share that is added on the way up.
    double pulse_loss = 0, pulse_drift = 0;

    double way = 0, velocity = 0;
    double miscounted = 0; // what the pulses have told of the way, less the way
    int driven = 0;        // -1, 0 or 1
    bool steady = false;
    long edges = 0, hard_reversals = 0, both_on = 0;
    Cycles updated = 0, last_edge = 0;

    // Takes which leads are switched to the supply. Returns whether that starts the motor.
    bool connect(bool forward, bool backward, bool reversed);
    // Where it would be after so long, if nothing held it. `lean` is the sine of its angle from
    // flat.
    double next_way(double seconds, double lean);
    void arrive(double at);
    bool turning() const { return driven || velocity; }
    void count_edges();
    bool level() const;

    // Between the way and the degrees that an actuator has opened its hinge by.
    double opened_deg(double at);
    double way_at(double opened) const;

  private:
    int last_driven = 0;
    bool was_both_on = false;
    Cycles cut_at = 0;
    // The triangle is taken for straight over a short piece of the way.
    struct Piece {
        double from = 0, to = -1, deg = 0, deg_per_mm = 0;
    } piece;
    double hinge(double length) const;
};
