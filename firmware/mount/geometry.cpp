#include "mount/geometry.h"

#include <math.h>

#include "mount/mount.h"

namespace {

// Closer than this sine (0.02°) to an axis, a vector has no azimuth worth turning to.
constexpr float ON_AXIS = 0.00035f;
constexpr float NEAR_AXIS = 0.009f; // the sine of 0.5°
constexpr float FACES = 0.002f;     // the sine of 0.11°

void direction(Vector &vector, float elevation, const Pose &pose, const Attitude &attitude) {
    // cppcheck-suppress ctuuninitvar ; face() sets all of it
    vector.face(0, elevation);
    geometry::to_base(vector, pose);
    geometry::to_world(vector, attitude);
}

// How far the primary axis leans back from upright.
float lean;

} // namespace

Attitude geometry::base;
Attitude geometry::level;

OUT_OF_LINE const Attitude &geometry::resting_base(bool has_azimuth) {
    return has_azimuth || mount::leans() ? base : level;
}

void geometry::take_settings() {
    base = {{from_hundredths(settings.base_heading), from_hundredths(settings.base_pitch),
             from_hundredths(settings.base_roll)}};
    lean = from_hundredths(mount::leans() ? 9000 - settings.axis_tilt : 0);
}

void geometry::to_base(Vector &vector, const Pose &pose) {
    vector.turn(X, Z, pose.angle[SECONDARY]);
    vector.turn(X, Y, pose.angle[PRIMARY]);
    vector.turn(X, Z, lean);
}

void geometry::to_world(Vector &vector, const Attitude &attitude) {
    vector.turn(Z, Y, attitude.angle[ROLL]);
    vector.turn(Z, X, attitude.angle[PITCH]);
    vector.turn(X, Y, attitude.angle[HEADING]);
}

void geometry::to_mount(Vector &vector, const Angles &direction, const Attitude &attitude) {
    // cppcheck-suppress ctuuninitvar ; face() sets all of it
    vector.face(direction.azimuth - attitude.angle[HEADING], direction.elevation);
    vector.turn(X, Z, attitude.angle[PITCH]);
    vector.turn(Y, Z, attitude.angle[ROLL]);
    vector.turn(Z, X, lean);
}

void geometry::facing(Angles &angles, const Pose &pose, const Attitude &attitude) {
    Vector vector;
    direction(vector, 0, pose, attitude);
    angles.elevation = vector.elevation();
    if (vector.horizontal() < FACES)
        direction(vector, -90, pose, attitude);
    angles.azimuth = bearing(vector.azimuth());
}

OUT_OF_LINE float geometry::mid_travel(uint8_t axis) {
    return from_hundredths((int32_t(settings.min_deg[axis]) + settings.max_deg[axis]) >> 1);
}

float geometry::within_travel(uint8_t axis, float angle, float near) {
    if (!mount::has(axis))
        return mount::held_angle(axis);
    const float low = from_hundredths(settings.min_deg[axis]);
    const float high = from_hundredths(settings.max_deg[axis]);
    angle = near + wrapped(angle - near);
    if (angle < low || angle > high) {
        // Taken about the middle, an angle that is still outside is on the side of the nearer end.
        const float middle = mid_travel(axis);
        angle = middle + wrapped(angle - middle);
    }
    return angle < low ? low : angle > high ? high : angle;
}

bool geometry::solve(Pose &pose, Vector &target, uint8_t rules) {
    // Each axis takes what it can, and the secondary works on what the primary has left. With the
    // secondary within ±90° that is the best pose there is.
    float &primary = pose.angle[PRIMARY], &secondary = pose.angle[SECONDARY];
    const bool stay = target.horizontal() < (rules & LAZY ? NEAR_AXIS : ON_AXIS);
    primary = within_travel(PRIMARY,
                            rules & HOLD_PRIMARY ? mount::held_angle(PRIMARY)
                            : stay               ? primary
                                                 : target.azimuth(),
                            primary);
    target.turn(Y, X, primary);
    secondary = within_travel(SECONDARY,
                              rules & HOLD_SECONDARY ? mount::held_angle(SECONDARY)
                                                     : arctangent(target.v[Z], target.v[X]),
                              0);
    target.turn(Z, X, secondary);
    return target.v[X] > 1 - FACES * FACES / 2;
}
