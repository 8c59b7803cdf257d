### Why Home Assistant, or one of its devices, did not act.

## The connection

bad-url = Home Assistant's URL must start with http:// or https://. Change it with `jarvis secret set home-assistant HA_REST_URL`.
wrong-server = Something other than Home Assistant answers at its URL. Change it with `jarvis secret set home-assistant HA_REST_URL`.
wrong-token = Home Assistant refused the access token. Create a long-lived one in your profile there, under Security, and give it to `jarvis secret set home-assistant HA_API_KEY`.
starting = Home Assistant is still starting. Try again shortly.
garbled-states = Home Assistant's list of states is not a list.
lost = The connection to Home Assistant was lost.
lost-track = The connection to Home Assistant was lost before it answered, so I can't tell whether it was done.
silent = Home Assistant did not answer.
unopened = { silent } { check-url }
unopened-because = { silent } { $cause } { check-url }
check-url = Is it running, and is its URL right? Its port is usually 8123 or 80.
refused = Home Assistant refused: { $reason }.
refused-without-reason = Home Assistant refused: it gave no reason.

## One device

not-asked = It was not asked.
not-exposed = Home Assistant no longer exposes it to voice.
gone = Home Assistant no longer has it.
no-contact = Home Assistant has no contact with it.
cannot = It can't do that at present.
whole-home-only = I can only start it for the whole home.
jammed = It reports that it is jammed.
panel-unchanged = It did not change. If it wants a code, give that to `jarvis secret set home-assistant HA_ALARM_CODE`.
no-position = It does not say how far it has played.
open-or-closed = Its slats can only be open or closed.
too-far = It can't go that far.
out-of-range = It goes from { $low } to { $high } degrees.
