started_tracking: &plain
  target: &trackers
    entity:
      integration: sun_tracker
  fields:
    behavior: &behavior
      required: true
      default: each
      selector:
        automation_behavior:
          mode: trigger
    for: &for
      required: true
      default: "00:00:00"
      selector:
        duration:

parked: &by_reason
  target: *trackers
  fields:
    reason:
      selector:
        select:
          translation_key: reason
          multiple: true
          options: [travel, wind, hail, snow, cleaning, manual]
    behavior: *behavior
    for: *for

resumed: *by_reason

fault:
  target: *trackers
  fields:
    fault:
      selector:
        select:
          translation_key: fault
          multiple: true
          options:
            - memory_corrupt
            - switch_stuck
            - homing_timeout
            - limit_hit
            - slipped
            - i2c_stuck
            - clock_invalid
            - watchdog
            - anemometer_silent
            - stalled
            - wrong_way
            - tilt_unknown
            - weak_supply
            - potentiometer_broken

fault_cleared: *plain

came_online: *plain

exposed: *plain

no_longer_exposed: *plain

sources_changed:
  target: *trackers
  fields:
    sources:
      required: true
      selector:
        entity:
          multiple: true

needs_attention:
  target: *trackers
  fields:
    offline_time:
      required: true
      default: "00:15:00"
      selector:
        duration:
    offline_text:
      selector:
        text:
    notifiers: &notifiers
      selector:
        entity:
          domain: notify
          multiple: true

panel_problem:
  target: *trackers
  fields:
    notifiers: *notifiers
