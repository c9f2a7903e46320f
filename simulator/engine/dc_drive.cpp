#include "dc_drive.h"

#include <algorithm>
#include <cmath>

namespace {
constexpr double SPIN_UP_S = 0.04, STICTION = 0.03, PIECE_MM = 0.5;
constexpr Cycles REED_BOUNCE = 700 * MICROSECOND, LEAST_PAUSE = 100 * MILLISECOND;
constexpr double FASTEST_REED_HZ = 40; // anything faster is a Hall sensor
} // namespace

bool DcDrive::connect(bool forward, bool backward, bool reversed) {
    const int before = driven;
    steady = false;
    both_on += forward && backward && !was_both_on;
    was_both_on = forward && backward;
    driven = (forward - backward) * (reversed ? -1 : 1);
    if (before && !driven)
        cut_at = now;
    if (!driven || driven == before)
        return false;
    hard_reversals += driven == -last_driven && (before || now - cut_at < LEAST_PAUSE);
    last_driven = driven;
    return true;
}

double DcDrive::next_way(double seconds, double lean) {
    // The weight helps it away from flat and hinders its return. The wind binds it either way.
    const double pace = 1 + driven * weight_load * lean - wind_load * std::abs(lean);
    const double aim = driven * speed * speed_factor * (driven > 0 ? uphill : 1) * pace;
    steady = std::abs(aim - velocity) < 1e-3 * speed;
    velocity +=
        (aim - velocity) * std::min(1.0, driven ? seconds * (1 / SPIN_UP_S) : seconds / coast_s);
    if (!driven && std::abs(velocity) < speed * STICTION)
        velocity = 0;
    const double next = way + velocity * seconds;
    if (!stroke || (0 < next && next < stroke))
        return next;
    velocity = 0;
    return std::clamp(next, 0.0, stroke);
}

void DcDrive::arrive(double at) {
    const long before = edges;
    miscounted += (at - way) * ((1 - pulse_loss) * (1 + (at > way) * pulse_drift) - 1);
    way = at;
    count_edges();
    if (edges != before)
        last_edge = updated;
}

void DcDrive::count_edges() {
    const double exact = (way + miscounted) * 2 * pulses_per_unit + 0.3;
    edges = long(exact) - (exact < long(exact)); // the floor, without the library's call
}

bool DcDrive::level() const {
    const bool bouncing =
        now < last_edge + REED_BOUNCE && speed * pulses_per_unit < FASTEST_REED_HZ;
    return !pulses_per_unit || (bouncing ? chance.next() : edges) & 1;
}

double DcDrive::hinge(double length) const {
    return std::acos((base_arm * base_arm + panel_arm * panel_arm - length * length) /
                     (2 * base_arm * panel_arm));
}

double DcDrive::opened_deg(double at) {
    if (at < piece.from || at > piece.to) {
        const double from = std::floor(at / PIECE_MM) * PIECE_MM, begins = hinge(retracted + from);
        piece = {from, from + PIECE_MM, (begins - hinge(retracted)) * 180 / M_PI,
                 (hinge(retracted + from + PIECE_MM) - begins) * 180 / M_PI / PIECE_MM};
    }
    return piece.deg + (at - piece.from) * piece.deg_per_mm;
}

double DcDrive::way_at(double opened) const {
    const double angle = hinge(retracted) + opened * M_PI / 180;
    const double length =
        std::hypot(base_arm - panel_arm * std::cos(angle), panel_arm * std::sin(angle));
    return std::clamp(length - retracted, 0.0, stroke);
}
