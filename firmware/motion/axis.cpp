#include "motion/axis.h"

#include "maths/counting.h"
#include "maths/vector.h"
#include "motion/dc_motor.h"
#include "motion/motion.h"
#include "motion/reckoning.h"
#include "mount/gearing.h"
#include "storage/settings.h"
#include "storage/state.h"

namespace {

// In hundredths of a degree.
constexpr int16_t BLIND_LEG = 1500, CAREFUL_LEG = 500;
// An upright axis has far to go each night, and every leg costs a start.
constexpr int16_t UPRIGHT_LEG = 4500;
constexpr uint8_t CREEP_DIVISOR = 32, MOST_HALVINGS = 3;
// A motor that pulls its supply down restarts the board, which may cost the RAM too. So the first
// start after a doubtful restart is counted in the EEPROM beforehand, and struck out if the board
// outlives it by this long.
constexpr uint8_t PROOF_S = 2, MOST_RESTARTS = 20;

} // namespace

uint8_t Axis::begin(uint8_t i) {
    index = i;
    order = &motion::orders[i];
    take_settings();
    start_counted = retained.outlived_s[i] == PROOF_S;
    return state.restarts[i];
}

OUT_OF_LINE void Axis::take_settings() {
    const uint8_t i = index;
    fitted = mount::has(i);
    const bool leans = mount::leans();
    ends_flat = i && !leans;
    tilts = fitted && (i || leans);
    homes_upward = mount::homes_upward(i);
    has_dc_motor = mount::has_dc_motor(i);
    blind = mount::lacks_pulses(i);
    if (modules::have(Module::timed_drives))
        is_timed = settings.timed[i];
    actuator = settings.actuator[i];
    review(false);
}

OUT_OF_LINE bool Axis::review(bool may_overheat) {
    trust = fitted ? retained.count[index].trust : EXACT;
    hot = order->drive.hot && !may_overheat;
    if (hot && order->run)
        run_on();
    return hot;
}

void Axis::second() {
    dc_motor::second(opaque(order->drive), retained.heat[index], settings.duty_percent[index]);
    count_down(stays_s);
    uint8_t &outlived_s = retained.outlived_s[index];
    if (proving && outlived_s < PROOF_S && ++outlived_s == PROOF_S)
        forget_restarts();
}

OUT_OF_LINE void Axis::forget_restarts() { state.restarts[index] = 0; }

bool Axis::reckons() const { return timed() && !blind; }

void Axis::lead(bool led) {
    if (led) // whose goal may lie beyond an end stop
        goal = reckoning::within_stroke(index, goal);
    blind = led;
}

int32_t Axis::position() const { return motion::position(index); }

OUT_OF_LINE bool Axis::moving() const { return order->run || order->turning; }

OUT_OF_LINE int32_t Axis::span(int16_t hundredths) const {
    return gearing::steps(index, from_hundredths(hundredths));
}

// How far the motor is ahead of the axis after a move this way. Homing ends with no play.
OUT_OF_LINE int32_t Axis::play(bool rising) const {
    int16_t backlash = settings.backlash_deg[index];
    if (rising != homes_upward)
        backlash = 0;
    if (!rising)
        backlash = -backlash;
    return span(backlash);
}

OUT_OF_LINE int32_t Axis::reached() const { return position() - play(motion::rising(index)); }

OUT_OF_LINE float Axis::angle() const {
    if (!fitted)
        return mount::held_angle(index);
    const int32_t count = reached();
    return gearing::angle_at(index, reckons() ? reckoning::within_stroke(index, count) : count);
}

OUT_OF_LINE void Axis::set_trust(Trust new_trust) {
    if (fitted)
        motion::set_trust(index, trust = new_trust);
}

OUT_OF_LINE void Axis::define(int32_t count, Trust new_trust) {
    motion::define_position(index, count + play(motion::rising(index)));
    set_trust(new_trust);
}

OUT_OF_LINE void Axis::place(float at, Trust new_trust) {
    define(gearing::count_at(index, at), new_trust);
}

