//! Sentence files, templates, slots and home files, through the router's own interface.

use jarvis_fuzz::{check, check_text, project_files, read_file};
use jarvis_router::{Context, Home, Models, Router, SentenceFile, Source, Vocabulary};
use jarvis_types::{Call, Device, ParameterType, text};
use serde::Deserialize;
use serde_json::{Value, json};

fn devices_in(file: &[u8]) -> Option<Vec<Device>> {
    Vec::deserialize(&text::from_written_json::<Value>(file).ok()?["devices"]).ok()
}

struct Household {
    devices: Vec<Device>,
    home: Home,
    context: Context,
}

impl Household {
    fn new(devices: Vec<Device>) -> Self {
        let now = "2027-03-24T10:00:00+01:00[Europe/Berlin]".parse().unwrap();
        let context = Context::new(Some("Living Room".to_owned()), now);
        Self { home: Home::new(&devices), devices, context }
    }

    fn usual() -> Self {
        let file = &project_files("host/router/tests/cases/home.json")[0];
        Self::new(devices_in(file).unwrap())
    }

    /// Every call is to a known command, with declared arguments, and asks for what it lacks.
    fn route(&self, vocabulary: &Vocabulary, text: &str) -> Vec<Call> {
        let router = Router { vocabulary, home: &self.home };
        let calls = router.route(text, &self.context, Models::default()).calls();
        for call in &calls {
            let spec = vocabulary.command(&call.command).unwrap();
            assert!(call.arguments.keys().all(|name| spec.parameter(name).is_some()), "{call:?}");
            let mut required = spec.parameters.iter().filter(|parameter| parameter.required);
            let is_whole = required.all(|parameter| call.arguments.contains_key(&parameter.name));
            assert!(is_whole || call.ask.is_some(), "{call:?}");
        }
        calls
    }

    /// Each argument has the JSON form of its type.
    fn check_forms(&self, vocabulary: &Vocabulary, call: &Call) {
        for (name, value) in &call.arguments {
            let parameter = vocabulary.command(&call.command).unwrap().parameter(name).unwrap();
            let all = |fits: &dyn Fn(&Value) -> bool| {
                value.as_array().is_some_and(|all| all.iter().all(fits))
            };
            let fits = match parameter.kind {
                ParameterType::Devices => all(&|id| self.devices.iter().any(|one| *id == one.id)),
                ParameterType::Duration => value.is_i64(),
                ParameterType::Number => value.is_number(),
                ParameterType::Percent => {
                    value.as_f64().is_some_and(|n| (0.0..=100.0).contains(&n))
                }
                ParameterType::DateTime => {
                    serde_json::from_value::<jarvis_sdk::DateTime>(value.clone()).is_ok()
                        || value.as_str().is_some_and(|days| {
                            days.split('/').all(|day| day.parse::<jarvis_sdk::Date>().is_ok())
                        })
                }
                ParameterType::Weekdays => {
                    all(&|day| jarvis_sdk::Weekday::deserialize(day).is_ok())
                }
                ParameterType::Choice => parameter.choices.iter().any(|choice| value == choice),
                ParameterType::Boolean => value.is_boolean(),
                ParameterType::List => all(&Value::is_string),
                ParameterType::Value => value.is_number() || value.is_string(),
                _ => value.is_string(),
            };
            assert!(fits, "{name} in {call:?}");
        }
    }
}

fn source(name: &str, commands: &[u8], sentences: SentenceFile) -> Source {
    Source { name: name.to_owned(), commands: text::from_json(commands).unwrap(), sentences }
}

fn vocabulary_of(packages: &[&str]) -> Vocabulary {
    let package = |name: &&str| {
        let file = |path| project_files(&format!("plugins/{name}/{path}")).remove(0);
        source(
            name,
            &file("commands.json"),
            SentenceFile::parse(&file("sentences/en.toml")).unwrap(),
        )
    };
    Vocabulary::new(packages.iter().map(package).collect())
}

/// One command, with a parameter of each type that is named after it.
fn probe(sentences: SentenceFile) -> Vocabulary {
    let kinds = "devices area duration date-time weekdays number percent color value choice text \
        numeric-text list";
    let parameter = |kind| json!({"name": kind, "type": kind, "choices": ["up", "down"]});
    let parameters: Vec<Value> = kinds.split(' ').map(parameter).collect();
    let commands = json!([{"name": "probe", "parameters": parameters}]).to_string();
    Vocabulary::new(vec![source("probe", commands.as_bytes(), sentences)])
}

