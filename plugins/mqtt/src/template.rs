//! The Jinja templates with which a discovered device says how to read and word its messages.

use std::cell::RefCell;

use jarvis_sdk::message;
use jarvis_sdk::prelude::{Error, Result, Value, log, serde_json};
use minijinja::{Environment, Value as Jinja};

use crate::entity::Report;

const LONGEST: usize = 4096;
const MOST_KEPT: usize = 2000;

thread_local! {
    /// Each template is compiled once, under its source as its name.
    static TEMPLATES: RefCell<Environment<'static>> = RefCell::new(environment());
}

fn environment() -> Environment<'static> {
    let mut environment = Environment::new();
    environment.set_unknown_method_callback(minijinja_contrib::pycompat::unknown_method_callback);
    environment.remove_global("range");
    // The names that Home Assistant adds.
    environment.add_filter("to_json", minijinja::filters::tojson);
    environment.add_filter("from_json", |text: &str| {
        jinja(&serde_json::from_str(text).unwrap_or_default())
    });
    environment.add_filter("is_defined", |value: Jinja| value);
    environment
}

pub fn read(source: &str, report: &Report) -> Option<String> {
    let json = Some(report.json()).filter(|json| !json.is_null()).map(jinja);
    render(source, vec![("value", report.text.into()), ("value_json", json.unwrap_or_default())])
}

pub fn write(source: &str, name: &'static str, ours: &Value, theirs: &Value) -> Result<String> {
    let mut names = vec![("value", jinja(theirs))];
    match name {
        // These stay percentages.
        "position" | "tilt_position" => names.push((name, jinja(ours))),
        _ if name.contains(',') => {
            let parts = theirs.as_str().unwrap_or_default().split(',');
            let numbers = parts.map(|part| jinja(&serde_json::from_str(part).unwrap_or_default()));
            names.extend(name.split(',').zip(numbers));
        }
        _ => names.push((name, jinja(theirs))),
    }
    render(source, names).ok_or_else(|| Error::unsupported(message!("bad-template")))
}

fn render(source: &str, names: Vec<(&'static str, Jinja)>) -> Option<String> {
    TEMPLATES.with_borrow_mut(|templates| {
        if templates.get_template(source).is_err() {
            if templates.templates().count() >= MOST_KEPT {
                templates.clear_templates();
            }
            // Anyone on the broker can announce a template, so none may repeat itself.
            let repeats = ["endfor", "endmacro", "endblock"].iter().any(|tag| source.contains(tag));
            let add = |templates: &mut Environment, text: &str| {
                templates.add_template_owned(source.to_owned(), text.to_owned()).is_ok()
            };
            if repeats || source.len() > LONGEST || !add(templates, source) {
                log::info(message!("template-skipped", template = format!("{source:.200}")));
                add(templates, "{{ unusable() }}");
            }
        }
        let rendered = templates.get_template(source).ok()?.render(Jinja::from_pairs(names));
        Some(rendered.ok()?.trim().to_owned())
    })
}

fn jinja(value: &Value) -> Jinja {
    match value {
        Value::Null => ().into(),
        Value::Bool(flag) => (*flag).into(),
        Value::Number(it) => it.as_i64().map_or_else(|| it.as_f64().into(), Jinja::from),
        Value::String(text) => text.as_str().into(),
        Value::Array(items) => items.iter().map(jinja).collect(),
        Value::Object(members) => {
            Jinja::from_pairs(members.iter().map(|(key, it)| (key.as_str(), jinja(it))))
        }
    }
}
