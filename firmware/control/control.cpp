#include "control/control.h"

#include "control/advice.h"
#include "control/aim.h"
#include "control/axes.h"
#include "control/faults.h"
#include "control/holds.h"
#include "control/orders.h"
#include "control/slip.h"
#include "control/vehicle.h"
#include "drivers/analog.h"
#include "motion/motion.h"
#include "motion/switches.h"
#include "sensing/potentiometer.h"
#include "sensing/sensors.h"
#include "sensing/timekeeper.h"
#include "sensing/wind.h"
#include "storage/settings.h"

using axes::primary;
using axes::secondary;

namespace {

// Under the midnight sun no night comes to home in.
constexpr uint8_t LONGEST_WITHOUT_HOMING_H = 7 * 24;

// Since the last homing run that was due. An hour that has begun counts.
uint8_t tracked_h;
// A restart in a storm is no new storm.
bool was_stowing = true;
// What the axes have yet to do, as found in this pass.
bool busy, in_pose, in_trouble;

Plan choose(bool homing) {
    Plan plan = aim::daylight;
    Mode mode = plan == SUN ? Mode::tracking : Mode::night;
    // From the lowest rank to the highest.
    if (modules::have(Module::mirror) && status.out_of_reach)
        mode = Mode::parked;
    if (!timekeeper::valid() || advice::rests())
        plan = SAFE;
    if (status.pointing) {
        plan = orders::plan;
        mode = plan == SWEEP ? Mode::calibrating : Mode::manual;
    }
    if (orders::previewed.pace_s) {
        plan = PREVIEW;
        mode = Mode::preview;
    }
    if (homing) {
        if (plan != NIGHT) // whose pose leaves a held axis where it is
            plan = SAFE;
        mode = Mode::homing;
    }
    if (status.parks) {
        plan = Plan(status.park_reason);
        mode = Mode::parked;
    }
    if (!timekeeper::valid())
        mode = Mode::fault;
    if (faults::on_an_axis()) {
        mode = Mode::fault;
        if (!holds::stowing())
            plan = SAFE;
    }
    if (!settings.commissioned)
        mode = Mode::unconfigured;
    if (holds::held(STOP_HOLD))
        mode = Mode::stopped;
    status.mode = mode;
    return plan;
}

void schedule_homing() {
    const bool nightly = status.mode == Mode::night && aim::daylight == NIGHT;
    const bool due =
        nightly ? tracked_h : status.mode == Mode::tracking && tracked_h > LONGEST_WITHOUT_HOMING_H;
    if (due && !advice::rests()) {
        axes::request_homing(settings.tracked_axes);
        faults::set(Fault::watchdog, false);
        slip::night();
        tracked_h = 0;
    }
    if (slip::calls_for_homing(status.parks || !settings.commissioned))
        axes::request_homing(TrackedAxes::both);
    if (status.parks && settings.commissioned)
        axes::request_homing(TrackedAxes::fixed);
}

OUT_OF_LINE void drive(StowingAxis &axis, bool may_move) {
    // The tilt sensor is read only while both rest, and lying flat comes before turning.
    // But an axis that only lacks a reading may do so for the whole storm.
    if (busy && !axis.tilts && (status.moving | status.measuring) && holds::stowing() &&
        (secondary.blind || !secondary.known()))
        may_move = false;
    if (axis.stows) {
        if (!axis.stow(may_move)) {
            in_pose = false;
            const bool waits = axis.waits();
            if (waits || axis.failures)
                in_trouble = true;
            if (!waits)
                busy = true;
        }
    } else if (axis.usable & axis.fitted) {
        // In a storm a needless turn would keep the tilt sensor from the axis that stows.
        if (may_move && in_pose && !axis.awaits_the_wind())
            axis.pursue(false);
        if (axis.heading() || (axis.blind & status.measuring))
            busy = true;
    }
    status.moving |= axis.moving();
}

OUT_OF_LINE void take_settings_of(StowingAxis &axis) {
    axis.take_settings();
    if (configuration::needs_homing) {
        axis.abandon();
        axis.doubt(LOST);
    }
    axis.forget_reading();
}

} // namespace

void control::begin() {
    bool sound = configuration::load();
    faults::load_history();
    if (!persistence::load() && settings.commissioned) {
        // What was lost may have been a stop.
        holds::hold(STOP_HOLD, 0);
        sound = false;
    }
    timekeeper::begin(state.stored_at, !faults::present(Fault::clock_invalid));
    if (!sound)
        faults::set(Fault::memory_corrupt, true);
    if (retained.cause == HUNG) {
        faults::set(Fault::watchdog, false); // so that each hang is recorded
        faults::set(Fault::watchdog, true);
    }
    retained.cause = 0;
    wind::begin();
    primary.begin(PRIMARY);
    secondary.begin(SECONDARY);
    configuration::needs_homing = !settings.commissioned;
    take_settings();
}

