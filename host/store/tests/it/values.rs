use jarvis_store::{Error, Store};
use jarvis_types::KnownValue;

fn numbered(count: usize, width: usize) -> Vec<KnownValue> {
    let value = |n| KnownValue { value: format!("{n:0width$}"), names: Vec::new() };
    (0..count).map(value).collect()
}

#[test]
fn a_list_outlives_a_restart_and_only_a_real_change_gives_it_another_revision() {
    let home = tempfile::tempdir().unwrap();
    let mut stops = numbered(3, 1);
    stops[1].names = vec!["Café \"Nord\"".to_owned(), "the north".to_owned()];
    Store::open(home.path()).unwrap().replace_values("buses", "stop", &stops).unwrap();
    let store = Store::open(home.path()).unwrap();
    assert_eq!(store.values("buses", "stop").unwrap(), stops);

    let revision = || store.value_lists().unwrap()[0].revision;
    let first = revision();
    store.replace_values("buses", "stop", &stops).unwrap();
    assert_eq!(revision(), first);
    store.replace_values("buses", "stop", &stops[1..]).unwrap();
    let second = revision();
    store.purge("buses").unwrap();
    assert_eq!(store.value_lists().unwrap(), []);
    store.replace_values("buses", "stop", &stops).unwrap();
    assert!(first < second && second < revision());

    store.replace_values("buses", "stop", &[]).unwrap();
    assert_eq!(store.value_lists().unwrap(), []);
    assert_eq!(store.values("buses", "stop").unwrap(), []);
}

#[test]
fn past_a_limit_the_numbers_are_given_and_nothing_changes() {
    let home = tempfile::tempdir().unwrap();
    let store = Store::open(home.path()).unwrap();
    let refusal = |package, name, values: Vec<KnownValue>| {
        let before = store.value_lists().unwrap();
        let refused = store.replace_values(package, name, &values);
        assert_eq!(store.value_lists().unwrap(), before);
        let Err(Error::Limit(message)) = refused else { panic!("{refused:?}") };
        message
    };
    store.replace_values("buses", "stop", &numbered(50_000, 1)).unwrap();
    store.replace_values("buses", "stop", &numbered(49_990, 1)).unwrap();
    assert_eq!(
        refusal("buses", "stop", numbered(50_001, 1)),
        "There may be 50000 values in a package, not 50001."
    );
    assert!(refusal("buses", "route", numbered(11, 1)).contains("not 50001: this list has 11"));
    assert!(refusal("music", "album", numbered(20_000, 500)).contains("not 10000000"));
    for list in 0..32 {
        store.replace_values("music", &list.to_string(), &numbered(1, 1)).unwrap();
    }
    assert!(refusal("music", "more", numbered(1, 1)).contains("32 lists"));
}
