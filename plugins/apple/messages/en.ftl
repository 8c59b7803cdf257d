### Pairing with an Apple TV, and what can go wrong.

silent = The Apple TV did not answer.
garbled = The Apple TV's answer could not be understood.
impostor = The device at its address is not the Apple TV that was paired. Run `jarvis devices scan`, or pair it again.
type-pin = Type the four digits that the TV shows.
wrong-pin = That was not the PIN on the TV. Start pairing again.
too-many-tries = The Apple TV wants a rest after wrong PINs. Try again later.
pairing-refused = The Apple TV refused to pair. In its settings, under AirPlay and HomeKit, allow access to anyone on the same network.
not-pairing = No pairing is under way. Start it again.
unreadable-keys = The pairing keys cannot be read. Run `jarvis secret remove apple PAIRINGS`, and pair again.
not-paired = It is not paired. Run `jarvis devices pair apple { $address }`.
not-found = No Apple TV answered at { $address }. Give the address in its network settings.
is-homepod = { $name } is a HomePod, and HomePods cannot be paired with a PIN.
paired = Paired with { $name }.
refused = The Apple TV refused: { $reason }.
