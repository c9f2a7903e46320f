park:
  target: &trackers
    entity:
      integration: sun_tracker
  fields:
    reason:
      default: manual
      selector:
        select:
          translation_key: reason
          mode: dropdown
          options: [travel, wind, hail, snow, cleaning, manual]
    duration:
      selector:
        duration:
          enable_day: true
    holder: &holder
      example: storm warning
      selector:
        text:
    wait: &flag
      default: false
      selector:
        boolean:

resume:
  target: *trackers
  fields:
    reason:
      selector:
        select:
          translation_key: reason
          mode: dropdown
          options: [travel, wind, hail, snow, cleaning, manual, all]
    all: *flag
    holder: *holder
    after:
      selector:
        duration:
    wait: *flag

park_for_storm:
  target: *trackers
  fields:
    holder: &required_holder
      required: true
      example: storm warning
      selector:
        text:
    weather:
      selector:
        entity: { domain: weather, multiple: true }
    look_ahead:
      default: { hours: 2 }
      selector: &duration
        duration:
    storm_conditions:
      default: [lightning, lightning-rainy, exceptional]
      selector:
        select:
          translation_key: storm_condition
          multiple: true
          options: [lightning, lightning-rainy, exceptional, windy, windy-variant, pouring]
    wind_limit:
      default: 17
      selector:
        number: { min: 1, max: 150, step: any, mode: box, unit_of_measurement: m/s }
    storm_alerts: &alerts
      selector:
        entity: { domain: [binary_sensor, input_boolean, sensor], multiple: true }
    hail_alerts: *alerts
    linger:
      default: { minutes: 30 }
      selector: *duration
    duration:
      default: { hours: 12 }
      selector: *duration

park_while:
  target: *trackers
  fields:
    reason:
      required: true
      selector:
        select:
          translation_key: reason
          mode: dropdown
          options: [travel, wind, hail, snow, cleaning, manual]
    holder: *required_holder
    sources:
      required: true
      selector:
        entity: { multiple: true }
    least:
      selector:
        number: { step: any, mode: box }
    when_unknown: *flag
    duration:
      selector: *duration
    from_sunrise: *flag
    linger:
      selector: *duration

reorient:
  target: *trackers
  fields:
    home: *flag
    align: *flag
    wait: *flag

relocate:
  target: *trackers
  fields:
    source:
      default: manual
      selector:
        select:
          translation_key: source
          options: [manual, gps, home, entity]
    latitude:
      example: 48.62
      selector:
        number: { min: -90, max: 90, step: any, mode: box, unit_of_measurement: "°" }
    longitude:
      example: 22.3
      selector:
        number: { min: -180, max: 180, step: any, mode: box, unit_of_measurement: "°" }
    location_entity:
      selector:
        entity:
          domain: [device_tracker, person, zone, sensor]
    base_heading:
      selector: &bearing
        number: { min: 0, max: 360, step: any, mode: box, unit_of_measurement: "°" }
    wait: *flag

point:
  target: *trackers
  fields:
    azimuth:
      required: true
      example: 180
      selector: *bearing
    elevation:
      required: true
      example: 45
      selector: &height
        number: { min: -90, max: 90, step: any, mode: box, unit_of_measurement: "°" }
    wait: *flag

jog:
  target: *trackers
  fields:
    axis:
      required: true
      selector:
        select:
          translation_key: axis
          options: [azimuth, elevation, primary, secondary]
    degrees:
      required: true
      example: -2.5
      selector:
        number: { min: -720, max: 720, step: any, mode: box, unit_of_measurement: "°" }
    wait: *flag

preview:
  target: *trackers
  fields:
    date:
      selector:
        date:
    start_time: &time
      selector:
        time:
    end_time: *time
    minutes:
      default: 3
      selector:
        number: { min: 0.5, max: 60, step: 0.5, mode: box, unit_of_measurement: min }
    wait: *flag

export_settings:
  target: *trackers

import_settings:
  target: *trackers
  fields:
    backup:
      required: true
      selector:
        object:

stop: &no_fields
  target: *trackers
  fields:
    wait: *flag

release_stop: *no_fields

clear_fault: *no_fields

calibrate_compass: *no_fields

sight_sun:
  target: *trackers
  fields:
    start_over: *flag
    wait: *flag

set_target:
  target: *trackers
  fields:
    azimuth:
      required: true
      example: 350
      selector: *bearing
    elevation:
      required: true
      example: 12.5
      selector: *height
    wait: *flag

capture_target:
  target: *trackers
  fields:
    name:
      example: Kitchen window
      selector:
        text:
    wait: *flag

select_target:
  target: *trackers
  fields:
    name: &target_name
      required: true
      example: Kitchen window
      selector:
        text:
    wait: *flag

save_target:
  target: *trackers
  fields:
    name: *target_name
    azimuth:
      selector: *bearing
    elevation:
      selector: *height

delete_target:
  target: *trackers
  fields:
    name: *target_name
