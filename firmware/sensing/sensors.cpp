#include "sensing/sensors.h"

#include <math.h>
#include <stddef.h>
#include <string.h>

#include "drivers/three_axis.h"
#include "mount/mount.h"

Readings readings;
Pose sensors::tilted;
bool sensors::has_tilt;

namespace {

// A compass sample scatters by 0.8 µT. This many bring that to 0.4° in the weakest field accepted.
// The first few come while a chip that was asleep is waking.
constexpr uint8_t SAMPLES = 200, WAKING = 8, MOST_MISSES = 50;
constexpr uint8_t WEAKEST_FIELD = 90, MOST_DISTURBANCE = 40; // in tenths of a µT, or of a % of g
// Between readings at rest. On a fixed site, those that follow the default period's moves suffice.
constexpr uint16_t AFLOAT_S = 10, WATCHFUL_S = 30, FIXED_S = 320;
// Near the zenith, a little noise in the tilt is much in the azimuth.
constexpr float SAME_TILT_DEG = 0.5f;
enum : uint8_t { COMPASS, TILT };

struct Sensor {
    int32_t sums[3];
    uint8_t chip, wanted, misses;
} both[2];

uint16_t age_s;
uint8_t first_compass = three_axis::AK09911;
Flag<flags::READING_DUE> due;
bool sampling, raw_wanted;

OUT_OF_LINE float setting_at(uint8_t offset) {
    int16_t value;
    memcpy(&value, reinterpret_cast<const uint8_t *>(&settings) + offset, sizeof value);
    return value;
}

OUT_OF_LINE float mean_of(const Sensor &sensor, uint8_t i) {
    if (!sensor.chip || sensor.wanted)
        return NAN;
    return sensor.sums[i] * three_axis::per_count(sensor.chip) * (1.0f / SAMPLES);
}

// Publishes the chip's mean, and returns it calibrated, in the panel's frame. NaN if there is none.
OUT_OF_LINE void corrected(Vector &into, uint8_t which, uint8_t offsets, uint8_t gains) {
    into = {};
    for (uint8_t i = 0; i < 3; ++i, offsets += 2) {
        float mean = mean_of(both[which], i);
        readings.raw[uint8_t(3 * which + i)] = mean;
        mean = (mean - setting_at(offsets)) * 1e-4f;
        for (float &part : into.v) {
            part += mean * setting_at(gains);
            gains += 2;
        }
    }
}

OUT_OF_LINE bool near(float measured, int16_t expected) {
    return fabsf(measured - expected) <= MOST_DISTURBANCE;
}

OUT_OF_LINE float rise(const Vector &vector) { return arctangent(vector.v[Z], vector.v[X]); }

// Finds the axes' angles at which `up` is up. Each depends on the other's, so those that tilt are
// refined in turn. At the ends of a steep axis's travel, each turn gains little.
void find_angles(const Vector &up, bool has_azimuth) {
    Pose &pose = sensors::tilted;
    if (!has_azimuth)
        pose.angle[PRIMARY] = 0; // from a wild count they would end at the twin pose
    Vector level;
    geometry::to_mount(level, {0, 90}, geometry::resting_base(has_azimuth));
    for (uint8_t turns = 30; turns; --turns) {
        Vector turned = level;
        if (mount::has(SECONDARY)) {
            turned.turn(Y, X, pose.angle[PRIMARY]);
            pose.angle[SECONDARY] = wrapped(rise(turned) - rise(up));
        }
        if (mount::leans()) {
            turned = up;
            turned.turn(X, Z, pose.angle[SECONDARY]);
            pose.angle[PRIMARY] = wrapped(level.azimuth() - turned.azimuth());
        }
    }
}

void conclude(Pose &pose, bool known, bool has_azimuth) {
    Vector up, field;
    corrected(up, TILT, offsetof(Settings, tilt_offset_mg), offsetof(Settings, tilt_gain));
    corrected(field, COMPASS, offsetof(Settings, compass_offset_ut),
              offsetof(Settings, compass_gain));
    const bool upright =
        settings.tilt_calibrated && near(hypotenuse(up.horizontal(), up.v[Z]), 1000);
    sensors::has_tilt = upright;
    if (upright) {
        sensors::tilted = pose;
        find_angles(up, has_azimuth);
        for (uint8_t i = 0; i < AXES; ++i) {
            if (mount::follows_tilt(i))
                pose.angle[i] = sensors::tilted.angle[i];
        }
    }
    if (!known)
        return;
    geometry::to_base(up, pose);
    Attitude found;
    found.angle[ROLL] = -arctangent(up.v[Y], up.v[Z]);
    up.turn(Z, Y, found.angle[ROLL]);
    found.angle[PITCH] = -arctangent(up.v[X], up.v[Z]);
    if (upright)
        memcpy(readings.attitude + PITCH, found.angle + PITCH, 2 * sizeof(float));
    else
        found = geometry::base;

    geometry::to_base(field, pose);
    for (uint8_t i = 0; i < 3; ++i)
        field.v[i] -= setting_at(offsetof(Settings, base_iron_ut) + 2 * i);
    found.angle[HEADING] = 0;
    geometry::to_world(field, found);
    if (!settings.compass_calibrated || settings.field_horizontal_ut < WEAKEST_FIELD ||
        !near(field.horizontal(), settings.field_horizontal_ut) ||
        !near(-field.v[Z], settings.field_down_ut))
        return;
    readings.attitude[HEADING] = found.angle[HEADING] =
        bearing(from_hundredths(settings.magnetic_declination) - field.azimuth());
    for (uint8_t i = PITCH; i <= ROLL; ++i) {
        if (!differ(found.angle[i], geometry::base.angle[i], SAME_TILT_DEG))
            found.angle[i] = geometry::base.angle[i];
    }
    Angles angles;
    geometry::facing(angles, pose, found);
    status.compass_heading = angles.azimuth;
}

OUT_OF_LINE void forget() {
    // All ones is a NaN.
    // cppcheck-suppress memsetClassFloat
    memset(&readings, 0xFF, offsetof(Readings, latitude));
    status.compass_heading = NAN;
}

OUT_OF_LINE void want(Sensor &sensor, bool calibrated) {
    if (raw_wanted | calibrated)
        sensor.wanted = SAMPLES + WAKING;
    else
        sensor.chip = three_axis::NONE;
}

void start() {
    memset(both, 0, sizeof both);
    for (uint8_t chip = first_compass; chip < three_axis::MPU6050 && !both[COMPASS].chip; ++chip) {
        if (three_axis::start(chip))
            both[COMPASS].chip = chip;
    }
    if (three_axis::start(three_axis::MPU6050))
        both[TILT].chip = three_axis::MPU6050;
    status.compass = Compass(both[COMPASS].chip);
    status.tilt_sensor = both[TILT].chip;
    want(both[COMPASS], settings.compass_calibrated);
    want(both[TILT], settings.tilt_calibrated);
}

// Returns whether it wants more.
bool sample(Sensor &sensor) {
    if (!sensor.chip || !sensor.wanted || sensor.misses == MOST_MISSES)
        return false;
    int16_t values[3];
    ++sensor.misses;
    if (three_axis::read(sensor.chip, values)) {
        sensor.misses = 0;
        if (--sensor.wanted < SAMPLES) {
            for (uint8_t i = 0; i < 3; ++i)
                sensor.sums[i] += values[i];
        }
    }
    return true;
}

} // namespace

void sensors::invalidate(bool raw) {
    forget();
    raw_wanted |= raw;
    status.measuring = due = true;
}

void sensors::second(bool watchful) {
    if (++age_s >= (settings.mobile ? AFLOAT_S : watchful ? WATCHFUL_S : FIXED_S))
        due = true;
}

sensors::Progress sensors::run() {
    if (status.moving) {
        invalidate();
        return IDLE;
    }
    if (due) {
        due = false;
        age_s = 0;
        sampling = true;
        start();
    }
    if (!sampling)
        return IDLE;
    const bool more = sample(both[COMPASS]);
    if (sample(both[TILT]) || more)
        return SAMPLING;
    // One chip's data can pass for another's ID. Stay with one that works, or else try the next.
    const Sensor &compass = both[COMPASS];
    uint8_t next = uint8_t(status.compass);
    if (compass.wanted || !next)
        ++next;
    first_compass = next;
    sampling = raw_wanted = status.measuring = false;
    return DONE;
}

OUT_OF_LINE void sensors::interpret(Pose &pose, bool known, bool has_azimuth) {
    forget();
    conclude(pose, known, has_azimuth);
}
