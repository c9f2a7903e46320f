// Unit vectors and angles in degrees. In the world x is north, y east and z up.
#pragma once
#include "maths/trigonometry.h"

enum : uint8_t { X, Y, Z };

struct Angles {
    float azimuth;   // from x toward y, within ±180
    float elevation; // toward z
};

struct Vector {
    float v[3];

    void face(float azimuth, float elevation);
    // Turns so that axis `from` moves toward axis `to`.
    void turn(uint8_t from, uint8_t to, float angle);
    void turn(uint8_t from, uint8_t to, Turns angle);
    float horizontal() const;
    float azimuth() const;
    float elevation() const;
};

float hypotenuse(float a, float b);
// To within ±180.
float wrapped(float angle);
// To within 0 and 360.
float bearing(float angle);
// Whether two angles are more than so far apart. A NaN differs from nothing.
bool differ(float a, float b, float by);
float from_hundredths(int32_t value);
// From a latitude or a longitude, which is kept in steps of 0.00001°.
float site_degrees(int32_t value);
