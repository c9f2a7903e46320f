# The optional modules and the images, for the Makefile and for tools/image.py.
# An image that lacks a module links absent/MODULE.cpp in place of the module's files.

# In the order of the protocol's Module.
MODULES := steppers dc_drives gps front_panel timed_drives analog_inputs mirror potentiometers
FILES_steppers := motion/stepper
FILES_dc_drives := motion/dc_motor
FILES_gps := drivers/nmea control/vehicle
FILES_front_panel := drivers/keys drivers/lcd front_panel/display front_panel/menu
FILES_timed_drives := motion/reckoning
FILES_analog_inputs := base/pin_use drivers/analog sensing/wind_voltage
FILES_mirror := control/mirror
FILES_potentiometers := sensing/potentiometer

# Smallest first: Home Assistant installs the first that has all that a tracker needs.
IMAGES := ordinary display vehicle full
IMAGE_ordinary := steppers dc_drives timed_drives analog_inputs mirror potentiometers
IMAGE_display := steppers dc_drives front_panel timed_drives analog_inputs
IMAGE_vehicle := steppers dc_drives gps timed_drives analog_inputs
IMAGE_full := steppers dc_drives gps front_panel mirror
