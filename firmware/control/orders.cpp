#include "control/orders.h"

#include "control/advice.h"
#include "control/axes.h"
#include "control/faults.h"
#include "control/holds.h"
#include "maths/counting.h"
#include "mount/gearing.h"
#include "mount/mount.h"
#include "sensing/timekeeper.h"

Plan orders::plan;
Angles orders::pointed;
Pose orders::jogged;
orders::Preview orders::previewed;
uint8_t orders::revision;

namespace {

constexpr float ROUNDING_DEG = 0.005f;
// Hosts ask for the status every 5 s, so a wizard's run outlasts one lost request.
constexpr uint8_t HEARTBEAT_S = 30, UNATTENDED_S = 12;

uint8_t wait_s, listening_s, attended_s;

// What outranks an order.
OUT_OF_LINE Result obstacle() {
    if (holds::held(STOP_HOLD))
        return Result::stopped;
    if (!settings.commissioned)
        return Result::unconfigured;
    if (faults::on_an_axis())
        return Result::fault;
    return status.parks ? Result::parked : Result::ok;
}

// What keeps a person from choosing the pose.
OUT_OF_LINE Result obstacle_to_pointing() {
    const Result result = obstacle();
    return result != Result::ok || !(axes::primary.wants_homing() || axes::secondary.wants_homing())
               ? result
               : Result::homing;
}

OUT_OF_LINE Result take(Plan plan) {
    orders::end();
    orders::plan = plan;
    status.pointing = true;
    ++orders::revision;
    return Result::ok;
}

} // namespace

OUT_OF_LINE bool orders::face(Pose &pose, const Angles &direction) {
    Vector vector;
    geometry::to_mount(vector, direction);
    return geometry::solve(pose, vector, 0);
}

OUT_OF_LINE Result orders::point(uint32_t azimuth, int32_t elevation) {
    const Result result = obstacle_to_pointing();
    if (result != Result::ok)
        return result;
    const Angles target = {azimuth * 1e-4f, elevation * 1e-4f};
    Pose pose = {};
    if (!face(pose, target))
        return Result::unreachable;
    pointed = target;
    return take(POINT);
}

OUT_OF_LINE Result orders::jog(uint8_t i, int32_t by) {
    const float degrees = by * 1e-4f;
    const Result result = obstacle_to_pointing();
    if (result == Result::unconfigured) {
        RecoveringAxis &axis = axes::at(i);
        axis.abandon();
        if (by && axis.fitted)
            axis.run_by(gearing::steps(i, degrees));
        return Result::ok;
    }
    if (result != Result::ok)
        return result;
    // Jogs in a row add up, even if they are shorter than a step.
    if (!status.pointing || plan != JOG || previewed.pace_s)
        axes::pose(jogged);
    const float angle = jogged.angle[i] + degrees;
    // From a switch, which lies outside the travel, it may go toward that.
    float beyond = angle - geometry::within_travel(i, angle, angle);
    if (by < 0)
        beyond = -beyond;
    if (by && (!mount::has(i) || beyond > ROUNDING_DEG))
        return Result::unreachable;
    jogged.angle[i] = angle;
    return take(JOG);
}

Result orders::calibrate(int16_t primary, int16_t secondary) {
    const Result result = obstacle_to_pointing();
    if (result != Result::ok)
        return result;
    for (uint8_t i = 0; i < AXES; ++i) {
        const float angle = from_hundredths(i == PRIMARY ? primary : secondary);
        jogged.angle[i] = geometry::within_travel(i, angle, angle);
    }
    return take(SWEEP);
}

Result orders::preview(const Preview &day) {
    const Result result = obstacle_to_pointing();
    if (result == Result::ok) {
        previewed = day;
        wait_s = day.pace_s;
        ++orders::revision;
    }
    return result;
}

Result orders::home(uint8_t i) {
    const Result result = obstacle();
    if (result != Result::unconfigured)
        return result == Result::stopped ? result : Result::out_of_order;
    RecoveringAxis &axis = axes::at(i);
    axis.abandon();
    axis.clear_fault();
    axis.request_homing(true);
    return Result::ok;
}

Result orders::reorient(bool home) {
    const Result result = obstacle();
    if (result != Result::ok)
        return result;
    if (!timekeeper::valid())
        return Result::fault;
    if (home)
        axes::request_homing(TrackedAxes::both);
    end();
    advice::end_long_rest();
    return Result::ok;
}

void orders::end() {
    status.pointing = false;
    previewed.pace_s = 0;
}

void orders::review() {
    if (plan == SWEEP && !listening_s)
        status.pointing = false;
    if (obstacle() != Result::ok)
        previewed.pace_s = 0;
    status.previewing = previewed.pace_s;
}

void orders::hear_host(bool heartbeat) {
    attended_s = UNATTENDED_S;
    if (heartbeat)
        listening_s = HEARTBEAT_S;
}

bool orders::host_listens() { return listening_s; }

void orders::second() {
    count_down(listening_s);
    // Before commissioning no travel bounds a run, and nobody could halt it with the link down.
    if (count_down(attended_s) && !settings.commissioned) {
        axes::primary.abandon();
        axes::secondary.abandon();
    }
    if (!previewed.pace_s)
        return;
    count_down(wait_s);
    if (wait_s || !status.settled)
        return;
    wait_s = previewed.pace_s;
    previewed.time += previewed.step_s;
    if (!previewed.steps--)
        previewed.pace_s = 0;
    ++orders::revision;
}
