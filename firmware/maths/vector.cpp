#include "maths/vector.h"

#include <math.h>

#include "port.h"

OUT_OF_LINE float wrapped(float angle) { return angle - 360.0f * lroundf(angle * (1 / 360.0f)); }

OUT_OF_LINE float bearing(float angle) { return wrapped(angle - 180) + 180; }

OUT_OF_LINE bool differ(float a, float b, float by) { return fabsf(wrapped(a - b)) > by; }

OUT_OF_LINE float from_hundredths(int32_t value) { return value * 0.01f; }

OUT_OF_LINE float site_degrees(int32_t value) { return value * 1e-5f; }

void Vector::face(float azimuth, float elevation) {
    v[X] = 1;
    v[Y] = v[Z] = 0;
    turn(X, Z, elevation);
    turn(X, Y, azimuth);
}

OUT_OF_LINE void Vector::turn(uint8_t from, uint8_t to, float angle) {
    turn(from, to, turns(angle));
}

OUT_OF_LINE void Vector::turn(uint8_t from, uint8_t to, Turns angle) {
    const float s = sine(angle), c = cosine(angle), a = v[from], b = v[to];
    v[from] = a * c - b * s;
    v[to] = a * s + b * c;
}

OUT_OF_LINE float hypotenuse(float a, float b) { return sqrtf(a * a + b * b); }

OUT_OF_LINE float Vector::horizontal() const { return hypotenuse(v[X], v[Y]); }

OUT_OF_LINE float Vector::azimuth() const { return arctangent(v[Y], v[X]); }

// Not an arcsine: that loses its precision near the zenith, and is NaN a hair beyond it.
OUT_OF_LINE float Vector::elevation() const { return arctangent(v[Z], horizontal()); }
