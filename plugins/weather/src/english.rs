//! What this plugin reads in English.

use jarvis_sdk::english::{has_any, mentions, words};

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
