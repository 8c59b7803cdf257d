//! A stranger's arguments with no embedding model: marks, and values given at run time.

use std::sync::{Arc, LazyLock};

use jarvis_router::{
    Awaited, Context, Models, Router, SentenceFile, Source, ValueList, Vocabulary,
};
use jarvis_types::{Call, KnownValue, Tier};
use serde_json::json;

use crate::{HOME, context, defaults_with, path, route, shown, source};

fn buses() -> Source {
    let read =
        |file| std::fs::read_to_string(path("../../tests/plugins/timetable").join(file)).unwrap();
    source("buses", &read("commands.json"), &read("sentences/en.toml"))
}

static BUSES: LazyLock<Vocabulary> = LazyLock::new(|| defaults_with([buses()]));

/// A name before `=` is what people call the value after it.
fn with_stops(stops: &[&str]) -> Context {
    let known = |stop: &&str| {
        let (name, value) = stop.split_once('=').unwrap_or((stop, stop));
        KnownValue { value: value.to_owned(), names: vec![name.to_owned()] }
    };
    let stops: Vec<_> = stops.iter().map(known).collect();
    Context {
        lists: vec![Arc::new(ValueList::new("buses", "stop", move || stops.clone()))],
        ..context()
    }
}

fn router() -> Router<'static> {
    Router { vocabulary: &BUSES, home: &HOME }
}

#[test]
fn a_marked_example_takes_other_values_but_not_just_anything() {
    for (text, expected) in [
        ("let me know when the N29 is cancelled", "watch_route route=N29"),
        (
            "let me know when the concert is cancelled",
            "chat text=let me know when the concert is cancelled",
        ),
        ("when is the next X5 at 6", "next_bus route=X5 when=2027-03-24T18:00:00+01:00"),
        ("when is the next thirty one", "next_bus route=31"),
        ("when is the next episode", "chat text=when is the next episode"),
        ("what time does the 18 leave Queens Road", "next_bus route=18 stop=Queens Road"),
        ("get me tickets to the old town hall from Angel", "book_trip from=Angel to=old town hall"),
        (
            "book a trip from Angel to Bank for two children and three adults",
            "book_trip adults=3 children=2 from=Angel to=Bank",
        ),
    ] {
        assert_eq!(shown(&route(&BUSES, text, Models::default())), expected);
    }
}