OUT_OF_LINE void control::run() {
    status.emergency = motion::emergency();
    if (status.emergency)
        holds::hold(STOP_HOLD, 0);
    holds::update();
    const bool stopped = holds::held(STOP_HOLD), stowing = holds::stowing();
    const bool may_move = settings.commissioned && !stopped;
    schedule_homing();
    orders::review();
    status.cooling = primary.review(stowing & may_move) | secondary.review(stowing & may_move);
    if (stowing && !was_stowing && settings.commissioned) {
        primary.begin_stow();
        secondary.begin_stow();
    }
    was_stowing = stowing;

    // First each axis finds its angle, one at a time. The tilting one goes first, unless a reading
    // that is off by the slope would send it past its switch.
    const bool turntable_first = secondary.seen && !RecoveringAxis::has_azimuth &&
                                 !primary.waits() && mount::needs_azimuth_for_level();
    const bool had_homed = primary.just_homed;
    busy = secondary.prepare(stopped, turntable_first);
    busy |= primary.prepare(stopped, busy && !turntable_first);
    if (slip::follow_homing(busy)) {
        busy = true;
        primary.usable = false;
    }

    // On a sloping base, a reading of the secondary compares only with one at a like azimuth.
    // In a storm the turns are long, and their count may be wrong. While a vehicle has a fault its
    // slope is not followed, and may be one that a jam has made up.
    const bool had_azimuth = RecoveringAxis::has_azimuth;
    const bool has_azimuth =
        settings.mobile && !primary.stows ? primary.known() : bool(primary.trust);
    RecoveringAxis::has_azimuth = has_azimuth;
    if (!primary.tilts &&
        (has_azimuth != had_azimuth || ((stowing || !has_azimuth) && primary.moving())))
        secondary.forget_reading();
    if (primary.just_homed && !had_homed) // it may have failed for want of that
        secondary.end_rest();

    // Then it goes where the plan says.
    const Plan plan = choose(busy);
    aim::follow(plan, has_azimuth);
    in_pose = settings.commissioned;
    in_trouble = !may_move;
    status.moving = false;
    drive(secondary, may_move);
    drive(primary, may_move);
    status.settled = !(status.moving | (busy && !stopped));
    if (!stowing || in_pose)
        status.exposed = false;
    else if (in_trouble)
        status.exposed = true;
    const bool rests_safely = stowing ? in_pose : plan == NIGHT && status.settled && may_move;
    primary.remember(rests_safely);
    secondary.remember(rests_safely);
    status.switches = switches::open(PRIMARY) | uint8_t(switches::open(SECONDARY) * 4u);
    faults::update();
}

OUT_OF_LINE void control::take_reading() {
    Pose pose;
    const bool known = axes::pose(pose);
    potentiometer::read(pose);
    sensors::interpret(pose, known, RecoveringAxis::has_azimuth);
    if (!settings.commissioned)
        return;
    primary.judge();
    secondary.judge();
    if (status.mode == Mode::calibrating || faults::on_an_axis())
        return;
    if (settings.mobile) {
        // What looks like a new slope may be a slip.
        const vehicle::Tilt tilt = status.under_way ? vehicle::STEADY : vehicle::follow();
        if (tilt)
            secondary.prove_again();
        if (tilt == vehicle::RESTLESS)
            secondary.request_homing(true);
        return;
    }
    // A panel that is not at its park pose cannot wait for the park to end. In a storm the tilt
    // has had its witness, and the compass is heard only on the turn that was just made.
    const uint8_t off = slip::check();
    if (holds::stowing()) {
        if (off == 1 << HEADING && primary.stows && !primary.tilts && !primary.has_rested())
            primary.doubt(LOST);
    } else if (off >= 1 << PITCH) {
        primary.suspect_a_slip();
        secondary.suspect_a_slip();
    }
}

void control::take_settings() {
    // A jog's angles may no longer be within the travel.
    if (orders::plan >= JOG)
        orders::end_pointing();
    take_settings_of(primary);
    take_settings_of(secondary);
    analog::take_settings();
    slip::take_settings();
    sensors::invalidate();
    motion::refresh();
    aim::reconsider();
}

void control::second() {
    primary.second();
    secondary.second();
    if (status.mode == Mode::tracking && !tracked_h)
        tracked_h = 1;
    advice::second();
    aim::second();
    orders::second();
    vehicle::second();
    sensors::second(holds::stowing());
    wind::second();
}

void control::hour() {
    if (status.mode == Mode::tracking)
        ++tracked_h;
    slip::hour();
    primary.hour();
    secondary.hour();
    advice::hour();
    wind::hour();
}
