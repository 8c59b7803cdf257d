//! Arguments learned with the real models, and what `plugin test` says of them.

use std::fs;

use jarvis_test_support::sound::spoken;
use jarvis_test_support::{Home, assert_contains, project};
use serde_json::{Value, json};

const FOLDER: &str = "tests/plugins/timetable";

fn buses() -> Home {
    let home = Home::with_models();
    home.install(FOLDER);
    home
}

fn planned(home: &Home, requests: impl Iterator<Item = Value>) -> Vec<Value> {
    let plans = home.pipe(&["plan"], requests.map(|it| format!("{it}\n")).collect::<String>()).ok();
    plans
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap()["calls"][0].clone())
        .collect()
}

#[test]
fn paraphrases_get_their_arguments_from_what_was_learned_at_install() {
    let home = buses();
    let learned =
        || fs::read_dir(home.path().join("cache/taggers")).unwrap().flatten().map(|it| it.path());
    assert_eq!(learned().count(), 3);
    learned().take(1).for_each(|file| fs::write(file, "damaged").unwrap());
    let cases = [
        ("when's the next number nine due", json!({"route": "9"})),
        (
            "any idea when the 22 turns up at Viktoria Park",
            json!({"route": "22", "stop": "Victoria Park"}),
        ),
        ("what buses leave from heathrow", json!({"stop": "LHR"})),
        (
            "how long till the twelve gets to Queens Road",
            json!({"route": "12", "stop": "Queens Road"}),
        ),
        (
            "get two adult tickets from church st to highgate",
            json!({"adults": 2, "from": "Church Street", "to": "Highgate"}),
        ),
        (
            "tell me if the concert gets cancelled",
            json!({"text": "tell me if the concert gets cancelled"}),
        ),
    ];
    let calls = planned(&home, cases.iter().map(|(text, _)| json!({"text": text})));
    for ((text, arguments), call) in cases.iter().zip(calls) {
        assert_eq!(&call["arguments"], arguments, "{text}");
    }
}

#[test]
fn a_stop_is_heard_among_fifty_thousand() {
    let home = buses();
    home.pipe(&["secret", "set", "timetable", "MORE_STOPS"], "49000").ok();
    for stop in ["Elm Grove", "Highgate", "Victoria Park"] {
        let audio = spoken(home.scratch(), &format!("when is the next bus from {stop}"));
        let call = &planned(&home, std::iter::once(json!({"audio": audio})))[0];
        assert_eq!(call["arguments"]["stop"], stop, "{call}");
    }
}

#[test]
fn plugin_test_holds_examples_out_plays_dialogues_and_speaks() {
    let home = buses();
    let dialogues = fs::read_to_string(project().join(FOLDER).join("dialogues.txt")).unwrap();
    home.write(
        &format!("{FOLDER}/Dialogues.TXT"),
        format!("\u{feff}{}", dialogues.replace('\n', "\r\n")),
    );
    let report = home.json(&["plugin", "test", FOLDER, "--spoken"]);
    assert_eq!(report["dialogues"], json!({"turns": 7, "failures": []}));
    let (held, heard) = (&report["held_out"][0], &report["spoken"][0]);
    assert!(held["examples"] == 7 && held["right"].as_u64() >= Some(4), "{held}");
    assert!(heard["said"] == 7 && heard["misses"].as_array().unwrap().len() <= 3, "{heard}");
    assert_contains(report["advice"].to_string(), "watch_route needs more examples");
    assert_eq!(home.json(&["history"]), json!([]));
    assert_contains(
        home.jarvis(&["plugin", "test", FOLDER, "--strict"]).fails(1),
        "could do with more examples",
    );
}

#[test]
fn plugin_test_names_the_line_of_each_fault() {
    let home = buses();
    let sentences = "[next_bus]\nexamples = [\n\"when is the next [12](route)\",\n\"is there a bus [soonish](when)\"]";
    home.write(&format!("{FOLDER}/sentences/en.toml"), sentences);
    let dialogues = "$ MORE_STOPS = 3\n> when is the next 5\n= next_bus route=6\n< never\n! soon\n";
    home.write(&format!("{FOLDER}/dialogues.txt"), dialogues);
    let output = home.jarvis(&["plugin", "test", FOLDER]);
    for part in [
        "sentences/en.toml, line 4: \"is there a bus soonish\" marks \"soonish\", which `when` cannot take",
        "next_bus needs more examples that mark `stop`",
        "dialogues.txt, line 3: \"when is the next 5\" called next_bus route=5",
        "line 4: the reply to \"when is the next 5\" lacks \"never\"",
        "line 5: the reply to \"when is the next 5\" has \"soon\"",
    ] {
        assert_contains(&output.stdout, part);
    }
    assert_contains(output.fails(1), "1 mark cannot be read. 3 checks in the dialogues failed.");

    home.write(&format!("{FOLDER}/dialogues.txt"), "> hello\n\n< hello\n");
    assert_contains(
        home.jarvis(&["plugin", "test", FOLDER]).fails(1),
        "dialogues.txt: line 3: put a `>` line",
    );
}
