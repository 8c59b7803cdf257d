//! Everything that this plugin says or reads in English.

mod report;

use jarvis_sdk::english::{has_any, mentions, sentence, words};

pub use self::report::Forecaster;
use crate::places::Place;

pub const WHERE_IS_HOME: &str = "Which town or city are you in?";
pub const NO_HISTORY: &str = "I only have the forecast, not past weather.";
pub const TOO_FAR: &str = "The forecast only goes about two weeks ahead.";

pub fn means_home(place: &str) -> bool {
    const HOME: &str = "here home outside outdoors there local locally my our the this current \
        around near me us area location town city place neighborhood neighbourhood";
    words(place).iter().all(|word| HOME.split(' ').any(|home| home == word))
}

/// A new question about a place, as opposed to the answer to "where are you?".
pub fn asks_afresh(said: &str, place: &str) -> bool {
    const TOPICS: [&str; 12] = [
        "weather",
        "forecast",
        "temperature",
        "rain",
        "raining",
        "snow",
        "snowing",
        "hot",
        "cold",
        "what",
        "whats",
        "how",
    ];
    mentions(said, place) && has_any(said, &TOPICS)
}

/// The names of countries and of American states, for their usual short forms.
pub fn full_region_name(said: &str) -> &str {
    const SHORT: &str = "usa=United States,america=United States,uk=United Kingdom,\
        britain=United Kingdom,holland=Netherlands,dc=District of Columbia,al=Alabama,ak=Alaska,\
        az=Arizona,ar=Arkansas,ca=California,co=Colorado,ct=Connecticut,de=Delaware,fl=Florida,\
        ga=Georgia,hi=Hawaii,id=Idaho,il=Illinois,in=Indiana,ia=Iowa,ks=Kansas,ky=Kentucky,\
        la=Louisiana,me=Maine,md=Maryland,ma=Massachusetts,mi=Michigan,mn=Minnesota,\
        ms=Mississippi,mo=Missouri,mt=Montana,ne=Nebraska,nv=Nevada,nh=New Hampshire,\
        nj=New Jersey,nm=New Mexico,ny=New York,nc=North Carolina,nd=North Dakota,oh=Ohio,\
        ok=Oklahoma,or=Oregon,pa=Pennsylvania,ri=Rhode Island,sc=South Carolina,sd=South Dakota,\
        tn=Tennessee,tx=Texas,ut=Utah,vt=Vermont,va=Virginia,wa=Washington,wv=West Virginia,\
        wi=Wisconsin,wy=Wyoming";
    let mut pairs = SHORT.split(',').filter_map(|pair| pair.split_once('='));
    pairs.find(|(short, _)| *short == said).map_or(said, |(_, full)| full)
}

pub fn not_found(name: &str) -> String {
    format!("I can't find a place called {name}. Which town or city is it near?")
}

/// Says which of the world's towns of that name it is, so that a mistake is noticed.
pub fn remembered(place: &Place) -> String {
    let region = [&place.admin1, &place.country].into_iter();
    let region = region.filter(|part| !part.is_empty() && **part != place.name).take(1);
    let name: Vec<&str> = [&place.name].into_iter().chain(region).map(String::as_str).collect();
    format!("I'll remember that you're in {}.", name.join(", "))
}

pub fn unreachable(cause: &str) -> String {
    format!("I can't reach the weather service. {cause}")
}

pub fn refused(status: u16, reason: Option<&str>) -> String {
    let reason: String = reason.unwrap_or("Try again later").chars().take(200).collect();
    format!("The weather service answered with error {status}. {}", sentence(&reason))
}

pub fn garbled(setting: &str) -> String {
    format!("The weather service's answer made no sense. Check the {setting} setting.")
}

/// What follows "it's" or "it will be", for a WMO weather code.
fn sky(code: Option<u8>) -> Option<&'static str> {
    Some(match code? {
        0 => "clear",
        1 => "mostly clear",
        2 => "partly cloudy",
        3 => "overcast",
        45 | 48 => "foggy",
        51..=55 => "drizzly",
        56 | 57 | 66 | 67 => "icy with freezing rain",
        61 | 63 => "rainy",
        65 | 82 => "very wet",
        71 | 73 | 77 | 85 => "snowy",
        75 | 86 => "snowing heavily",
        80 | 81 => "showery",
        95..=99 => "stormy with thunder",
        _ => return None,
    })
}
