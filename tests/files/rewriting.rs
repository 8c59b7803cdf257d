//! `jarvis config set` and `unset` change one key, and lose nothing else.

use std::fs;
use std::os::unix::fs::symlink;

use jarvis_test_support::{Home, assert_contains};

const WRITTEN: &str = "# Ours
Room = “Café” # by the kettle
audio = { Speak = false, speaker = 'USB' }

[History]
# A week is enough.
Keep_Days = 7 # for now

[dictation]
fillers = [
    '''
Um_Well''',
]
";

#[test]
fn one_key_changes_and_the_rest_stays_as_it_was_written() {
    let plain = WRITTEN.replace(['“', '”'], "\"");
    for (change, from, to) in [
        (&["set", "room", "Den"][..], "\"Café\"", "\"Den\""),
        (&["set", "HISTORY.keep-days", "9"], "= 7", "= 9"),
        (&["set", "audio.speak", "true"], "false", "true"),
        (&["unset", "room"], "Room = \"Café\" ", ""),
        (&["unset", "history.keep_days"], "Keep_Days = 7 ", ""),
        (&["unset", "audio.speak"], " Speak = false,", ""),
        (&["unset", "dictation.fillers"], "fillers = [\n    '''\nUm_Well''',\n]\n", ""),
    ] {
        let home = Home::new();
        let file = home.write("dotfiles/jarvis.toml", WRITTEN.replace('\n', "\r\n"));
        fs::create_dir(home.path()).unwrap();
        symlink(&file, home.path().join("config.toml")).unwrap();
        home.jarvis(&[&["config"], change].concat()).ok();
        let expected = plain.replace(from, to).replace('\n', "\r\n");
        assert_eq!(fs::read_to_string(file).unwrap(), expected, "{change:?}");
    }
}

#[test]
fn a_change_that_is_refused_leaves_the_file_alone() {
    let home = Home::new();
    let file = home.write("home/config.toml", WRITTEN);
    for (change, cure) in [
        (&["unset", "history"][..], "name one of its keys"),
        (&["unset", "history.days"], "no such key"),
        (&["set", "room.name", "Den"], "no such key"),
        (&["set", "history.keep-dais", "3"], "did you mean `keep-days`"),
        (&["set", "history.keep-days", "70000"], "from 0 to 65535"),
    ] {
        assert_contains(home.jarvis(&[&["config"], change].concat()).fails(2), cure);
    }
    assert_eq!(fs::read_to_string(file).unwrap(), WRITTEN);
}

#[test]
fn a_mistake_in_the_file_is_blamed_on_the_file_and_can_be_unset() {
    let home = Home::new();
    home.write("home/config.toml", "# Ours\ncolour = 'red'\n");
    assert_contains(home.jarvis(&["config", "set", "room", "Den"]).fails(1), "config.toml: line 2");
    home.jarvis(&["config", "unset", "colour"]).ok();
    home.jarvis(&["config", "set", "listening.keep-audio", "~/heard"]).ok();
    let folder = home.json(&["config"])["listening"]["keep-audio"].clone();
    assert_eq!(folder.as_str(), std::env::home_dir().unwrap().join("heard").to_str());
}
