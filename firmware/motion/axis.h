// One axis in degrees: where it is believed to be, and taking it to its goal.
//
// Each layer above adds its own part of an axis by deriving from the one below: homing.h, then
// control/recovery.h, witness.h and stow.h. So one pointer reaches all of it, which saves much
// flash, and each part is still written by its owner alone.
#pragma once
#include "motion/order.h"
#include "mount/mount.h"

class Axis {
  public:
    // These repeat what mount.h and the settings say of it.
    uint8_t index;
    bool fitted;
    bool tilts; // turning it changes the panel's slope
    bool homes_upward, has_dc_motor, actuator;
    // It gives no pulses, and a sensor leads it.
    bool blind;
    bool ends_flat; // at the high end of its travel, so that a run to there does no harm
    // That of the count. An axis that the mount lacks is always EXACT, at its held angle.
    Trust trust;
    // A run waits for the motor to cool, or for its start to be stored.
    bool paused;

    // Returns how many of this motor's starts in a row have ended in a restart.
    uint8_t begin(uint8_t i);
    void take_settings();
    // On each pass. Returns whether the motor has used up its duty, which pauses a run.
    bool review(bool may_overheat);
    void second();

    // It gives no pulses, and its way is reckoned from its running time.
    ALWAYS_INLINE bool timed() const { return modules::have(Module::timed_drives) && is_timed; }
    // It is timed, and no sensor leads it.
    bool reckons() const;
    bool known() const { return trust == EXACT; }
    bool moving() const;
    // The count, less the play in the gear.
    int32_t reached() const;
    float angle() const;
    // The steps in so many hundredths of a degree.
    int32_t span(int16_t hundredths) const;

    // The axis is at this angle.
    void place(float angle, Trust new_trust);
    // Trusts the count no more than this.
    void doubt(Trust at_most);

    void aim(float angle);
    // The sign of the way to its goal, or 0 if that is too near to start for.
    int8_t heading() const;
    // Whether it is within so many hundredths of a degree of its goal.
    bool is_within(uint8_t hundredths) const;
    // Runs there. One that is blind or `careful` goes a leg at a time, with a look() in between.
    void pursue(bool careful);
    // The tilt sensor has been read, or is not to be waited for.
    void look() { unchecked = false; }

    // One run by so many steps, wherever the axis is.
    void run_by(int32_t steps);
    // Takes that run up again after a halt.
    void run_on();

  protected:
    motion::Order *order;
    bool creeping;

    void forget_restarts();
    void define(int32_t count, Trust new_trust);
    void set_trust(Trust new_trust);
    void halt();
    // Halts, and for so long takes its goal for reached, unless it is aimed anew.
    void stay(uint8_t for_s) {
        halt();
        stays_s = for_s;
    }
    // Whether a sensor now leads this timed axis.
    void lead(bool led);

  private:
    int32_t goal, run_to;
    uint8_t stays_s;
    uint8_t halvings; // of the way, for a blind run
    bool tried;       // to reach this goal
    bool unchecked;   // it has run a leg, and the tilt sensor has yet to say where to
    bool hot, is_timed;
    bool start_counted, proving;

    int32_t play(bool rising) const;
    int32_t position() const;
    int32_t way() const;
    int32_t distance() const;
};
