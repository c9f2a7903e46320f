// What an axis's fault leads to: a rest, and another try, for as long as it takes. In calm weather
// a try is a homing run. stow.h says what it is in a storm.
#pragma once
#include "motion/homing.h"

class RecoveringAxis : public HomingAxis {
  public:
    // The tries that have failed in a row.
    uint8_t failures;
    // The primary axis's angle is good enough to tell which way the base slopes under the
    // secondary. If not, a reading may be off by that slope. control.cpp keeps it current.
    static bool has_azimuth;

    // After the stored state has been loaded.
    void begin(uint8_t i);
    // Notices a stall, or a switch that is tripped where none should be.
    void watch();
    void second();
    void hour();

    void clear_fault();
    // Its next try comes at once.
    void end_rest() { rest_s = 0; }
    // Stops it at once, and gives up any homing run and any request for one.
    void abandon();
    // It rests between tries, or waits for a person.
    bool waits() const;

    // Asks for a homing run although its angle is known, or withdraws that.
    void request_homing(bool wanted) { requested = wanted & fitted; }
    bool homing_requested() const { return requested; }
    bool wants_homing() const;
    // On each pass in calm weather. Returns whether it is homing.
    bool tend(bool may_move);
    // The same until it is commissioned, when it does only what it was last told.
    bool obey(bool stopped);

  protected:
    // Later readings can be compared with the last. witness.h keeps that current.
    bool comparable;
    // It has been seen to move since its last failure.
    bool has_moved;
    // It has seemed to run the wrong way, and the next time is believed.
    bool went_wrong_way;

    Fault fault() const;
    void set_fault(Fault new_fault);
    // A try has failed.
    void fail(Fault cause);
    // By a reading that is off by the slope, level may seem to lie beyond that end.
    bool may_be_at_its_flat_end() const;
    // It was driven, and has not moved. That is a failure, unless this end may be the cause.
    void stall();
    // It has been seen to move as it should.
    void note_progress();
    // Its next try comes at once, and the rests start short again.
    void hurry() { rest_s = failures = 0; }
    // Takes a homing run further.
    void follow_homing();

  private:
    uint16_t rest_s;
    uint8_t run_s;
    bool requested, awaits_reading;

    void home();
};
