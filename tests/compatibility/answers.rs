//! Asks again what each release was asked about its own home. `freezer/questions.py` explains the
//! steps.

use std::collections::BTreeSet;
use std::process::Command;

use serde_json::{Value, json};

use super::release::{Clock, Release};
use jarvis_test_support::served::{Served, wait_for};
use jarvis_test_support::{self as support, Home};

#[test]
fn a_released_home_gives_the_same_answers() {
    for release in Release::all() {
        let home = release.thaw();
        commit_registry(&home);
        for session in release.json("answers.json").as_array().unwrap() {
            let clock = Clock::at(session["clock"].as_i64().unwrap());
            let served = (session["serve"] == true).then(|| clock.serve(&home, &[]));
            for step in session["steps"].as_array().unwrap() {
                let answer = wait_for(|| {
                    let answer = values(&match step.get("run") {
                        Some(_) => run(step, &home, &clock),
                        None => request(step, &release, served.as_ref().unwrap()),
                    });
                    (step["wait"] != true || holds(&answer, &step["holds"])).then_some(answer)
                });
                let asked = step.get("run").unwrap_or(&step["request"]);
                let part = &step["holds"];
                assert!(holds(&answer, part), "{asked} gave {part} in {release}, and now {answer}");
                let lost = lost_members(&answer, &step["members"]);
                assert!(lost.is_empty(), "{asked} gave {lost:?} in {release}, and now {answer}");
            }
        }
    }
}

/// One repository cannot be committed inside another, so only the registry's files are frozen.
fn commit_registry(home: &Home) {
    for words in ["init", "add .", "-c user.name=Test -c user.email=test@localhost commit -m All"] {
        let mut git = Command::new("git");
        git.args(words.split(' ')).current_dir(home.scratch().join("registry"));
        git.env("GIT_CONFIG_GLOBAL", "/dev/null").env("GIT_CONFIG_NOSYSTEM", "1");
        support::run(&mut git, "").ok();
    }
}

fn run(step: &Value, home: &Home, clock: &Clock) -> String {
    let words: Vec<_> = step["run"].as_array().unwrap().iter().flat_map(Value::as_str).collect();
    let mut command = clock.set_for(home.command(&words));
    command.env("JARVIS_HOME", home.scratch().join(step["home"].as_str().unwrap_or("home")));
    let output = support::run(&mut command, step["input"].as_str().unwrap_or_default());
    assert_eq!(
        i64::from(output.status),
        step["status"].as_i64().unwrap_or(0),
        "{words:?}: {output:#?}"
    );
    output.stdout
}

fn request(step: &Value, release: &Release, served: &Served) -> String {
    let (method, path) = step["request"].as_str().unwrap().split_once(' ').unwrap();
    let accept = if step["stream"] == true { "text/event-stream" } else { "*/*" };
    let body = step.get("body").map(Value::to_string).unwrap_or_default();
    let client = release.client(served, step["as"].as_str().unwrap_or("phone"));
    let answer = client.raw(method, path, &[("Accept", accept)], body.as_bytes());
    assert_eq!(
        u64::from(answer.status),
        step["status"].as_u64().unwrap_or(200),
        "{path}: {}",
        answer.json
    );
    let text = String::from_utf8(answer.bytes).unwrap();
    text.lines().map(|line| line.strip_prefix("data: ").unwrap_or(line)).collect()
}

/// One JSON value as it is, and several as an array.
fn values(text: &str) -> Value {
    let all = serde_json::Deserializer::from_str(text).into_iter();
    let mut all: Vec<Value> = all.map_while(Result::ok).collect();
    if all.len() == 1 { all.remove(0) } else { all.into() }
}

fn holds(whole: &Value, part: &Value) -> bool {
    match (whole, part) {
        (_, Value::Null) => true,
        (Value::Object(_), Value::Object(part)) => {
            part.iter().all(|(name, member)| holds(&whole[name], member))
        }
        (Value::Array(whole), Value::Array(part)) => {
            part.iter().all(|wanted| whole.iter().any(|item| holds(item, wanted)))
        }
        (Value::String(whole), Value::String(part)) if part.starts_with('~') => {
            whole.contains(&part[1..])
        }
        _ => whole == part,
    }
}

fn lost_members<'a>(answer: &Value, recorded: &'a Value) -> Vec<&'a str> {
    let mut present = BTreeSet::new();
    add_members(answer, "", &mut present);
    let recorded = recorded.as_array().unwrap().iter().flat_map(Value::as_str);
    recorded.filter(|member| !present.contains(*member)).collect()
}

fn add_members(value: &Value, path: &str, all: &mut BTreeSet<String>) {
    let kind = match value {
        Value::Object(members) => {
            members.iter().for_each(|(name, it)| add_members(it, &format!("{path}.{name}"), all));
            "object"
        }
        Value::Array(items) => {
            items.iter().for_each(|item| add_members(item, &format!("{path}[]"), all));
            "array"
        }
        Value::String(_) => "string",
        Value::Number(_) => "number",
        Value::Bool(_) => "boolean",
        Value::Null => "null",
    };
    all.extend([path.to_owned(), format!("{path} {kind}")]);
}

#[test]
fn a_lost_value_or_member_is_noticed() {
    let answer = json!({"calls": [{"command": "set_timer", "ms": 1}], "room": null});
    assert!(holds(&answer, &json!({"calls": [{"command": "~timer"}]})));
    assert!(!holds(&answer, &json!({"calls": [{"command": "timer"}]})));
    let recorded = json!([".calls[].command string", ".calls[].ms string", ".room", ".tier"]);
    assert_eq!(lost_members(&answer, &recorded), [".calls[].ms string", ".tier"]);
}
