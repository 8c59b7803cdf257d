### Pairing with a Hue bridge, and what can go wrong.

## Pairing

not-found = No Hue bridge answers at { $address }. The Hue app shows its address.
press-button = Press the round button on the Hue bridge.
paired = Paired with the Hue bridge at { $address }.
bridges-unreadable = The list of paired Hue bridges cannot be read. Run `jarvis secret remove hue { $key }`, and pair them again.
no-longer-paired = Its bridge is no longer paired. Run `jarvis devices pair hue ADDRESS`.
pairing-refused = The Hue bridge refused to pair: { $reason }.
no-key = The Hue bridge refused to pair: it gave no key.
# $why is one of the next three.
pair-again = { $why } Run `jarvis devices pair hue { $address }`.
not-paired = A Hue bridge is not paired yet.
forgotten = The Hue bridge has forgotten Jarvis.
changed-certificate = The Hue bridge's certificate is not the one that it was paired with, so nothing was sent. If the bridge was reset, updated or replaced, pair it again.

## Why a light did not act

refused = The Hue bridge refused: { $reason }.
silent-at = The Hue bridge at { $address } did not answer.
silent = The Hue bridge did not answer.
busy = The Hue bridge is too busy.
garbled = The Hue bridge's answer made no sense.
no-contact = The Hue bridge has no contact with it. Is it off at the wall?
gone = The Hue bridge no longer has it. Run `jarvis devices scan`.
no-state = The Hue bridge gave no state for it.
not-asked = It was not asked.
bridge-not-asked = Its bridge was not asked.
