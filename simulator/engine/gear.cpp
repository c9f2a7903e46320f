#include "gear.h"

#include <algorithm>
#include <cmath>

#include "supply.h"

Activity activity;

namespace {
constexpr double HARD_STOP_DEG = 3; // beyond each switch
constexpr double HYSTERESIS_DEG = 0.1;
constexpr Cycles STILL = 40 * MILLISECOND;
} // namespace

bool LimitSwitch::update(bool is_reached, Cycles bounce) {
    if (is_reached == reached)
        return false;
    bouncing_until = now + bounce;
    reached = is_reached;
    return stuck < 0;
}

// A switch lets go at its angle, and trips a little beyond it.
bool Gear::touch_switches(Cycles bounce) {
    const bool low_worked =
        low.update(angle_deg < low.at_deg - (low.reached ? 0 : HYSTERESIS_DEG), bounce);
    return high.update(angle_deg > high.at_deg + (high.reached ? 0 : HYSTERESIS_DEG), bounce) ||
           low_worked;
}

void Gear::place(double to_deg) {
    update();
    double within = std::clamp(to_deg, low.at_deg - HARD_STOP_DEG, high.at_deg + HARD_STOP_DEG);
    const double way_before = dc.stroke ? dc.way : motor_deg;
    motor_deg += within - angle_deg;
    if (dc.stroke) {
        dc.way = dc.way_at(within - low.at_deg);
        motor_deg = within = low.at_deg + dc.opened_deg(dc.way);
    } else {
        dc.way = motor_deg;
    }
    unseen -= dc.way - way_before;
    dc.count_edges();
    angle_deg = within;
    touch_switches(0);
}

void Gear::pulse(bool direction_high) {
    if (dc.speed)
        return;
    activity.stir();
    const double step_deg = (direction_high != reversed ? 1 : -1) / steps_per_deg;
    if (!supply.feeds_motors) {
        unseen += step_deg;
        return;
    }
    if (moving()) {
        driven += now - last_pulse;
        pushed += (now - last_pulse) * against_stop;
    } else {
        ++starts;
        supply.motor_starts();
    }
    ++pulses;
    last_pulse = now;
    if (tracing)
        trace.push_back(now);
    if (jammed || (step_loss > 0 && chance.uniform() < step_loss) || !turn_to(motor_deg + step_deg))
        unseen += step_deg;
}

void Gear::connect(int forward_level, int backward_level) {
    if (!dc.speed)
        return;
    forward.energise(forward_level == !active_low, relay_delay);
    backward.energise(backward_level == !active_low, relay_delay);
    if (now >= next_switch())
        feed();
}

void Gear::feed() {
    update();
    forward.settle();
    backward.settle();
    const bool fed = supply.feeds_motors;
    if (dc.connect(fed && forward.closed, fed && backward.closed, reversed)) {
        ++starts;
        supply.motor_starts();
        activity.stir();
    }
}

void Gear::turn_dc_motor() {
    while (dc.updated < now && dc.turning()) {
        // With no pulses to time, and at a steady speed, a longer step loses nothing.
        const bool steady = !dc.pulses_per_unit && dc.steady;
        const Cycles span = std::min(now - dc.updated, (steady ? 4 : 1) * MILLISECOND);
        dc.updated += span;
        if (dc.stroke && std::abs(angle_deg - lean_at_deg) > 0.2)
            lean = std::sin(((lean_at_deg = angle_deg) - flat_deg) * M_PI / 180);
        const double way = dc.next_way(int(span) * (1.0 / SECOND), lean);
        const long edges = dc.edges;
        if (!jammed && turn_to(dc.stroke ? low.at_deg + dc.opened_deg(way) : way))
            dc.arrive(way);
        else
            dc.velocity = 0;
        pulses += std::abs(dc.edges - edges);
        ends_met += dc.stroke && dc.driven < 0 && !dc.way;
        driven += span * (dc.driven != 0);
        pushed += span * (dc.driven && against_stop);
    }
}

bool Gear::turn_to(double motor) {
    const double angle = std::clamp(angle_deg, motor - backlash_deg, motor);
    const bool blocked = angle < low.at_deg - HARD_STOP_DEG || angle > high.at_deg + HARD_STOP_DEG;
    crashes += blocked && !against_stop;
    against_stop = blocked;
    if (blocked)
        return false;
    motor_deg = motor;
    angle_deg = angle;
    ends_met += touch_switches(bounce_ms * MILLISECOND) && !dc.stroke;
    return true;
}

bool Gear::moving() const { return dc.speed ? dc.turning() : pulses && now - last_pulse < STILL; }

double Gear::wiper() {
    update();
    return potentiometer.level(potentiometer.on_hinge ? angle_deg : dc.way) +
           potentiometer.noise * chance.normal();
}

double Gear::miscounted_deg() const {
    return (unseen + dc.miscounted) * (dc.stroke ? (high.at_deg - low.at_deg) / dc.stroke : 1);
}
