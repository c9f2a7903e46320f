// The tilt sensor and a potentiometer as witnesses of an axis: whether it moved as it was driven,
// and where it is.
#pragma once
#include "control/recovery.h"

class WitnessedAxis : public RecoveringAxis {
  public:
    // After a reading.
    void judge();
    // The base seems to have tilted. An axis that the last reading contradicts has then slipped.
    void suspect_a_slip();
    // Later readings are not to be compared with earlier ones.
    void forget_reading() { comparable = false; }

  protected:
    // What else vouches for the count in this storm.
    enum Proof : uint8_t { UNPROVEN, RESTED, MET_AN_END } proof;

    // It has one, and any switch there is not known to be broken.
    bool has_a_sound_flat_end() const;
    // On each pass.
    void keep_current();
    // Whether a reading is under way that may give its angle.
    bool awaits_witness() const;
    // Whether a timed axis has hardly been driven since a sensor last gave its angle.
    bool is_fresh() const;

  private:
    // In tenths of a degree: its angle at the last telling reading, and how far the count has since
    // gone is the count's angle less `counted_then`.
    int16_t measured_then, counted_then;
    bool has_homed, was_fresh;
    bool contradicted; // its count, by the last reading

    bool levels_a_vehicle() const;
    bool is_heard() const;
    bool seems_held() const;
};
