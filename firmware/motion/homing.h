// Finds an axis's angle by a run to one of its ends: a switch, or an actuator's end stop.
// A jam is as silent as an end stop, and a loose wire looks like a switch. So an end counts only
// where the count expects it, or where it is met for the second time.
#pragma once
#include "base/protocol.h"
#include "motion/axis.h"

class HomingAxis : public Axis {
  public:
    // A run has ended at home. Whoever acts on that clears it.
    bool just_homed;
    // A sensor's last reading gave this axis's angle. control/witness.h keeps that current.
    bool seen;

    bool homing() const { return phase; }

  protected:
    enum Search : uint8_t {
        HASTY,    // an end stop that the count does not expect is tried from close by
        THOROUGH, // it must have nearly the whole stroke behind it
        WIDE,     // and a switch is sought far beyond where the count expects it
        PRESSING, // such an end stop is taken for a stall, so that no way is given up
    };

    bool upward;
    // The last run missed the home switch, so the other is to be tried.
    bool prefers_far_end;
    // Since it was last home, the far switch has been met where the count did not expect it. If
    // not, those two agree on where home is, and a switch that is missed there is dead.
    bool far_end_disagreed;

    // It has met a switch, and is a moment from knowing what that is worth.
    OUT_OF_LINE bool tests_a_switch() const { return phase >= LEAVING && !actuator; }

    // It has gone further from where a switch last tripped than any test of that would take it.
    bool has_left_its_switch() const;
    // By its count.
    bool is_at_its_flat_end() const;
    bool is_short_of(bool high_end) const;

    void begin_homing(bool to_high_end, Search how);
    // Takes the run further. A fault ends it, and says what was seen. Otherwise it ends with the
    // count EXACT at home, and ROUGH at the other end, unless it is timed. With `slipped`, the end
    // was not where it was counted: the count is then true again, or LOST if the end was not found.
    Fault advance_homing();
    // Stops at once, homing or not.
    void end_homing();
    // The axis has met an end by itself. Returns whether the count is near enough to believe it.
    // An actuator's outer end stop then makes the count true. If a sensor watches the axis, and
    // would show a mistake, the count may have drifted much further.
    bool accept_end(bool high, bool watched);

  private:
    enum Phase : uint8_t {
        IDLE,
        STARTING,
        SEEKING,
        LEAVING,   // a switch or an end stop, to meet it again
        RELEASING, // the switch, slowly: the point where it lets go is the end
        RETURNING, // from a switch that did not let go
        RETRACING, // its way, after the switch behind it has tripped
    } phase;
    int32_t expected; // the count at the end
    uint8_t leeway;   // of that, in tenths of a degree; 0 if nothing is expected
    Search search;
    bool rising; // in this phase
    bool from_far_end;

    int32_t end_count(bool high) const;
    bool near(int32_t count, uint8_t tenths) const;
    Fault go(Phase next, bool way, int32_t steps);
    Fault step(Phase next, bool way);
    Fault seek();
    Fault touch();
    Fault finish();
    Fault miss();
};
