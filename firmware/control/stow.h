// The stow promise: while travel or wind is held, each axis gets to its pose by the best witness
// that it has. That is the tilt sensor, then its count, and only then a run to an end.
#pragma once
#include "control/witness.h"

class StowingAxis : public WitnessedAxis {
  public:
    // The pose depends on this axis. An upright one may only have to stay as it is.
    bool stows;
    // Its count is good enough to aim it by.
    bool usable;

    // At start-up: an axis that rested before a power cut is taken to be there still.
    void begin(uint8_t i);
    // Stores the angle of an axis that rests in a pose which is safe to stay in.
    void remember(bool rests_safely);
    // Whether it has not moved since it was last in such a pose.
    bool has_rested() const;
    // After a start, such an axis stays there until the wind has been measured.
    bool awaits_the_wind() const;

    void second();

    // Travel or wind has just been held.
    void begin_stow();
    void prove_again() { proof = UNPROVEN; }
    // On each pass, before it is aimed. Returns whether it is homing in calm weather.
    bool prepare(bool stopped, bool other_homing);
    // Takes an axis that stows further, if it may move. Returns whether it is in its pose.
    bool stow(bool may_move);

  private:
    uint8_t press_in_s;

    bool has_arrived(uint8_t tripped, bool may_move) const;
    bool wants_proof(bool arrived) const;
    bool has_no_cause_to_home() const;
};