OUT_OF_LINE void Axis::doubt(Trust at_most) {
    if (trust > at_most)
        set_trust(at_most);
}

OUT_OF_LINE int32_t Axis::way() const { return goal - position(); }

void Axis::aim(float to_angle) {
    goal = gearing::count_at(index, to_angle);
    const int32_t ahead = goal - reached();
    goal += play(ahead ? ahead > 0 : motion::rising(index));
    if (reckons())
        goal = reckoning::overshot(index, goal, position());
    tried = false;
    stays_s = 0;
    if (!order->run)
        return;
    if (blind || unchecked)
        halt(); // pursue() starts each leg
    else
        run_by(way());
}

OUT_OF_LINE int8_t Axis::heading() const {
    uint16_t band = 0;
    if (has_dc_motor) {
        // It does not start for less than it would overshoot by, nor twice for a near miss.
        band = span(settings.dead_band_deg[index]);
        if (band < order->drive.coast)
            band = order->drive.coast;
        if (tried) {
            band += band;
            if (status.mode == Mode::tracking) // when the next period will do
                band += band;
        }
    }
    return stays_s || distance() <= band ? 0 : way() < 0 ? -1 : 1;
}

OUT_OF_LINE int32_t Axis::distance() const { return magnitude(way()); }

// Not by span(): a step of an actuator is worth more of an angle near its ends.
bool Axis::is_within(uint8_t hundredths) const {
    return !differ(gearing::angle_at(index, goal), gearing::angle_at(index, position()),
                   from_hundredths(hundredths));
}

OUT_OF_LINE void Axis::pursue(bool careful) {
    if (reckons() && !moving()) {
        const int32_t counted = position();
        const int32_t possible = reckoning::within_stroke(index, counted);
        if (possible != counted) {
            motion::define_position(index, possible);
            goal = reckoning::within_stroke(index, goal);
        }
    }
    const int8_t sign = heading();
    if (!sign || unchecked || moving())
        return;
    int32_t steps = distance();
    if (blind) {
        // Its speed is only roughly known, and an actuator's varies along the stroke: so it goes
        // less far after each overshoot.
        const uint8_t next = halvings + ((sign > 0) == motion::rising(index) ? -1 : 1);
        if (tried && next <= MOST_HALVINGS)
            halvings = next;
        steps = (steps >> halvings) + 1;
    }
    const bool in_legs = blind | careful;
    if (in_legs) {
        const int32_t longest = span(careful                                     ? CAREFUL_LEG
                                     : mount::has_potentiometer(index) && !tilts ? UPRIGHT_LEG
                                                                                 : BLIND_LEG);
        if (steps > longest)
            steps = longest;
    }
    run_by(sign < 0 ? -steps : steps);
    if (!paused) {
        tried = true;
        unchecked = in_legs;
    }
}

OUT_OF_LINE void Axis::run_by(int32_t steps) {
    run_to = position() + steps;
    run_on();
}

OUT_OF_LINE void Axis::run_on() {
    if (hot || !start_counted) {
        halt(); // or the last run's ending would pass for this one's
        paused = true;
        if (hot)
            return;
        start_counted = board::woken = true; // it starts in the next pass, once that is stored
        if (state.restarts[index] < MOST_RESTARTS)
            ++state.restarts[index];
    } else {
        paused = false;
        uint16_t rate = configuration::top_rate(settings, index);
        if (timed() && run_to < position())
            rate = reckoning::falling_rate(index, rate);
        motion::move(*order, run_to, creeping ? rate / CREEP_DIVISOR : rate,
                     settings.ramp_ms[index]);
    }
    retained.outlived_s[index] = 0;
    proving = !paused; // a start that is counted and then given up proves nothing
}

OUT_OF_LINE void Axis::halt() {
    motion::Order &its = *order;
    if (its.run) // it may have been cut short before a relay could close
        proving = false;
    its.run = false;
    its.ending = motion::HALTED;
    paused = false;
}