#[test]
fn numeric_text_is_the_number_alone_unless_the_examples_are_sums() {
    let commands =
        r#"[{"name": "due", "parameters": [{"name": "route", "type": "numeric-text"}]}]"#;
    for (examples, expected) in [
        (r#"["when is the 12 due", "is the 7 due soon"]"#, "due route=9"),
        (r#"["when is 12 times 3 due", "is 7 plus 2 due soon"]"#, "due route=when is the 9 due"),
    ] {
        let sentences = format!("[due]\nharmless = true\nexamples = {examples}");
        let vocabulary = Vocabulary::new(vec![source("due", commands, &sentences)]);
        assert_eq!(shown(&route(&vocabulary, "when is the nine due", Models::default())), expected);
    }
}

#[test]
fn a_follow_up_changes_the_argument_that_it_is_like() {
    let arguments = json!({"route": "12", "stop": "Bank"}).as_object().cloned().unwrap();
    let previous = vec![Call { command: "next_bus".to_owned(), arguments, ask: None }];
    let context = Context { previous, follow_up: true, ..with_stops(&["Bank", "Seven Sisters"]) };
    for (text, expected) in [
        ("what about the 7", "next_bus route=7 stop=Bank"),
        ("what about at 7", "next_bus route=12 stop=Bank when=2027-03-24T19:00:00+01:00"),
        ("and 7 sisters", "next_bus route=12 stop=Seven Sisters"),
    ] {
        assert_eq!(shown(&router().route(text, &context, Models::default())), expected);
    }
}

#[test]
fn a_name_in_a_list_is_matched_forgivingly() {
    let stops = [
        "Highgate",
        "5th Avenue",
        "St Pancras=pancras",
        "Victoria Park",
        "Café Olé",
        "Pier 17",
        "Pier 18",
    ];
    let context = with_stops(&stops);
    for (said, expected) in [
        ("high gate", "Highgate"),
        ("fifth ave", "5th Avenue"),
        ("Saint Pancras", "pancras"),
        ("Viktoria Park", "Victoria Park"),
        ("the Victoria stop", "Victoria Park"),
        ("cafe ole", "Café Olé"),
        ("pier seventeen", "Pier 17"),
        ("Pier 19", "Pier 19"),
        ("Narnia", "Narnia"),
    ] {
        let routed = router().route(
            &format!("when is the next bus from {said}"),
            &context,
            Models::default(),
        );
        assert_eq!(shown(&routed), format!("next_bus stop={expected}"));
    }
}

#[test]
fn a_whole_sentence_gives_the_name_in_it_or_is_no_answer() {
    let context = with_stops(&["Angel", "Bank"]);
    let step = router().route("book a trip to Bank", &context, Models::default()).steps.remove(0);
    let from = |answer| {
        let step = router().answer(&step, answer, &context, Models::default())?;
        Some(step.call.arguments["from"].clone())
    };
    assert_eq!(from("I suppose we had better set off from Angel"), Some(json!("Angel")));
    assert_eq!(from("I am at Angel so where has my umbrella got to"), None);
    assert_eq!(from("the kettle has been boiling over for ages now"), None);
}

#[test]
fn questions_offer_the_names_and_the_call_gets_the_value() {
    let context = with_stops(&["Central North=n", "Central South=s", "Bank=b"]);
    let mut step =
        router().route("book a trip to Bank", &context, Models::default()).steps.remove(0);
    for (question, answer) in [
        ("What should the from be? Central North, Central South or Bank?", "from central"),
        ("Which one do you mean? Central North or Central South?", "the south one"),
    ] {
        assert_eq!(step.question.as_deref(), Some(question));
        step = router().answer(&step, answer, &context, Models::default()).unwrap();
    }
    assert_eq!(
        (step.question, json!(step.call.arguments)),
        (None, json!({"from": "s", "to": "b"}))
    );
}

#[test]
fn a_value_that_is_in_no_list_is_said_back_before_anything_changes() {
    let routed = router().route(
        "get me tickets to Narnia from Bank",
        &with_stops(&["Bank"]),
        Models::default(),
    );
    assert_eq!(routed.tier, Tier::Similarity);
    let question = r#"Books a trip, with from "Bank" and to "Narnia": is that what you want?"#;
    assert_eq!(routed.steps[0].question.as_deref(), Some(question));
}

#[test]
fn hearing_listens_for_the_few_of_thousands_that_sound_like_the_first_reading() {
    let mut stops: Vec<String> = (0..5_000).map(|n| format!("Platform {n}")).collect();
    stops.push("Pwllheli Harbour".to_owned());
    let context = with_stops(&stops.iter().map(String::as_str).collect::<Vec<_>>());
    router().with_guide(&context, &Awaited::default(), |guide| {
        guide.attend("when is the next bus from pool helly harbor");
        let offered = |place, written: &str| {
            let forms: Vec<_> =
                guide.next(place).choices.iter().flat_map(|it| it.forms.clone()).collect();
            assert!(forms.len() < 3_000);
            let word = forms.iter().find(|it| it.written.eq_ignore_ascii_case(written)).unwrap();
            guide.after(place, word).unwrap().0
        };
        let end = "when is next bus from Pwllheli Harbour".split(' ').fold(guide.start(), offered);
        assert!(guide.next(end).end.is_some());
    });
}

#[test]
fn a_bad_mark_is_named_with_its_line() {
    for (example, cause) in [
        ("go to [](stop)", "the mark of `stop` has no words"),
        ("go to [a [b](stop)", "one mark is inside another"),
        ("go to Bank](stop)", "a `[` is missing"),
        ("go to [Bank](stops)", "has no parameter `stops`"),
        ("go to [Bank](stop", "a `)` is missing"),
        ("go to [Bank] (stop)", "a `(` is missing"),
    ] {
        let text = format!("[next_bus]\nexamples = [\n\"fine\",\n\"{example}\"]");
        let (line, found) = match SentenceFile::parse(text.as_bytes()) {
            Ok(sentences) => {
                let vocabulary = Vocabulary::new(vec![Source { sentences, ..buses() }]);
                assert_eq!(vocabulary.examples("next_bus"), ["fine"]);
                (vocabulary.problems()[0].line, vocabulary.problems()[0].cause.clone())
            }
            Err(error) => (error.line, error.cause),
        };
        assert!(line == Some(4) && found.contains(cause), "{example}: {line:?} {found}");
    }
}