#[test]
fn fuzz_sentence_files() {
    let seed = r#"format = 1
[words]
put = "(put|set) [the]"
level = "<put> {devices} to {percent}"
[means]
"movie time" = "set the lamp to 5 percent"
[probe]
templates = ["<level>", "wait {duration} (or so)+ {choice=up}", "note {text:<put>}"]
anywhere = ["in {area}", "at {date-time}"]
examples = ["make it [red](color)", "do something"]
counter_examples = ["do nothing"]
keywords = ["make"]
ask = { text = "What?" }
values = { choice = { down = ["lower"] } }
[[probe.group]]
templates = ["{choice} {number:number} every {weekdays}"]
arguments = { value = 3 }
types = { text = "name" }
devices = { can = "turn_on", domains = ["light"] }
hours = [7, 24]
needs = ["number"]
"#;
    let household = Household::usual();
    check([seed], move |input| {
        let Some(file) = read_file(input, SentenceFile::parse, |_| ()) else { return false };
        let vocabulary = probe(file);
        let sentences = ["movie time", "wait 2 hours or so in the kitchen", "lower 4 every monday"];
        sentences
            .map(|text| household.route(&vocabulary, text))
            .iter()
            .any(|calls| !calls.is_empty())
    });
}

/// The input is a template, and on its last line a sentence.
#[test]
fn fuzz_templates() {
    let seeds = [
        "(go|walk [fast])+ [to] {area} for {duration}\ngo walk fast to the kitchen for ten minutes",
        "{choice} {devices} [by {percent}|to {color}]\nup the kettle by 20%",
        "add {list} [{:text}] on {date-time}\nadd eggs and ham on the third of May",
    ];
    let household = Household::usual();
    check_text(seeds, move |input| {
        let Some((template, sentence)) = input.rsplit_once('\n') else { return false };
        let route = |template: String| {
            let file = format!("[probe]\ntemplates = [{}]", toml::Value::from(template));
            SentenceFile::parse(file.as_bytes()).map(|file| household.route(&probe(file), sentence))
        };
        let calls = route(template.to_owned());
        if let Err(error) = &calls {
            assert_eq!(error.line, Some(2), "{error}");
        }
        calls.is_ok_and(|calls| !calls.is_empty())
    });
}

/// The input is what was said, and after `>>` an answer to any question that it raises.
#[test]
fn fuzz_slots() {
    let cases = project_files("host/router/tests/cases/*").concat();
    let cases = String::from_utf8(cases).unwrap();
    let cases = cases.lines().filter(|line| !line.starts_with(['#', '@']));
    let seeds: Vec<&str> = cases.filter_map(|line| Some(line.split_once(" => ")?.0)).collect();
    let packages =
        ["devices", "timers", "alarms", "lists", "clock", "weather", "calculator", "chat"];
    let (vocabulary, household) = (vocabulary_of(&packages), Household::usual());
    check_text(seeds, move |input| {
        let (request, answer) = input.split_once(">>").unwrap_or((input, input));
        let router = Router { vocabulary: &vocabulary, home: &household.home };
        for call in household.route(&vocabulary, request) {
            household.check_forms(&vocabulary, &call);
            if call.ask.is_some()
                && let Some(step) = router.answer(
                    &jarvis_router::Step { call, ..Default::default() },
                    answer,
                    &household.context,
                    Default::default(),
                )
            {
                household.check_forms(&vocabulary, &step.call);
            }
        }
        // Any words are a request.
        true
    });
}

#[test]
fn fuzz_homes() {
    let seed = json!({"devices": [
        {"id": "light.a", "name": "Bob's Lamp #2", "domain": "light", "area": "Den", "floor": "Top"},
        {"id": "cover.b", "name": "Left Blind", "domain": "cover", "class": "blind", "area": "Den"},
        {"id": "switch.c", "name": "Kettle", "domain": "switch", "aliases": ["tea"], "actions": ["turn_on"]},
    ]});
    let vocabulary = vocabulary_of(&["devices"]);
    check([seed.to_string()], move |input| {
        let Some(devices) = devices_in(input) else { return false };
        let household = Household::new(devices);
        let places = household.devices.iter().filter_map(|device| device.area.as_ref());
        let names = household.devices.iter().map(|device| format!("turn on {}", device.name));
        let sentences =
            names.take(3).chain(places.take(1).map(|area| format!("is the {area} light on")));
        let calls: Vec<_> =
            sentences.flat_map(|text| household.route(&vocabulary, &text)).collect();
        calls.iter().for_each(|call| household.check_forms(&vocabulary, call));
        !calls.is_empty()
    });
}
