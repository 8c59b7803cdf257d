### Using a Harmony hub as a remote control, and what can go wrong.

changed-channel = Channel { $channel }.
pressed = Pressed { $button }.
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
