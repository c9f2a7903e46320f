// What a potentiometer's wiper reads along an axis's way. simulator/potentiometer.py has the
// circuit.
#pragma once
#include <algorithm>
#include <array>

struct Potentiometer {
    static constexpr int PIECES = 32;

    bool on_hinge = false; // it then follows the angle, and otherwise the motor's way
    double from = 0, to = 1, noise = 0;
    std::array<double, PIECES + 1> levels{}; // as shares of the supply, evenly from `from` to `to`

    double level(double at) const {
        const double place = (at - from) / (to - from) * PIECES;
        const int piece = std::clamp(int(place), 0, PIECES - 1);
        return levels[piece] + (place - piece) * (levels[piece + 1] - levels[piece]);
    }
};
