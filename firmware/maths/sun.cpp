#include "maths/sun.h"

#include <math.h>

#include "base/records.h"
#include "port.h"

namespace {

constexpr uint32_t EPOCH = 1767225600; // 2026-01-01, the start of the years that were fitted
constexpr float HORIZON = -0.014544f;  // the sine of -0.8333°, where the sun's edge is seen to rise
constexpr float PARALLAX = 4.26e-5f;   // the Earth's radius over its distance

enum : uint8_t { LONGITUDE, OBLIQUITY, SIDEREAL };

// An angle that grows with time, of which a float would lose the hour. With a swing the term is a
// sine of that angle.
struct Term {
    Turns phase;
    uint16_t whole_rate; // a second, plus 1
    uint32_t fine_rate;  // in 2^-32 of that
    uint16_t swing;      // in 2^-20 turns
    uint8_t sum;
};

// Printed by benchmarks/fit_sun.py.
// clang-format off
const Term TERMS[] ROM = {
    {3348392102u, 137, 439006623u, 0, LONGITUDE}, // the mean
    {4251030980u, 137, 411077639u, 5573, LONGITUDE}, // the orbit's eccentricity
    {1034227256u, 137, 550626773u, 94, LONGITUDE}, // its slow decline, as a beat with the row above
    {4235243932u, 273, 822155278u, 59, LONGITUDE}, // its second harmonic
    {182530970u, 8, 1340333611u, 14, LONGITUDE}, // nutation
    {2164759010u, 125, 2676853474u, 6, LONGITUDE}, // Jupiter
    {1757519696u, 1684, 1496249328u, 5, LONGITUDE}, // the Moon
    {2058303635u, 171, 1132096229u, 4, LONGITUDE}, // Venus
    {2102441259u, 86, 566048115u, 4, LONGITUDE}, // Venus again
    {279600516u, 0, 4294756175u, 0, OBLIQUITY}, // the mean
    {1286603763u, 8, 1340333611u, 7, OBLIQUITY}, // nutation
    {1200930360u, 49847, 1597055934u, 0, SIDEREAL}, // the mean
    {212875478u, 8, 1340333611u, 13, SIDEREAL}, // nutation
};
// clang-format on

constexpr Turns fixed(double degrees) { return degrees / 360 * 4294967296.0; }

// In one product, for speed. Eighths keep it within a long.
OUT_OF_LINE Turns site_angle(int32_t setting) {
    return Turns(lroundf(setting * (0x20000000 / 360e5f))) * 8;
}

// `swing` is under 2^13.
OUT_OF_LINE Turns swung(Turns angle, uint16_t swing) { return wave(angle) * swing >> 6; }

// These two return how far the sky has yet to be turned for Greenwich.
Turns precise(Vector &sky, uint32_t time) {
    const uint32_t t = time - EPOCH;
    Turns sums[3] = {};
    for (const Term &term : TERMS) {
        const Turns angle = rom_long(&term.phase) + t * rom_word(&term.whole_rate) - t +
                            high_product(t, rom_long(&term.fine_rate));
        const uint16_t swing = rom_word(&term.swing);
        sums[rom_byte(&term.sum)] += swing ? swung(angle, swing) : angle;
    }
    // The obliquity changes so little that its cosine is a straight line in its sine.
    const float along = sine(sums[LONGITUDE]), tilt = sine(sums[OBLIQUITY]);
    sky = {{cosine(sums[LONGITUDE]), along * (0.433381f * tilt - 1.089871f), along * tilt}};
    return sums[SIDEREAL];
}

Turns simplified(Vector &sky, uint32_t time) {
    // Day 1096 was the first of 1973, and three common years follow it before each leap year.
    uint16_t day = (time / 86400 - 1096) % 1461;
    for (uint8_t year = 0; year < 3 && day >= 365; ++year)
        day -= 365;
    const Turns b = day * fixed(0.986) - fixed(0.986 * 80);
    // cppcheck-suppress ctuuninitvar ; face() sets all of it
    sky.face(180, 23.45f * sine(b + fixed(0.986 * 365)));
    // The equation of time, 9.87 sin 2b - 7.53 cos b - 1.5 sin b minutes, as two sines.
    const Turns equation = swung(2 * b, 7187) + swung(b + fixed(258.734), 5591);
    return time % 86400 * 49710 + equation; // 2^32 turns over a day's seconds
}

// Afterwards x is south, y west and z up.
void to_horizon(Vector &sky) { sky.turn(X, Z, Turns(0x40000000) - site_angle(settings.latitude)); }

} // namespace

void sun::on_sky(Vector &sky, uint32_t time) {
    const bool simple = settings.sun_model == SunModel::simplified;
    const Turns greenwich = simple ? simplified(sky, time) : precise(sky, time);
    // cppcheck-suppress ctuuninitvar ; either model has set it
    sky.turn(X, Y, greenwich + site_angle(settings.longitude));
}

void sun::seen(Angles &angles, uint32_t time) {
    Vector sky;
    on_sky(sky, time);
    to_horizon(sky);
    angles.azimuth = sky.azimuth() + 180;
    float &z = sky.v[Z];
    z -= PARALLAX;
    // Fitted to Sæmundsson's refraction, for 1013 hPa and 12 °C.
    if (z > HORIZON)
        z += 0.00029538f / (z + 0.0031365f / (z + 0.08918f));
    angles.elevation = sky.elevation();
}

bool sun::in_working_hours(uint32_t time) {
    // The day is symmetric about noon, so both offsets come down to one question: would the sun
    // still be up this far from noon?
    Vector sky;
    on_sky(sky, time);
    const int16_t hour_angle = lroundf(sky.azimuth() * 120); // in steps of 2 s
    const int16_t morning = int16_t(settings.start_after_sunrise_min * 30) - hour_angle;
    int16_t from_noon = int16_t(settings.stop_before_sunset_min * 30) + hour_angle;
    if (from_noon < morning)
        from_noon = morning;
    if (from_noon > 180 * 120)
        from_noon = 180 * 120;
    sky.face(from_noon * (1 / 120.0f), sky.elevation());
    to_horizon(sky);
    return sky.v[Z] > HORIZON;
}
