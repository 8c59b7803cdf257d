//! Checks a call that did not come from the router, and puts its arguments in the router's forms.

use jarvis_types::{Arguments, Call, Parameter, ParameterType};
use jiff::civil::{Date, DateTime};
use jiff::{Timestamp, tz::TimeZone};
use serde_json::Value;

use crate::devices::{Dispatcher, Household};
use crate::error::{Error, Result};

const MAX_TEXT_CHARS: usize = 2_000;
const MAX_ITEMS: usize = 1_000;
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// A required argument may still be missing: the turn asks for it.
pub(crate) fn checked_call(call: &Call, dispatcher: &Dispatcher, zone: &TimeZone) -> Result<Call> {
    let command = call.command.trim().to_lowercase();
    let spec = dispatcher.caller.catalog.vocabulary.command(&command).ok_or_else(|| {
        Error::NotFound(format!("There is no command {}. See `jarvis commands`.", brief(&command)))
    })?;
    let mut arguments = Arguments::new();
    for (name, value) in call.arguments.iter().filter(|(_, value)| !value.is_null()) {
        let Some(parameter) = spec.parameters.iter().find(|p| p.name.eq_ignore_ascii_case(name))
        else {
            let names: Vec<&str> = spec.parameters.iter().map(|p| p.name.as_str()).collect();
            let takes = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
            let name = brief(name);
            return Err(Error::Invalid(format!(
                "{command} has no parameter {name}. It takes {takes}."
            )));
        };
        let value = checked(parameter, value, &dispatcher.household, zone);
        let value = value.map_err(|wanted| {
            Error::Invalid(format!("The {} of {command} must be {wanted}.", parameter.name))
        })?;
        arguments.insert(parameter.name.clone(), value);
    }
    Ok(Call { command, arguments, ask: None })
}

/// The error says what was wanted.
fn checked(
    parameter: &Parameter,
    value: &Value,
    household: &Household,
    zone: &TimeZone,
) -> Result<Value, String> {
    let as_it_is = |fits: bool| fits.then(|| value.clone());
    let any_text = format!("text of at most {MAX_TEXT_CHARS} characters");
    let (found, wanted) = match parameter.kind {
        ParameterType::Devices => return devices(value, household),
        ParameterType::Area => {
            let mut areas: Vec<&str> =
                household.devices().iter().filter_map(|device| device.area.as_deref()).collect();
            areas.sort_unstable();
            areas.dedup();
            one_of(value, &areas)
        }
        ParameterType::Choice => one_of(value, &parameter.choices),
        ParameterType::Duration => {
            let seconds = value.as_f64().filter(|n| n.fract() == 0.0 && n.abs() < 1e12);
            (seconds.map(|n| (n as i64).into()), "a whole number of seconds".to_owned())
        }
        ParameterType::DateTime => (
            text(value).and_then(|text| moment(text.trim(), zone)).map(Value::from),
            "a time like 2027-03-28T07:30, a day like 2027-03-28, or two days joined by /".into(),
        ),
        ParameterType::Weekdays => (
            texts(value).and_then(|days| days.into_iter().map(weekday).collect()),
            "a list of days from mon to sun".to_owned(),
        ),
        ParameterType::Number => (as_it_is(value.is_number()), "a number".to_owned()),
        ParameterType::Percent => (
            as_it_is(value.as_f64().is_some_and(|n| (0.0..=100.0).contains(&n))),
            "a number from 0 to 100".to_owned(),
        ),
        ParameterType::Boolean => (as_it_is(value.is_boolean()), "true or false".to_owned()),
        ParameterType::Value => {
            (as_it_is(value.is_number() || text(value).is_some()), "a number or a name".to_owned())
        }
        ParameterType::Color | ParameterType::Text | ParameterType::NumericText => {
            (as_it_is(text(value).is_some()), any_text)
        }
        ParameterType::List => (
            texts(value).map(Value::from),
            format!("a list of 1 to {MAX_ITEMS} items, each {any_text}"),
        ),
    };
    found.ok_or(wanted)
}

fn text(value: &Value) -> Option<&str> {
    value.as_str().filter(|text| text.chars().nth(MAX_TEXT_CHARS).is_none())
}

/// One text counts as a list of one.
fn texts(value: &Value) -> Option<Vec<&str>> {
    let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    (1..=MAX_ITEMS).contains(&items.len()).then(|| items.iter().map(text).collect())?
}

fn one_of(value: &Value, choices: &[impl AsRef<str>]) -> (Option<Value>, String) {
    let choices: Vec<&str> = choices.iter().map(AsRef::as_ref).collect();
    let given = text(value).map(|text| text.trim().to_lowercase());
    let found = choices.iter().find(|choice| Some(choice.to_lowercase()) == given);
    (found.map(|&choice| choice.into()), format!("one of: {}", choices.join(", ")))
}

fn devices(value: &Value, household: &Household) -> Result<Value, String> {
    let mut ids = Vec::new();
    for name in texts(value).ok_or("a list of device ids or names")? {
        let named = || household.find(name).ok().and_then(|device| household.device(&device.id));
        let device = household.device(name).or_else(named).ok_or_else(|| {
            let name = brief(name);
            format!("devices that `jarvis devices list` shows, and \"{name}\" is not just one")
        })?;
        if !ids.contains(&device.id) {
            ids.push(device.id.clone());
        }
    }
    Ok(ids.into())
}

fn weekday(name: &str) -> Option<Value> {
    Some(WEEKDAYS[day_number(name)?][..3].into())
}

/// Monday's is 0.
pub(crate) fn day_number(name: &str) -> Option<usize> {
    let name = name.trim().to_lowercase();
    WEEKDAYS.iter().position(|day| name.len() >= 3 && day.starts_with(&name))
}

/// A time without an offset is on the home's clock.
fn moment(text: &str, zone: &TimeZone) -> Option<String> {
    if !text.contains(':') {
        return Some(match text.split_once('/') {
            Some((first, last)) => {
                let (first, last) = (first.parse::<Date>().ok()?, last.parse::<Date>().ok()?);
                (first <= last).then(|| format!("{first}/{last}"))?
            }
            None => text.parse::<Date>().ok()?.to_string(),
        });
    }
    let time = match text.parse::<Timestamp>() {
        Ok(instant) => instant.to_zoned_datetime(zone.clone()),
        Err(_) => text.parse::<DateTime>().ok()?.to_zoned_datetime(zone.clone()).ok()?,
    };
    Some(time.strftime("%Y-%m-%dT%H:%M:%S%:z").to_string())
}

fn brief(name: &str) -> String {
    name.chars().take(80).collect()
}
