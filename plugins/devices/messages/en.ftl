### Controlling devices and asking about them. $devices names $count of them.

## Names

device = the { $name }
device-in-area = the { $area } { $name }
others = { $count ->
    [one] { $count } other
   *[other] { $count } others
}
counted = { $count ->
    [one] { $count } { noun }
   *[other] { $count } { nouns }
}
noun = { $noun ->
    [device] device
    [light] light
    [switch] switch
    [fan] fan
    [cover] cover
    [valve] valve
    [lock] lock
    [thermostat] thermostat
    [player] player
    [vacuum] vacuum
    [mower] mower
    [scene] scene
    [script] script
    [sensor] sensor
    [person] person
    [setting] setting
    [awning] awning
    [blind] blind
    [curtain] curtain
    [door] door
    [garage_door] garage door
    [gate] gate
    [shade] shade
    [shutter] shutter
    [window] window
   *[other] { $noun }
}
nouns = { $noun ->
    [device] devices
    [light] lights
    [switch] switches
    [fan] fans
    [cover] covers
    [valve] valves
    [lock] locks
    [thermostat] thermostats
    [player] players
    [vacuum] vacuums
    [mower] mowers
    [scene] scenes
    [script] scripts
    [sensor] sensors
    [person] people
    [setting] settings
    [awning] awnings
    [blind] blinds
    [curtain] curtains
    [door] doors
    [garage_door] garage doors
    [gate] gates
    [shade] shades
    [shutter] shutters
    [window] windows
   *[other] { $noun }s
}

## Questions and failures

which-device = Which device?
unknown-device = I can't find that device. It may have been removed.
nothing-changed = That changed nothing, so there's nothing to undo.
no-answer = There was no answer.
cannot-toggle = I can't tell whether that is on. Ask me to turn it on or off.
ask-value = { $action ->
    [set_brightness] How bright?
    [set_position] How far open?
    [set_speed] What speed?
    [set_volume] What volume?
    [set_color] What colour?
    [set_color_temperature] What colour temperature?
    [set_temperature] What temperature?
    [set_tilt] What tilt?
    [set_value] What value?
    [seek] To what point?
    [skip] How far?
   *[other] By how much?
}
out-of-range = { $action ->
    [set_color_temperature] It goes from { $low } to { $high } kelvin. { ask-value }
    [set_temperature] It goes from { $low } to { $high } degrees. { ask-value }
    [set_value] It goes from { $low } to { $high }. { ask-value }
    [seek] That is too far. { ask-value }
    [skip] That is too far. { ask-value }
   *[other] It goes from { $low } to { $high } percent. { ask-value }
}
too-far = It can't go that far. What value?
no-such-choice = { $device } has no "{ $said }". Do you want { $choices }?
which-choice = Which one: { $choices }?
cannot-see-into = I can't tell, because I know of no motion sensor in the { $area }.
sent = { $count ->
    [one] I've sent that to { $devices }, but it hasn't answered yet.
   *[other] I've sent that to { $devices }, but they haven't answered yet.
}
failed = That didn't work for { $devices }.
silent = I can't get the state of { $devices }.
reports = { $state ->
    [jammed] It reports that it is jammed.
   *[unavailable] It reports that it is unavailable.
}

## What was done. Each is given a capital letter and a full stop.

