// The QMC5883L, the QMC5883P and the MPU-6050, at register level.
#pragma once
#include <array>
#include <functional>

#include "bus.h"

using Triple = std::array<double, 3>;

struct SensorChip : Chip {
    // In µT or in g, along the chip's own axes and with its offsets.
    std::function<Triple()> input;

    virtual void power_up() = 0;
};

// What those three share: a file of registers, into which samples come at a set rate.
class SamplingChip : public SensorChip {
    Cycles next_sample = 0;

  protected:
    std::array<uint8_t, 256> registers{};

    // 0 while it is not measuring.
    virtual Cycles interval() const = 0;
    virtual void sample() = 0;
    // Returns whether a value was clipped.
    bool store(uint8_t at, bool high_first, double counts_per_unit, double noise,
               const Triple &signs);

  public:
    void on_start() override;
    void write(uint8_t value) override;
};

class Qmc5883l : public SamplingChip {
    bool locked = false;
    Cycles interval() const override;
    void sample() override;

  public:
    void power_up() override;
    uint8_t read() override;
};

class Qmc5883p : public SamplingChip {
    Cycles interval() const override;
    void sample() override;

  public:
    void power_up() override;
    uint8_t read() override;
};

class Mpu6050 : public SamplingChip {
    Cycles awake_at = NEVER;
    Cycles interval() const override;
    void sample() override;

  public:
    bool ready_needs_interrupt = true; // as on some, though not by the data sheet

    void power_up() override;
    uint8_t read() override;
    void write(uint8_t value) override;
};
