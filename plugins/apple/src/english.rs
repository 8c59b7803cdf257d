//! Everything that this plugin says in English.

pub const SILENT: &str = "The Apple TV did not answer.";
pub const GARBLED: &str = "The Apple TV's answer could not be understood.";
pub const IMPOSTOR: &str = "The device at its address is not the Apple TV that was paired. \
    Run `jarvis devices scan`, or pair it again.";
pub const TYPE_PIN: &str = "Type the four digits that the TV shows.";
pub const WRONG_PIN: &str = "That was not the PIN on the TV. Start pairing again.";
pub const TOO_MANY_TRIES: &str = "The Apple TV wants a rest after wrong PINs. Try again later.";
pub const PAIRING_REFUSED: &str = "The Apple TV refused to pair. \
    In its settings, under AirPlay and HomeKit, allow access to anyone on the same network.";
pub const NOT_PAIRING: &str = "No pairing is under way. Start it again.";
pub const UNREADABLE_KEYS: &str = "The pairing keys cannot be read. \
    Run `jarvis secret remove apple PAIRINGS`, and pair again.";

pub fn not_paired(address: &str) -> String {
    format!("It is not paired. Run `jarvis devices pair apple {address}`.")
}

pub fn not_found(address: &str) -> String {
    format!("No Apple TV answered at {address}. Give the address in its network settings.")
}

pub fn is_homepod(name: &str) -> String {
    format!("{name} is a HomePod, and HomePods cannot be paired with a PIN.")
}

pub fn paired(name: &str) -> String {
    format!("Paired with {name}.")
}

pub fn refused(reason: &str) -> String {
    format!("The Apple TV refused: {:.200}.", reason.trim_end_matches('.'))
}
