#include "control/aim.h"

#include <math.h>

#include "control/advice.h"
#include "control/axes.h"
#include "control/mirror.h"
#include "control/orders.h"
#include "maths/sun.h"
#include "mount/mount.h"
#include "sensing/timekeeper.h"

Plan aim::daylight = NIGHT;

namespace {

constexpr uint8_t READY_AHEAD_S = 180;

uint16_t since_aimed_s;
uint8_t last_situation; // 0 to aim anew
uint8_t revision;

OUT_OF_LINE uint16_t period_s() {
    return advice::given.period_s > settings.period_s ? advice::given.period_s : settings.period_s;
}

OUT_OF_LINE void resting_pose(Pose &pose, Plan plan, bool has_azimuth) {
    // On the road only the vehicle is there to go by.
    const Attitude &attitude =
        plan == TRAVEL && settings.mobile ? geometry::level : geometry::resting_base(has_azimuth);
    // On its home switch the panel leans backwards, which is not the azimuth to keep.
    pose.angle[SECONDARY] = geometry::within_travel(SECONDARY, pose.angle[SECONDARY], 0);
    Angles target;
    geometry::facing(target, pose, attitude);
    const int16_t azimuth = settings.park_azimuth[plan - 1];
    if (azimuth >= 0)
        target.azimuth = azimuth;
    if (!mount::leans()) {
        // A flat panel faces no azimuth, so the axis is turned to it here.
        if (azimuth >= 0)
            pose.angle[PRIMARY] = geometry::within_travel(
                PRIMARY, target.azimuth - attitude.angle[HEADING], pose.angle[PRIMARY]);
    } else if (azimuth < 0) {
        // Such a mount is steep only when it is turned to one side.
        int8_t aside = mount::has(SECONDARY) ? 45 : 90;
        if (signbit(pose.angle[PRIMARY]))
            aside = -aside;
        target.azimuth = attitude.angle[HEADING] + aside;
    }
    // A turntable has only its azimuth to give.
    target.elevation =
        settings.mount == Mount::azimuth_only ? 0 : settings.park_elevation[plan - 1];
    Vector vector;
    geometry::to_mount(vector, target, attitude);
    geometry::solve(pose, vector,
                    geometry::LAZY | (plan == NIGHT ? uint8_t(settings.tracked_axes) : 0));
}

// Returns whether the pose faces what it should.
OUT_OF_LINE bool sun_pose(Pose &pose, uint32_t time, uint8_t flatter_percent) {
    Angles sun;
    sun::seen(sun, time);
    const bool in_rows = settings.mount == Mount::single_axis && settings.ground_cover_ratio;
    const float flatter = from_hundredths(flatter_percent);
    if (!in_rows && !mirror::is_aimed())
        sun.elevation += (90 - sun.elevation) * flatter;
    Vector vector;
    geometry::to_mount(vector, sun);
    if (mirror::is_aimed()) {
        mirror::halve(vector);
    } else if (in_rows) {
        // Back from the sun until this row's shadow ends at the foot of the next.
        const float facing = vector.azimuth();
        const float back = arccosine(fabsf(cosine(facing)) * 1000 / settings.ground_cover_ratio);
        vector.face((facing - (signbit(facing) ? -back : back)) * (1 - flatter), 0);
    }
    return geometry::solve(pose, vector, uint8_t(settings.tracked_axes));
}

OUT_OF_LINE void aim_if_usable(StowingAxis &axis, float angle) {
    if (axis.usable & axis.fitted)
        axis.aim(angle);
}

OUT_OF_LINE void take_aim(Plan plan, bool has_azimuth) {
    Pose pose;
    axes::pose(pose);
    // Homing ends with the cable fully wound, which is no place to stay by.
    if (axes::primary.usable & axes::primary.just_homed) {
        axes::primary.just_homed = false;
        pose.angle[PRIMARY] = geometry::mid_travel(PRIMARY);
    }
    // Aiming half a period ahead centres the error on zero, which halves its peak.
    uint32_t time = timekeeper::now() + (plan == SUN ? period_s() / 2 : READY_AHEAD_S);
    uint8_t flatter_percent = advice::given.flatter_percent;
    if (plan == PREVIEW) {
        time = orders::previewed.time;
        flatter_percent = 0;
        if (!sun::in_working_hours(time))
            plan = NIGHT;
    }
    // A panel makes the best of a sun that is out of reach, but a mirror's beam would go astray.
    const bool astray = plan > NIGHT && plan <= PREVIEW && !sun_pose(pose, time, flatter_percent) &&
                        mirror::is_aimed();
    if (modules::have(Module::mirror))
        status.out_of_reach = astray;
    if (astray) {
        axes::pose(pose);
        plan = SAFE;
    }
    if (plan <= NIGHT)
        resting_pose(pose, plan, has_azimuth);
    else if (plan == POINT)
        orders::face(pose, orders::pointed);
    else if (plan > POINT)
        pose = orders::jogged;
    aim_if_usable(axes::primary, pose.angle[PRIMARY]);
    aim_if_usable(axes::secondary, pose.angle[SECONDARY]);
    since_aimed_s = 0;
}

} // namespace

void aim::check_daylight() {
    const uint32_t now = timekeeper::now();
    daylight = sun::in_working_hours(now)                   ? SUN
               : sun::in_working_hours(now + READY_AHEAD_S) ? DAWN
                                                            : NIGHT;
}

void aim::follow(Plan plan, bool has_azimuth) {
    const uint8_t usable = axes::primary.usable | axes::secondary.usable << 1;
    const uint8_t situation = usable ? (plan << 1 | has_azimuth) << 2 | usable : 0;
    const bool due = plan == SUN && since_aimed_s >= period_s() && !advice::given.pause;
    if (situation && (situation != last_situation || due || revision != orders::revision))
        take_aim(plan, has_azimuth);
    last_situation = situation;
    revision = orders::revision;
}

void aim::reconsider() {
    geometry::take_settings();
    check_daylight();
    last_situation = 0;
}

void aim::second() { ++since_aimed_s; }
