#include "world.h"

#include <algorithm>
#include <cmath>
#include <map>

Cycles now, horizon;
Chance chance;
Supply supply;
World world;

namespace {

constexpr Cycles EEPROM_WRITE = 3400 * MICROSECOND, CUPS_LAG = 2 * SECOND;
constexpr double LEAST_WIND_MS = 0.1, MOTOR_FIELD_UT = 20;
constexpr double CUPS_NOISE = 0.001; // of the supply

using Setters = std::map<std::string, std::function<void(double)>>;

template <typename T> std::function<void(double)> into(T &target) {
    return [&target](double value) { target = value; };
}

std::function<void(double)> into(Cycles &target, Cycles unit) {
    return [&target, unit](double value) { target = value * unit; };
}

void add_potentiometer(Setters &all, const std::string &name, Potentiometer &it) {
    all[name + "_on_hinge"] = into(it.on_hinge);
    all[name + "_from"] = into(it.from);
    all[name + "_to"] = into(it.to);
    all[name + "_noise"] = into(it.noise);
    for (size_t i = 0; i < it.levels.size(); ++i)
        all[name + "_level_" + std::to_string(i)] = into(it.levels[i]);
}

void add_switch(Setters &all, const std::string &name, LimitSwitch &it) {
    all[name + "_deg"] = into(it.at_deg);
    all[name + "_normally_open"] = into(it.normally_open);
    all[name + "_stuck"] = into(it.stuck);
    all[name + "_glitch_ms"] = [&it](double ms) { it.glitch_until = now + ms * MILLISECOND; };
}

void add_gear(Setters &all, const std::string &name, Gear &it) {
    all[name + "_deg"] = [&it](double angle) { it.place(angle); };
    all[name + "_slip_deg"] = [&it](double by) { it.place(it.angle_deg + by); };
    all[name + "_steps_per_deg"] = into(it.steps_per_deg);
    all[name + "_backlash_deg"] = into(it.backlash_deg);
    all[name + "_step_loss"] = into(it.step_loss);
    all[name + "_bounce_ms"] = into(it.bounce_ms);
    all[name + "_jammed"] = into(it.jammed);
    all[name + "_reversed"] = into(it.reversed);
    all[name + "_swapped"] = into(it.swapped);
    all[name + "_tracing"] = into(it.tracing);
    all[name + "_dc_speed"] = into(it.dc.speed);
    all[name + "_pulses_per_unit"] = [&it](double pulses) {
        it.dc.pulses_per_unit = pulses;
        it.dc.count_edges();
    };
    all[name + "_speed_factor"] = into(it.dc.speed_factor);
    all[name + "_pulse_loss"] = into(it.dc.pulse_loss);
    all[name + "_pulse_drift"] = into(it.dc.pulse_drift);
    all[name + "_coast_s"] = into(it.dc.coast_s);
    all[name + "_active_low"] = into(it.active_low);
    all[name + "_relay_ms"] = into(it.relay_delay, MILLISECOND);
    all[name + "_uphill"] = into(it.dc.uphill);
    all[name + "_weight_load"] = into(it.dc.weight_load);
    all[name + "_wind_load"] = into(it.dc.wind_load);
    all[name + "_flat_deg"] = into(it.flat_deg);
    all[name + "_least_pulse_us"] = into(it.driver.least_pulse, MICROSECOND);
    all[name + "_direction_set_up_us"] = into(it.driver.direction_set_up, MICROSECOND);
    all[name + "_wake_us"] = into(it.driver.wake, MICROSECOND);
    all[name + "_stroke_mm"] = into(it.dc.stroke);
    all[name + "_base_arm_mm"] = into(it.dc.base_arm);
    all[name + "_panel_arm_mm"] = into(it.dc.panel_arm);
    all[name + "_retracted_mm"] = into(it.dc.retracted);
    add_potentiometer(all, name + "_wiper", it.potentiometer);
    add_switch(all, name + "_low", it.low);
    add_switch(all, name + "_high", it.high);
}

void add_mounting(Setters &all, const std::string &name, Mounting &it) {
    for (int i = 0; i < 9; ++i)
        all[name + "_gain_" + std::to_string(i)] = into(it.rows[i / 3][i % 3]);
    for (int i = 0; i < 3; ++i)
        all[name + "_offset_" + std::to_string(i)] = into(it.offset[i]);
}

Setters setters(World &it) {
    Setters all = {
        {"seed", into(chance.state)},
        {"power", [&it](double on) { it.power(on); }},
        {"baud", into(it.baud)},
        {"emergency", into(it.emergency)},
        {"wind_ms", [&it](double speed) { it.anemometer.blow(speed); }},
        {"anemometer_cut", [&it](double cut) { it.anemometer.cut(cut); }},
        {"anemometer_factor", into(it.anemometer.ms_per_hz)},
        {"anemometer_bounce_ms", into(it.anemometer.bounce, MILLISECOND)},
        {"anemometer_zero_level", into(it.anemometer.zero_level)},
        {"anemometer_full_level", into(it.anemometer.full_level)},
        {"anemometer_full_ms", into(it.anemometer.full_ms)},
        {"a6", into(it.analogue_pins[0])},
        {"a7", into(it.analogue_pins[1])},
        {"motor_supply", [&it](double on) { it.feed_motors(on); }},
        {"weak_supply", into(supply.weakness)},
        {"i2c_stuck", into(it.bus.sda_stuck)},
        {"rtc_ds1307", into(it.clock.is_ds1307)},
        {"rtc_time", [&it](double time) { it.clock.set(time); }},
        {"rtc_first_power", [&it](double) { it.clock.first_power(); }},
        {"rtc_junk", into(it.clock.junk)},
        {"rtc_frozen", into(it.clock.frozen)},
        {"rtc_battery", into(it.clock.battery)},
        {"ak09911_address", into(it.ak09911.address)},
        {"qmc5883l_address", into(it.qmc5883l.address)},
        {"qmc5883p_address", into(it.qmc5883p.address)},
        {"mpu6050_address", into(it.mpu6050.address)},
        {"tilt_ready_needs_interrupt", into(it.mpu6050.ready_needs_interrupt)},
        {"power_chip_address", into(it.power_chip.address)},
        {"power_chip_ina226", into(it.power_chip.is_ina226)},
        {"bus_v", into(it.power_chip.bus_v)},
        {"shunt_v", into(it.power_chip.shunt_v)},
        {"ntc_level", into(it.ntc_level)},
        {"panel_address", [&it](double address) { it.panel.plug(address); }},
        {"key", into(it.panel.key)},
        {"keys_floating", into(it.panel.keys_floating)},
        {"gps_on", [&it](double) { it.gps.switch_on(); }},
        {"gps_baud", into(it.gps.baud)},
        {"gps_fix", into(it.gps.has_fix)},
        {"gps_latitude", into(it.gps.latitude)},
        {"gps_longitude", into(it.gps.longitude)},
        {"gps_speed_kmh", into(it.gps.speed_kmh)},
        {"gps_time_at_start", into(it.gps.time_at_start)},
        {"gps_time_error_s", into(it.gps.time_error_s)},
        {"writes_before_cut", into(it.eeprom.writes_before_cut)},
    };
    add_gear(all, "primary", it.gears[0]);
    add_gear(all, "secondary", it.gears[1]);
    for (int i = 0; i < 3; ++i) {
        all["base_field_" + std::to_string(i)] = into(it.base_field[i]);
        all["base_up_" + std::to_string(i)] = into(it.base_up[i]);
    }
    add_mounting(all, "compass", it.compass);
    add_mounting(all, "tilt", it.tilt);
    return all;
}

} // namespace

