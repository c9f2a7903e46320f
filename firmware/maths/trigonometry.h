// Trigonometry in whole numbers, which is smaller and faster than avr-libc's. A sine is good to
// 0.00001, and an arctangent to 0.0007°.
#pragma once
#include <stdint.h>

// An angle in 2^-32 turns, where overflow takes away the whole turns.
using Turns = uint32_t;

// For up to ±1400°.
Turns turns(float degrees);
// The sine, in 2^-18.
int32_t wave(Turns angle);

float sine(Turns angle);
float cosine(Turns angle);
// The rest are in degrees.
float sine(float angle);
float cosine(float angle);
float arctangent(float y, float x);
// Beyond ±1, that of ±1.
float arccosine(float x);
