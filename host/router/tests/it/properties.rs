//! Seeded random tests of the template and slot parsers.

use fastrand::Rng;
use jarvis_router::{Models, SentenceFile, Vocabulary};
use serde_json::Value;

use crate::{DEFAULTS, path, route, source};

const SMALL: [&str; 20] = [
    "zero",
    "one",
    "two",
    "three",
    "four",
    "five",
    "six",
    "seven",
    "eight",
    "nine",
    "ten",
    "eleven",
    "twelve",
    "thirteen",
    "fourteen",
    "fifteen",
    "sixteen",
    "seventeen",
    "eighteen",
    "nineteen",
];
const TENS: [&str; 8] =
    ["twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"];

fn in_words(number: usize, random: &mut Rng) -> String {
    let scales = [(1_000_000, "million"), (1000, "thousand"), (100, "hundred")];
    let Some((scale, name)) = scales.into_iter().find(|(scale, _)| number >= *scale) else {
        return match (number / 10, number % 10) {
            (0 | 1, _) => SMALL[number].to_owned(),
            (tens, 0) => TENS[tens - 2].to_owned(),
            (tens, ones) => format!(
                "{}{}{}",
                TENS[tens - 2],
                if random.bool() { "-" } else { " " },
                SMALL[ones]
            ),
        };
    };
    let lead = format!("{} {name}", in_words(number / scale, random));
    match number % scale {
        0 => lead,
        rest if rest < 100 && random.bool() => format!("{lead} and {}", in_words(rest, random)),
        rest => format!("{lead} {}", in_words(rest, random)),
    }
}

fn said(number: usize, random: &mut Rng) -> String {
    if random.bool() { in_words(number, random) } else { number.to_string() }
}

