// Everything around the processor. Both engines share it.
#pragma once
#include <array>
#include <string>

#include "clock_chip.h"
#include "compass_chip.h"
#include "front_panel.h"
#include "gear.h"
#include "power_chip.h"
#include "receiver.h"
#include "supply.h"

// The cells of the processor's EEPROM. A write that loses power leaves any value behind.
struct Eeprom {
    std::array<uint8_t, 1024> bytes;
    std::array<uint32_t, 1024> wear{};
    uint16_t writing = 0;
    Cycles busy_until = 0;
    long writes_before_cut = -1;
    Cycles cut_at = NEVER;
    long torn = 0;

    Eeprom() { bytes.fill(0xFF); }
    void write(uint16_t address, uint8_t value);
    void lose_power();
};

// Cups that follow a rising wind at once and coast down after a falling one, and a reed that closes
// once a turn and bounces as it does; or, with a full scale, a voltage in its place.
class Anemometer {
    enum { OPEN, CLOSED, BOUNCED, SETTLED } reed = OPEN;
    bool is_cut = false;
    double wind_ms = 0, excess_ms = 0; // of the cups over the wind, when that last changed
    Cycles changed_at = 0, half_turn = 0;

    double cups_ms() const;
    void keep_pace();

  public:
    double ms_per_hz = 0.667;
    double zero_level = 0, full_level = 0, full_ms = 0; // levels are shares of the supply
    Cycles bounce = 300 * MICROSECOND, next_edge = NEVER;

    void blow(double speed_ms);
    void cut(bool now_cut);
    void edge();
    bool closed() const { return reed & 1; }
    double level() const;
};

constexpr double USUAL_BAUD = 115200;

// How a chip reads: its row i says how much of the panel's normal, right and top is on its axis i.
struct Mounting {
    std::array<Triple, 3> rows{};
    Triple offset{};
};

// What is wired to A6 or A7, in the order of simulator/pins.py.
enum Analogue { KEYS, THERMISTOR, ANEMOMETER, NOTHING, PRIMARY_WIPER, SECONDARY_WIPER };

struct World {
    Gear gears[2];
    Bus bus;
    ClockChip clock;
    CompassChip ak09911;
    Qmc5883l qmc5883l;
    Qmc5883p qmc5883p;
    Mpu6050 mpu6050;
    InaChip power_chip;
    FrontPanel panel;
    double ntc_level = 0.5; // as a share of the supply
    int analogue_pins[2] = {KEYS, THERMISTOR};
    Receiver gps;
    Eeprom eeprom;
    Anemometer anemometer;
    bool powered = false, emergency = false;
    double baud = USUAL_BAUD; // of whatever is on the serial line
    // In the panel's frame with both axes at 0, in µT and in g.
    Triple base_field{}, base_up{};
    Mounting compass, tilt;

    World();
    // False for an unknown key.
    bool set(const std::string &key, double value);
    void power(bool on);
    void feed_motors(bool on);
    // As board::inputs(). The emergency button is normally closed, like the switches.
    uint8_t inputs();
    bool feedback(int axis);
    uint16_t analogue(int channel);
    void update();
    // The processor's pins have let go.
    void release_motors();

  private:
    // The sines and cosines of the axes' angles, which seldom change between samples.
    struct Turn {
        double deg = 0, sine = 0, cosine = 1;
        const Turn &at(double angle_deg);
    } turns[2];

    double level_of(int part);
    Triple sensed(const Triple &in_base, const Mounting &mounting);
};

extern World world;