scenes-started = started { $scenes }
done = { $action ->
    [turn_on] turned on { $devices }
    [turn_off] turned off { $devices }
    [toggle] toggled { $devices }
    [open] opening { $devices }
    [close] closing { $devices }
    [set_position] set { $devices } to { $value } percent open
    [lock] locked { $devices }
    [unlock] unlocked { $devices }
    [set_brightness] set { $devices } to { $value } percent
    [brighten] brightened { $devices }
    [dim] dimmed { $devices }
    [set_color] set { $devices } to { $value }
    [set_color_temperature] set { $devices } to { $value } kelvin
    [set_speed] set { $devices } to { $value } percent
    [set_temperature] set { $devices } to { $value } degrees
    [set_volume] set the volume of { $devices } to { $value } percent
    [volume_up] turned up { $devices }
    [volume_down] turned down { $devices }
    [mute] muted { $devices }
    [unmute] unmuted { $devices }
    [mute_microphone] { $devices } won't listen until you turn its microphone on from elsewhere
    [unmute_microphone] { $devices } can listen again
    [play] playing on { $devices }
    [pause] paused { $devices }
    [next] skipped ahead on { $devices }
    [previous] went back on { $devices }
    [start] started { $devices }
    [stop] stopped { $devices }
    [set_mode] set { $devices } to { $value }
    [set_preset] set { $devices } to { $value }
    [clear_preset] cleared the preset of { $devices }
    [set_source] switched { $devices } to { $value }
    [set_option] set { $devices } to { $value }
    [set_value] set { $devices } to { $value }
    [set_tilt] tilted { $devices } to { $value } percent
    [oscillate] set { $devices } oscillating
    [stop_oscillating] stopped { $devices } oscillating
    [seek] jumped to { $value } on { $devices }
    [restart] went back to the start on { $devices }
    [skip] skipped ahead { $value } on { $devices }
    [skip_back] went back { $value } on { $devices }
    [arm_home] armed { $devices } in home mode
    [arm_away] armed { $devices } in away mode
    [arm_night] armed { $devices } in night mode
    [disarm] disarmed { $devices }
   *[dock] sent { $devices } back to the dock
}
under-way = { $action ->
    [unlock] { $count ->
        [one] { $devices } is still unlocking
       *[other] { $devices } are still unlocking
    }
    [lock] { $count ->
        [one] { $devices } is still locking
       *[other] { $devices } are still locking
    }
    [disarm] { $count ->
        [one] { $devices } is still disarming
       *[other] { $devices } are still disarming
    }
   *[arm] { $count ->
        [one] { $devices } is arming
       *[other] { $devices } are arming
    }
}
unable = { $action ->
    [turn_on] { $devices } can't be turned on
    [turn_off] { $devices } can't be turned off
    [toggle] { $devices } can't be toggled
    [open] { $devices } can't be opened
    [close] { $devices } can't be closed
    [set_position] { $devices } can't be set to a position
    [lock] { $devices } can't be locked
    [unlock] { $devices } can't be unlocked
    [set_brightness] { $devices } can't change brightness
    [brighten] { $devices } can't change brightness
    [dim] { $devices } can't be dimmed
    [set_color] { $devices } can't change colour
    [set_color_temperature] { $devices } can't change colour temperature
    [set_speed] { $devices } can't change speed
    [set_temperature] { $devices } can't be set to a temperature
    [set_volume] { $devices } can't change volume
    [volume_up] { $devices } can't change volume
    [volume_down] { $devices } can't change volume
    [mute] { $devices } can't be muted
    [unmute] { $devices } can't be unmuted
    [mute_microphone] { $devices } can't mute a microphone
    [unmute_microphone] { $devices } can't unmute a microphone
    [play] { $devices } can't play
    [pause] { $devices } can't be paused
    [next] { $devices } can't skip ahead
    [previous] { $devices } can't go back
    [start] { $devices } can't be started
    [stop] { $devices } can't be stopped
    [set_mode] { $devices } can't be set to that
    [set_preset] { $devices } can't be set to that
    [set_source] { $devices } can't be set to that
    [set_option] { $devices } can't be set to that
    [set_value] { $devices } can't be set to a number
    [set_tilt] { $devices } can't tilt
    [oscillate] { $devices } can't oscillate
    [seek] { $devices } can't jump to a point
    [skip] { $devices } can't skip by a length of time
    [arm_home] { $devices } can't be armed in home mode
    [arm_away] { $devices } can't be armed in away mode
    [arm_night] { $devices } can't be armed in night mode
    [disarm] { $devices } can't be disarmed
   *[dock] { $devices } can't dock
}

## States, as they follow "is" or "are"

