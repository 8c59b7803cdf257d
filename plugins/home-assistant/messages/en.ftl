### Why Home Assistant, or one of its devices, did not act.

## The connection

bad-url = Home Assistant's URL must start with http:// or https://. Change it with `jarvis secret set home-assistant HA_REST_URL`.
wrong-server = Something other than Home Assistant answers at its URL. Change it with `jarvis secret set home-assistant HA_REST_URL`.
wrong-token = Home Assistant refused the access token. Create a long-lived one in your profile there, under Security, and give it to `jarvis secret set home-assistant HA_API_KEY`.
starting = Home Assistant is still starting. Try again shortly.
garbled-states = Home Assistant's list of states is not a list.
lost = The connection to Home Assistant was lost.
silent = Home Assistant did not answer.
unopened = { silent } Is it running, and is its URL right?
unopened-because = { silent } { $cause } Is it running, and is its URL right?
refused = Home Assistant refused: { $reason }.
refused-without-reason = Home Assistant refused: it gave no reason.

## One device

not-asked = It was not asked.
not-exposed = Home Assistant no longer exposes it to voice.
gone = Home Assistant no longer has it.
no-contact = Home Assistant has no contact with it.
cannot = It can't do that at present.
whole-home-only = I can only start it for the whole home.
too-far = It can't go that far.
out-of-range = It goes from { $low } to { $high } degrees.
