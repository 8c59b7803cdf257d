### Using a Harmony hub as a remote control, and what can go wrong.

changed-channel = Channel { $channel }.
pressed = { $times ->
    [one] Pressed { $button }.
   *[other] Pressed { $button } { $times } times.
}
held = { $seconds ->
    [one] Held { $button } for a second.
   *[other] Held { $button } for { $seconds } seconds.
}
too-many-presses = I can press that button from 1 to { $most } times.
held-too-long = I can hold that button for 1 to { $seconds } seconds in all.
bad-volume-settings = Set the Harmony package's VOLUME_REPEAT from 1 to 10, and its VOLUME_HOLD_MS from 0 to 500.
silent = The Harmony hub did not answer.
garbled = The Harmony hub's answer could not be understood.
not-harmony = No Harmony hub is known to control that. Run `jarvis devices scan`.
no-activity = Nothing is on. Start an activity first.
no-activities = The hub has no activities. Add one in the Harmony app.
which-channel = Which channel number?
which-device = On which device?
refused = The Harmony hub refused: { $reason }.
no-button = { $owner } has no { $button } button.
no-channels = { $activity } has no channels.