# A driver may report any state. $words is then as it wrote it.
state = { $state ->
    [on] on
    [off] off
    [open] open
    [closed] closed
    [opening] opening
    [closing] closing
    [locked] locked
    [unlocked] unlocked
    [locking] locking
    [unlocking] unlocking
    [jammed] jammed
    [secure] shut or locked
    [home] home
    [away] away
    [playing] playing
    [paused] paused
    [idle] idle
    [standby] standby
    [muted] muted
    [cleaning] cleaning
    [mowing] mowing
    [docked] docked
    [returning] returning
    [detecting_motion] detecting motion
    [occupied] occupied
    [triggered] triggered
    [clear] clear
    [wet] wet
    [dry] dry
    [low] low
    [normal] normal
    [charging] charging
    [not_charging] not charging
    [connected] connected
    [disconnected] disconnected
    [oscillating] oscillating
    [not_oscillating] not oscillating
    [armed] armed
    [armed_home] armed in home mode
    [armed_away] armed in away mode
    [armed_night] armed in night mode
    [arming] arming
    [pending] about to go off
    [disarmed] disarmed
   *[other] { $words }
}
measure = { $unit ->
    [percent] { $amount } percent
    [degrees] { $amount } degrees
    [W] { $amount } watts
    [kW] { $amount } kilowatts
    [kWh] { $amount } kilowatt hours
    [V] { $amount } volts
    [lx] { $amount } lux
    [ppm] { $amount } parts per million
    [hPa] { $amount } hectopascals
   *[other] { $amount } { $unit }
}
set-to = set to { $choices }
mode-and-preset = { $mode }, with the { $preset } preset
in-zone = at { $zone }
in-mode = { $mode ->
    [heat] in heat mode
    [cool] in cool mode
    [heat_cool] in heat cool mode
    [dry] in dry mode
   *[auto] in auto mode
}

## Facts. Each is given a full stop, and a capital letter unless it follows "Yes," or "No,".

is = { $count ->
    [one] { $devices } is { $state }
   *[other] { $devices } are { $state }
}
is-in-area = { $count ->
    [one] { $devices } is in the { $area }
   *[other] { $devices } are in the { $area }
}
title-by = { $title } by { $artist }
is-playing = { $count ->
    [one] { $devices } is playing { $title }
   *[other] { $devices } are playing { $title }
}
is-paused-in = { $count ->
    [one] { $devices } is paused, on { $title }
   *[other] { $devices } are paused, on { $title }
}
is-white = { $count ->
    [one] { $devices } is white, at { $kelvin } kelvin
   *[other] { $devices } are white, at { $kelvin } kelvin
}
is-off-at = { $count ->
    [one] { $devices } is off, and reads { $now } degrees
   *[other] { $devices } are off, and read { $now } degrees
}
regulates = { $count ->
    [one] { $devices } reads { $now } degrees and is set to { $target } degrees
   *[other] { $devices } read { $now } degrees and are set to { $target } degrees
}
reads = { $attribute ->
    [temperature] { $count ->
        [one] { $devices } reads { $value } degrees
       *[other] { $devices } read { $value } degrees
    }
    [target_temperature] { $count ->
        [one] { $devices } is set to { $value } degrees
       *[other] { $devices } are set to { $value } degrees
    }
    [humidity] { $count ->
        [one] { $devices } reads { $value } percent humidity
       *[other] { $devices } read { $value } percent humidity
    }
    [position] { $count ->
        [one] { $devices } is { $value } percent open
       *[other] { $devices } are { $value } percent open
    }
    [tilt] { $count ->
        [one] { $devices } is tilted to { $value } percent
       *[other] { $devices } are tilted to { $value } percent
    }
    [choices] { $count ->
        [one] { $devices } has { $value }
       *[other] { $devices } have { $value }
    }
    [color] { $count ->
        [one] { $devices } is { $value }
       *[other] { $devices } are { $value }
    }
   *[other] { $count ->
        [one] { $devices } is at { $value } percent
       *[other] { $devices } are at { $value } percent
    }
}
unreported = { $count ->
    [one] { $devices } doesn't report its { attribute }
   *[other] { $devices } don't report their { attribute }
}
attribute = { $attribute ->
    [temperature] temperature
    [target_temperature] target temperature
    [humidity] humidity
    [brightness] brightness
    [position] position
    [speed] speed
    [volume] volume
    [tilt] tilt
    [mode] setting
    [choices] choices
    [title] title
   *[color] colour
}

## Answers

yes = Yes, { $facts }
no = No, { $facts }
yes-all = Yes, they're all { $state }.
no-none = No, none are { $state }.
none = None are { $state }.
none-in-reach = None that I can reach is { $state }.
total = { $count ->
    [one] There is { $devices }.
   *[other] There are { $devices }.
}