fn probe(kind: &str, template: &str) -> Vocabulary {
    let commands =
        format!(r#"[{{"name": "probe", "parameters": [{{"name": "x", "type": "{kind}"}}]}}]"#);
    Vocabulary::new(vec![source(
        "probe",
        &commands,
        &format!("[probe]\ntemplates = [\"{template}\"]"),
    )])
}

fn read(vocabulary: &Vocabulary, words: &str) -> Option<Value> {
    route(vocabulary, &format!("probe {words}"), Models::default())
        .calls()
        .first()?
        .arguments
        .get("x")
        .cloned()
}

#[test]
fn numbers_read_back() {
    let (vocabulary, random) = (probe("number", "probe {x}"), &mut Rng::with_seed(1));
    for _ in 0..2000 {
        let digits = random.u32(1..9);
        let number = random.usize(..10_usize.pow(digits));
        let words = said(number, random);
        assert_eq!(read(&vocabulary, &words), Some(number.into()), "{words}");
    }
}

#[test]
fn a_number_can_be_read_out_by_its_digits() {
    let vocabulary = probe("number", "probe {x}");
    for (words, number) in [("one oh one", 101), ("four two seven", 427), ("two twenty-five", 225)]
    {
        assert_eq!(read(&vocabulary, words), Some(number.into()), "{words}");
    }
}

#[test]
fn durations_read_back() {
    let (vocabulary, random) = (probe("duration", "probe {x}"), &mut Rng::with_seed(2));
    for _ in 0..2000 {
        let (mut terms, mut seconds) = (Vec::new(), 0);
        for (unit, name) in [(86_400, "days"), (3600, "hours"), (60, "minutes"), (1, "seconds")] {
            if random.bool() || (unit == 1 && terms.is_empty()) {
                let count = random.usize(1..130);
                seconds += count * unit;
                terms.push(format!("{} {name}", said(count, random)));
            }
        }
        let words = terms.join([" ", " and ", ", "][random.usize(..3)]);
        assert_eq!(read(&vocabulary, &words), Some(seconds.into()), "{words}");
    }
}

#[test]
fn clock_times_read_back_on_either_side_of_a_clock_change() {
    let (vocabulary, random) = (probe("date-time", "probe {x}"), &mut Rng::with_seed(3));
    for _ in 0..1000 {
        let (day, hour, minute) = (random.usize(25..32), random.usize(3..24), random.usize(10..60));
        let (dial, half) = ((hour + 11) % 12 + 1, if hour < 12 { "am" } else { "p.m." });
        let clock = match random.u8(..3) {
            0 => format!("{hour:02}:{minute}"),
            1 => format!("{} {} {half}", said(dial, random), said(minute, random)),
            _ => format!("{} past {} {half}", said(minute, random), said(dial, random)),
        };
        let words = if random.bool() {
            format!("March {day} at {clock}")
        } else {
            format!("{clock} on {day} March")
        };
        let expected =
            format!("2027-03-{day}T{hour:02}:{minute}:00+0{}:00", if day < 28 { 1 } else { 2 });
        assert_eq!(read(&vocabulary, &words), Some(expected.into()), "{words}");
    }
}

/// A template, and one sentence that it should match.
fn template(random: &mut Rng, depth: usize) -> (String, String) {
    let part = |random: &mut Rng| {
        let word = ["alpha", "bravo", "delta", "kilo"][random.usize(..4)].to_owned();
        if depth == 0 {
            return (word.clone(), word);
        }
        let (first, second) = (template(random, depth - 1), template(random, depth - 1));
        match random.u8(..5) {
            0 => (
                format!("({}|{})", first.0, second.0),
                if random.bool() { first.1 } else { second.1 },
            ),
            1 => (format!("[{}]", first.0), if random.bool() { first.1 } else { String::new() }),
            2 => (format!("({word})+"), format!("{word} {word}")),
            _ => (word.clone(), word),
        }
    };
    let (templates, sentences): (Vec<_>, Vec<_>) =
        (0..random.usize(1..4)).map(|_| part(random)).unzip();
    (templates.join(" "), sentences.join(" "))
}

#[test]
fn a_template_matches_its_own_sentences_and_no_longer_ones() {
    let random = &mut Rng::with_seed(4);
    for _ in 0..500 {
        let (template, sentence) = template(random, 2);
        let vocabulary = probe("number", &format!("probe {template} {{x}}"));
        assert_eq!(
            read(&vocabulary, &format!("{sentence} 7")),
            Some(7.into()),
            "{template}: {sentence}"
        );
        assert_eq!(
            read(&vocabulary, &format!("{sentence} zulu 7")),
            None,
            "{template}: {sentence}"
        );
    }
}

#[test]
fn no_template_text_panics() {
    let pieces = [
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        "<",
        ">",
        "|",
        "+",
        ":",
        "=",
        "x",
        "é",
        " ",
        "probe",
        "{x}",
        "{:text}",
        "{x:command}",
    ];
    let random = &mut Rng::with_seed(5);
    let mut valid = 0;
    for _ in 0..20_000 {
        let text: String =
            (0..random.usize(..10)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        if SentenceFile::parse(format!("[probe]\ntemplates = [\"{text}\"]").as_bytes()).is_ok() {
            route(&probe("text", &text), "probe x probe", Models::default());
            valid += 1;
        }
    }
    assert!(valid > 1000);
}

#[test]
fn scrambled_sentences_give_only_declared_arguments() {
    let files = ["devices.txt", "everyday.txt"]
        .map(|file| std::fs::read_to_string(path("tests/cases").join(file)).unwrap());
    let sentences =
        files.iter().flat_map(|file| file.lines()).filter_map(|line| line.split_once(" => "));
    let sentences: Vec<Vec<&str>> =
        sentences.map(|(sentence, _)| sentence.split(' ').collect()).collect();
    let oddities = [
        "99999999999999999999",
        "0",
        "1/0",
        "-",
        "25:61",
        "½",
        "日本",
        "\u{202E}",
        "(",
        "*",
        "'",
        "1.2.3",
        "9999-99-99",
        ",",
    ];
    let random = &mut Rng::with_seed(6);
    for _ in 0..10_000 {
        let mut words = sentences[random.usize(..sentences.len())].clone();
        for _ in 0..random.usize(1..5) {
            let other = &sentences[random.usize(..sentences.len())];
            let at = random.usize(..=words.len());
            match random.u8(..4) {
                0 => words.insert(at, oddities[random.usize(..oddities.len())]),
                1 => words.truncate(at),
                2 => {
                    drop(words.splice(at..at, other[random.usize(..other.len())..].iter().copied()))
                }
                _ => words.insert(at, other[random.usize(..other.len())]),
            }
        }
        for call in route(&DEFAULTS, &words.join(" "), Models::default()).calls() {
            let spec = DEFAULTS.command(&call.command).unwrap();
            assert!(call.arguments.keys().all(|name| spec.parameter(name).is_some()), "{words:?}");
            let is_complete = spec.parameters.iter().all(|parameter| {
                !parameter.required || call.arguments.contains_key(&parameter.name)
            });
            assert!(is_complete || call.ask.is_some(), "{words:?}");
        }
    }
}
