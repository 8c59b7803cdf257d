use std::fs;

use jarvis_registry::{Mark, Package};

use crate::home::bundle;
use crate::support::{Home, Shop, manifest, package};

fn described(name: &str, description: &str, example: &str) -> Package {
    let manifest = manifest(name, "1.0.0", "").replace("A test.", description);
    let sentences = format!("[run]\nexamples = ['go on', '{example}']");
    let files = [("plugin.toml", manifest.as_bytes()), ("sentences/en.toml", sentences.as_bytes())];
    Package::from_files(&files).unwrap()
}

fn found(home: &Home, query: &str) -> Vec<String> {
    home.pantry.search(query, 10).unwrap().into_iter().map(|hit| hit.name).collect()
}

#[test]
fn search_forgives_and_ranks_names_first() {
    let shop = Shop::of(&[]);
    shop.publish(described(
        "bus-times",
        "Departures from your stop.",
        "when does my [tram](vehicle) leave",
    ));
    shop.publish(described("openweather", "Forecasts for any town.", "should I pack a raincoat"));
    shop.publish(described("commute", "Bus or car, by the weather.", "is the ring road jammed"));
    shop.publish(described("coffee", "Runs the café machine.", "brew an espresso"));
    let home = Home::with(bundle("1.0.0", &["timers"]));
    home.add("shop", &shop);
    for (query, first) in [
        ("bus", "bus-times"),
        ("BusTimes", "bus-times"),
        ("departure", "bus-times"),
        ("forcast", "openweather"),
        ("Do I need a raincoat?", "openweather"),
        ("cafe", "coffee"),
        ("brewing", "coffee"),
        ("esspreso", "coffee"),
        ("timer", "timers"),
    ] {
        assert_eq!(found(&home, query).first().map(String::as_str), Some(first), "{query}");
    }
    assert_eq!(found(&home, "weather").len(), 2);
    assert_eq!(found(&home, "the submarine"), [""; 0]);
    assert_eq!(found(&home, "").len(), 5);
    let hit = &home.pantry.search("tram", 1).unwrap()[0];
    assert_eq!(hit.example.as_deref(), Some("when does my tram leave"));
}

#[test]
fn refresh_fetches_only_what_changed_and_search_follows() {
    let shop = Shop::of(&[]);
    (0..30).for_each(|n| shop.publish(package(&format!("p{n}"), "1.0.0", "")));
    let home = Home::using(&shop);
    assert_eq!(home.refresh().unwrap(), 0);
    shop.publish(package("p7", "1.1.0", ""));
    shop.publish(package("p7", "2.0.0-rc.1", ""));
    // Each version is a commit, four trees and two files.
    assert!((1..=14).contains(&home.refresh().unwrap()));
    assert_eq!(home.pantry.search("p7", 1).unwrap()[0].version, "1.1.0");
    shop.mark(&shop.owner, Mark::Yanked, "p8", "1.0.0").unwrap();
    home.refresh().unwrap();
    assert_eq!(found(&home, "p8"), [""; 0]);
    assert_eq!(home.pantry.search("", 100).unwrap().len(), 29);
}

#[test]
fn search_and_install_work_with_the_registry_gone() {
    let shop = Shop::of(&[("app", "1.0.0", "")]);
    let home = Home::using(&shop);
    fs::remove_dir_all(shop.address()).unwrap();
    assert!(home.refresh().is_err());
    assert_eq!(found(&home, "app"), ["app"]);
    home.install("app").unwrap();
}