void Eeprom::write(uint16_t address, uint8_t value) {
    writing = address % bytes.size();
    bytes[writing] = value;
    ++wear[writing];
    busy_until = now + EEPROM_WRITE;
    if (writes_before_cut >= 0 && writes_before_cut-- == 0)
        cut_at = due(now + chance.next() % EEPROM_WRITE);
}

void Eeprom::lose_power() {
    if (now < busy_until) {
        bytes[writing] = chance.next();
        ++torn;
    }
    busy_until = 0;
    cut_at = NEVER;
}

double Anemometer::cups_ms() const {
    if (now > changed_at + 30 * CUPS_LAG) // nothing is left of the excess
        return wind_ms;
    return wind_ms + excess_ms * std::exp(-double(now - changed_at) / CUPS_LAG);
}

void Anemometer::keep_pace() {
    const double speed_ms = excess_ms ? cups_ms() : wind_ms;
    if (speed_ms < wind_ms + 1e-4)
        excess_ms = 0;
    half_turn =
        is_cut || full_ms || speed_ms < LEAST_WIND_MS ? 0 : ms_per_hz / speed_ms / 2 * SECOND;
}

void Anemometer::blow(double speed_ms) {
    excess_ms = std::max(0.0, cups_ms() - speed_ms);
    wind_ms = speed_ms;
    changed_at = now;
    keep_pace();
    if (half_turn)
        next_edge = std::min(next_edge, now + half_turn);
    else
        next_edge = is_cut && closed() ? now : NEVER;
}

