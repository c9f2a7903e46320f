#include "recorder.h"

#include <cmath>
#include <utility>

#include "world.h"

Recorder recorder;

void Recorder::look() {
    activity.next_look = activity.stirred ? now + SECOND : NEVER;
    if (std::exchange(activity.stirred, false))
        note_truth();
    if (world.gears[0].dc.turning() || world.gears[1].dc.turning())
        activity.stir();
}

void Recorder::note_truth() {
    const auto add = [this](long number) { (text += ' ') += std::to_string(number); };
    world.update();
    text += 'T';
    add(now / MILLISECOND);
    add(supply.brown_outs);
    for (const Gear &gear : world.gears) {
        add(std::lround(gear.angle_deg * 1000));
        add(std::lround(gear.miscounted_deg() * 1000));
        add(gear.driven / MILLISECOND);
        add(gear.pushed / MILLISECOND);
        add(gear.crashes);
        add(gear.dc.hard_reversals + gear.dc.both_on);
        add(gear.ends_met);
    }
    text += ';';
}

void Recorder::hear(char byte) {
    if (byte == '!') // a reset may have cut the last line short
        line.clear();
    if (byte != '\n') {
        if (byte >= ' ' && byte != ';')
            line += byte;
        return;
    }
    text += "S " + std::to_string(now / MILLISECOND) + ' ' + std::exchange(line, {}) + ';';
}

std::string Recorder::take() { return std::exchange(text, {}); }
