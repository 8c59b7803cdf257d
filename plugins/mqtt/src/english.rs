//! Names and rooms, from the English that people put in topics: `kitchen/ceiling`, `hall_lamp`.

#[rustfmt::skip]
const ROOMS: &[&str] = &[
    "attic", "backyard", "back yard", "balcony", "basement", "bathroom", "bedroom", "cellar",
    "closet", "conservatory", "den", "dining room", "driveway", "entrance", "entryway",
    "family room", "foyer", "front yard", "garage", "garden", "guest room", "gym", "hall", "hallway",
    "kids room", "kitchen", "landing", "laundry", "laundry room", "library", "living room",
    "livingroom", "loft", "lounge", "nursery", "office", "pantry", "patio", "playroom", "porch",
    "shed", "sitting room", "stairs", "study", "terrace", "toilet", "utility room", "workshop",
];
/// Before a room, these make it another room.
const WHICH: &[&str] =
    &["master", "main", "guest", "spare", "kids", "front", "back", "small", "big"];
#[rustfmt::skip]
const FLOORS: &[&str] = &[
    "upstairs", "downstairs", "ground floor", "first floor", "second floor", "third floor", "top floor",
];
/// Folders that sort devices by something other than their place.
#[rustfmt::skip]
const NOT_PLACES: &[&str] = &[
    "home", "house", "zigbee", "device", "group", "light", "lighting", "lamp", "bulb", "switch",
    "switches", "plug", "socket", "outlet", "relay", "sensor", "motion", "contact", "door", "window",
    "button", "remote", "blind", "cover", "curtain", "lock", "fan", "thermostat", "climate", "heating",
];

#[derive(Debug, Default, PartialEq)]
pub struct Whereabouts {
    pub name: String,
    pub area: Option<String>,
    pub floor: Option<String>,
}

pub fn whereabouts(path: &str) -> Whereabouts {
    let mut folders: Vec<String> = path.split('/').map(title).filter(|it| !it.is_empty()).collect();
    let last = folders.pop().unwrap_or_default();
    let is_among = |list: &[&str], folder: &str| {
        let folder = folder.to_lowercase();
        list.contains(&folder.as_str()) || list.contains(&folder.trim_end_matches('s'))
    };
    let floor = folders.iter().find(|folder| is_among(FLOORS, folder)).cloned();
    folders.retain(|folder| !is_among(FLOORS, folder));
    let (kinds, places): (Vec<_>, Vec<_>) = folders.iter().partition(|it| is_among(NOT_PLACES, it));
    let place = places.iter().rfind(|it| room_in(it).is_some()).or(places.last());
    let area = place.map(|place| (*place).clone()).or_else(|| room_in(&last));
    let mut name: Vec<&str> =
        places.iter().skip_while(|it| Some(*it) != place).map(|it| it.as_str()).collect();
    name.retain(|folder| !mentions(&last, folder));
    name.push(&last);
    // `lights/kitchen` is more than "Kitchen".
    if area.as_ref() == Some(&last) {
        name.extend(kinds.last().map(|kind| kind.as_str()));
    }
    Whereabouts { name: name.join(" "), area, floor }
}

/// The room that a name starts or ends with.
pub fn room_in(name: &str) -> Option<String> {
    let name = title(name).to_lowercase();
    let words: Vec<&str> = name.split(' ').collect();
    let is_room = |words: &[&str]| match words {
        [which, room @ ..] if WHICH.contains(which) && ROOMS.contains(&&*room.join(" ")) => true,
        _ => ROOMS.contains(&&*words.join(" ")),
    };
    let ends = |count| [&words[..count], &words[words.len() - count..]];
    let room = (1..=words.len().min(3)).rev().flat_map(ends).find(|words| is_room(words))?;
    Some(title(&room.join(" ")))
}

/// `desk_lamp` becomes "Desk Lamp". Capitals that are there stay.
pub fn title(text: &str) -> String {
    let is_gap = |it: char| it.is_whitespace() || it == '_' || (it == '-' && !text.contains(' '));
    let capitalised = text.split(is_gap).filter_map(|word| {
        let first = word.chars().next()?;
        Some(format!("{}{}", first.to_uppercase(), &word[first.len_utf8()..]))
    });
    capitalised.collect::<Vec<_>>().join(" ")
}

pub fn mentions(text: &str, words: &str) -> bool {
    let spaced = |text: &str| format!(" {} ", text.to_lowercase());
    spaced(text).contains(&spaced(words))
}

/// A part's name with its device's before it, and nothing said twice.
pub fn joined(device: &str, part: &str) -> String {
    match () {
        () if part.is_empty() || mentions(device, part) => device.to_owned(),
        () if device.is_empty() || mentions(part, device) => part.to_owned(),
        () => format!("{device} {part}"),
    }
}

/// What a contact sensor is on.
pub fn opening(name: &str) -> &'static str {
    match () {
        () if mentions(name, "window") => "window",
        () if mentions(name, "garage door") => "garage_door",
        () => "door",
    }
}

/// A cover's class. The maker's description counts too, since a garage door must be known as one.
pub fn cover(name: &str, description: &str) -> Option<&'static str> {
    let hangings = ["blind", "curtain", "shutter", "shade", "awning"];
    let named =
        hangings.into_iter().find(|it| mentions(name, it) || mentions(name, &format!("{it}s")));
    named.or_else(|| {
        ["garage", "gate"].into_iter().find(|it| mentions(name, it) || mentions(description, it))
    })
}

/// Whether a maker's description is of a door's lock or opener.
pub fn is_way_in(description: &str) -> bool {
    let is_lock = mentions(description, "lock") && !mentions(description, "child lock");
    is_lock || ["deadbolt", "garage", "gate"].iter().any(|word| mentions(description, word))
}
