use jarvis_sdk::prelude::*;
use jarvis_sdk::testing::FakeHost;
use jarvis_types::{CommandSpec, ParameterType};

#[derive(Choice, Debug, PartialEq)]
enum Roast {
    ExtraDark,
    #[choice(name = "light")]
    Blond,
}

/// Takes one of
/// everything.
///
/// This paragraph is for programmers.
#[derive(Arguments, Debug, PartialEq)]
struct Everything {
    /// Which ones.
    devices: Devices,
    area: Option<Area>,
    seconds: Seconds,
    when: When,
    days: Weekdays,
    count: u8,
    level: Percent,
    color: Color,
    value: NumberOrName,
    #[argument(ask = "Which roast?")]
    r#type: Roast,
    #[argument(default)]
    loud: bool,
    #[argument(name = "then")]
    afterwards: String,
    sum: NumericText,
    items: Vec<String>,
}

impl Command for Everything {
    fn run(self, _: &Request) -> Result<Response> {
        Ok(Response::done(self.r#type.as_str()))
    }
}

/// Counts aloud.
#[derive(Arguments)]
#[arguments(name = "count")]
struct CountUp {
    from: u32,
}

impl Command for CountUp {
    const HOOKS: &[Hook] = &[Hook::PreRoute, Hook::PostProcess];

    fn pre_route(request: &Request) -> Option<Value> {
        (request.text == "count").then(|| json!({"from": 1}))
    }

    fn post_process(arguments: &mut Map<String, Value>, _: &Request) {
        if let Some(start) = arguments.remove("start") {
            arguments.insert("from".into(), start);
        }
    }

    fn check(&mut self, _: &Request) -> Result<()> {
        self.from = self.from.max(1);
        if self.from > 2 {
            return Err(Error::ask("from", "One or two?").options(["1", "2"]));
        }
        Ok(())
    }

    fn run(self, _: &Request) -> Result<Response> {
        Ok(Response::chunked(self.from.to_string()).metadata(self.from))
    }

    fn act(_: &str, request: &Request) -> Result<Response> {
        Self { from: request.metadata::<u32>().context("Nothing to go on with.")? + 1 }.run(request)
    }
}

export!(commands: [Everything, CountUp],);

fn everything() -> Value {
    json!({
        "devices": ["light.a"], "area": null, "seconds": -90, "when": "2027-03-27/2027-03-28",
        "days": ["mon", "sun"], "count": "3", "level": 50, "color": "red", "value": 21.5,
        "type": "Extra dark", "then": " rest ", "sum": 12, "items": "eggs", "unknown": 1,
    })
}

#[test]
fn the_host_reads_the_derived_schema() {
    use ParameterType::*;
    let described = jarvis_sdk::__private::describe(__JARVIS_COMMANDS);
    let specs: Vec<CommandSpec> = serde_json::from_str(&described).unwrap();
    assert_eq!(serde_json::to_string(&specs).unwrap(), described);

    let [all, count] = &specs[..] else { panic!("two commands were exported") };
    assert_eq!((&*all.name, &*all.description), ("everything", "Takes one of everything."));
    let kinds: Vec<_> = all.parameters.iter().map(|parameter| parameter.kind).collect();
    assert_eq!(kinds[..7], [Devices, Area, Duration, DateTime, Weekdays, Number, Percent]);
    assert_eq!(kinds[7..], [Color, Value, Choice, Boolean, Text, NumericText, List]);
    let optional = all.parameters.iter().filter(|parameter| !parameter.required);
    assert_eq!(optional.map(|parameter| &parameter.name).collect::<Vec<_>>(), ["area", "loud"]);
    assert_eq!(all.parameter("type").unwrap().choices, ["extra_dark", "light"]);
    assert_eq!(all.parameter("devices").unwrap().description, "Which ones.");
    assert_eq!((&*count.name, count.hooks.len()), ("count", 2));
}

#[test]
fn arguments_arrive_typed() -> Result<()> {
    let expected = Everything {
        devices: Devices(vec!["light.a".into()]),
        area: None,
        seconds: Seconds(-90),
        when: When::Days("2027-03-27".parse()?, "2027-03-28".parse()?),
        days: Weekdays(vec![Weekday::Monday, Weekday::Sunday]),
        count: 3,
        level: Percent(50.0),
        color: Color("red".into()),
        value: NumberOrName::Number(21.5),
        r#type: Roast::ExtraDark,
        loud: false,
        afterwards: "rest".into(),
        sum: NumericText("12".into()),
        items: vec!["eggs".into()],
    };
    assert_eq!(Everything::from_json(everything().as_object().unwrap())?, expected);
    Ok(())
}

#[test]
fn a_missing_or_malformed_argument_becomes_a_question() -> Result<()> {
    let host = FakeHost::new();
    let wrong = json!({
        "devices": [], "area": {}, "seconds": 1e300, "when": "2027-02-30", "days": ["someday"],
        "count": 256, "level": 101, "then": " ", "loud": "very", "type": null,
    });
    for (name, value) in wrong.as_object().unwrap() {
        let mut arguments = everything();
        arguments[name] = value.clone();
        let response = host.run::<Everything>(arguments)?;
        assert_eq!(response.kind, ResponseKind::Question, "{name}");
        let question = response.question.unwrap();
        assert_eq!(question.parameter, *name);
        if name == "type" {
            assert_eq!(response.message, "Which roast?");
            assert_eq!(question.options, Roast::CHOICES);
        }
    }
    Ok(())
}

#[test]
fn hooks_and_checks_come_before_the_run() -> Result<()> {
    let host = FakeHost::new();
    assert_eq!(host.pre_route::<CountUp>("count"), Some(json!({"from": 1})));
    assert_eq!(host.pre_route::<CountUp>("sing"), None);
    assert_eq!(host.run::<CountUp>(json!({"start": 0}))?.message, "1");
    assert_eq!(host.run::<CountUp>(json!({"from": 9}))?.question.unwrap().options, ["1", "2"]);
    Ok(())
}

#[test]
fn metadata_lasts_until_the_conversation_is_cancelled() -> Result<()> {
    let host = FakeHost::new();
    assert_eq!(host.run::<CountUp>(json!({"from": 2}))?.kind, ResponseKind::Chunked);
    assert_eq!(host.act::<CountUp>("more")?.message, "3");
    assert_eq!(host.act::<CountUp>(&Button::cancel().action)?, Response::done("Cancelled."));
    assert_eq!(host.act::<CountUp>("more").unwrap_err().message, "Nothing to go on with.");
    assert!(host.act::<Everything>("more").unwrap_err().is("unsupported"));
    Ok(())
}

#[test]
#[should_panic(expected = "commands.json is out of date")]
fn a_stale_commands_file_fails_its_test() {
    jarvis_sdk::testing::check_commands_file("/no/such/plugin", __JARVIS_COMMANDS);
}

#[test]
fn a_hook_that_is_written_is_declared_without_being_listed() {
    #[derive(Arguments)]
    struct Hum;
    impl Command for Hum {
        fn pre_route(request: &Request) -> Option<Value> {
            (request.text == "hmm").then(|| json!({}))
        }

        fn run(self, _: &Request) -> Result<Response> {
            Ok(Response::done("Hmm."))
        }
    }
    use jarvis_sdk::__private::{CommandEntry, describe};
    let described = describe(&[CommandEntry::of::<Hum>(), CommandEntry::of::<Everything>()]);
    let specs: Vec<CommandSpec> = serde_json::from_str(&described).unwrap();
    assert_eq!(specs[0].hooks, [jarvis_types::Hook::PreRoute]);
    assert_eq!(specs[1].hooks, []);
    assert_eq!(FakeHost::new().pre_route::<Hum>("hmm"), Some(json!({})));
}

#[test]
fn a_commands_file_of_0_1_passes_though_it_lacks_the_questions() {
    let described = jarvis_sdk::__private::describe(__JARVIS_COMMANDS);
    let old = described.replace(r#","ask":"Which roast?""#, "");
    assert_ne!(old, described);
    let folder = env!("CARGO_TARGET_TMPDIR");
    std::fs::write(format!("{folder}/commands.json"), old).unwrap();
    jarvis_sdk::testing::check_commands_file(folder, __JARVIS_COMMANDS);
}