void Anemometer::cut(bool now_cut) {
    is_cut = now_cut;
    blow(wind_ms);
}

void Anemometer::edge() {
    if (excess_ms && (reed == OPEN || reed == SETTLED))
        keep_pace();
    if (!half_turn) {
        reed = OPEN;
        next_edge = NEVER;
    } else if (reed == OPEN) {
        reed = bounce ? CLOSED : SETTLED;
        next_edge += bounce ? std::min(bounce, half_turn) : half_turn;
    } else if (reed == SETTLED) {
        reed = OPEN;
        next_edge += half_turn;
    } else if (reed == BOUNCED) {
        reed = SETTLED;
        next_edge += half_turn - std::min(2 * bounce, half_turn - 1);
    } else if (2 * bounce < half_turn) {
        reed = BOUNCED;
        next_edge += bounce;
    } else { // the magnet has gone by before the reed can close again
        reed = OPEN;
        next_edge += 2 * half_turn - std::min(bounce, half_turn);
    }
}

double Anemometer::level() const {
    const double share = std::min(1.0, (excess_ms ? cups_ms() : wind_ms) / full_ms);
    return is_cut ? 0
                  : zero_level + share * (full_level - zero_level) + CUPS_NOISE * chance.normal();
}

World::World() {
    bus.chips = {&clock, &ak09911, &qmc5883l, &qmc5883p, &mpu6050, &power_chip, &panel};
    ak09911.input = qmc5883l.input = qmc5883p.input = [this] {
        Triple field = sensed(base_field, compass);
        field[0] += MOTOR_FIELD_UT * (gears[0].moving() || gears[1].moving());
        return field;
    };
    mpu6050.input = [this] { return sensed(base_up, tilt); };
}

bool World::set(const std::string &key, double value) {
    static const Setters all = setters(*this);
    const auto found = all.find(key);
    if (found == all.end())
        return false;
    update();
    found->second(value);
    return true;
}

void World::power(bool on) {
    if (on == powered)
        return;
    powered = on;
    if (!on)
        return eeprom.lose_power();
    bus.stop();
    panel.plug(panel.address);
    ak09911.power_up();
    qmc5883l.power_up();
    qmc5883p.power_up();
    mpu6050.power_up();
    if (!clock.battery)
        clock.first_power();
}

void World::feed_motors(bool on) {
    supply.feeds_motors = on;
    for (Gear &gear : gears)
        gear.feed();
}

void World::update() {
    for (Gear &gear : gears)
        gear.update();
}

void World::release_motors() {
    for (Gear &gear : gears) {
        gear.connect(-1, -1);
        gear.driver.enable(false);
    }
}

uint8_t World::inputs() {
    update();
    return gears[0].pins() | gears[1].pins() << 2 | emergency << 4;
}

bool World::feedback(int axis) {
    gears[axis].update();
    return gears[axis].dc.level();
}

double World::level_of(int part) {
    switch (part) {
    case KEYS:
        return panel.keys_level();
    case THERMISTOR:
        return ntc_level;
    case ANEMOMETER:
        return anemometer.level();
    case PRIMARY_WIPER:
    case SECONDARY_WIPER:
        return gears[part - PRIMARY_WIPER].wiper();
    default:
        return chance.uniform(); // the pin floats
    }
}

uint16_t World::analogue(int channel) {
    const double level =
        level_of(channel == 6 || channel == 7 ? analogue_pins[channel - 6] : NOTHING);
    return std::clamp(level * 1024 + 0.4 * chance.normal(), 0.0, 1023.0);
}

const World::Turn &World::Turn::at(double angle_deg) {
    if (angle_deg != deg)
        *this = {angle_deg, std::sin(angle_deg * M_PI / 180), std::cos(angle_deg * M_PI / 180)};
    return *this;
}

Triple World::sensed(const Triple &in_base, const Mounting &mounting) {
    const Turn &a = turns[0].at(gears[0].angle_deg), &e = turns[1].at(gears[1].angle_deg);
    const double sin_a = a.sine, cos_a = a.cosine, sin_e = e.sine, cos_e = e.cosine;
    const double ahead = cos_a * in_base[0] + sin_a * in_base[1];
    const Triple on_panel = {cos_e * ahead + sin_e * in_base[2],
                             cos_a * in_base[1] - sin_a * in_base[0],
                             cos_e * in_base[2] - sin_e * ahead};
    Triple result = mounting.offset;
    for (int i = 0; i < 3; ++i) {
        const Triple &row = mounting.rows[i];
        result[i] = result[i] + row[0] * on_panel[0] + row[1] * on_panel[1] + row[2] * on_panel[2];
    }
    return result;
}
