//! Reading what an export returned: sizes and shapes are checked, and sensitive values hidden.

use jarvis_types::{
    Arguments, Button, CommandSpec, Device, News, Outcome, Pairing, PluginError, Question,
    Response, ResponseKind,
};
use serde::Deserialize;

use crate::Served;
use crate::bindings::{Answer, agents, commands, device_driver, types};
use crate::context::{Context, one_line};
use crate::convert::{parse_json, parse_object, try_all};
use crate::error::Cause;
use crate::limits::{self, NAME_BYTES, TEXT_BYTES, check_count, check_size};

/// Takes the plugin's own error out of a result.
pub fn own<T>(answer: Answer<T>, context: &Context) -> Result<T, Cause> {
    answer.map_err(|error| Cause::Reported(own_error(error, context)))
}

fn own_error(error: types::Error, context: &Context) -> PluginError {
    let is_code = error.code.len() <= 32
        && error.code.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'-');
    PluginError::new(if is_code { &error.code } else { "failed" }, context.line(&error.message))
}

pub fn bad(error: PluginError) -> Cause {
    Cause::BadAnswer(error.message)
}

pub fn text(what: &str, text: &str, most: usize, context: &Context) -> Served<String> {
    check_size(what, text.len(), most)?;
    Ok(context.sensitive.hide(text))
}

pub fn commands(json: String, _: &Context) -> Result<Vec<CommandSpec>, Cause> {
    let list = parse_json("Its list of commands", &json).map_err(bad)?;
    let commands: Option<_> = serde_json::from_value(list).map_err(|error| {
        Cause::BadAnswer(one_line(&format!("Its list of commands has a mistake: {error}.")))
    })?;
    Ok(commands.unwrap_or_default())
}

pub fn claim(json: Option<String>, context: &Context) -> Result<Option<Arguments>, Cause> {
    json.map(|json| arguments(json, context)).transpose()
}

pub fn arguments(json: String, context: &Context) -> Result<Arguments, Cause> {
    let arguments = parse_object("Its arguments", &json).map_err(bad)?;
    Ok(context.sensitive.hide_in_object(arguments))
}

pub fn response(answer: Answer<commands::Response>, context: &Context) -> Result<Response, Cause> {
    read_response(own(answer, context)?, context).map_err(bad)
}

fn read_response(response: commands::Response, context: &Context) -> Served<Response> {
    let name = |name: &str| text("A label or option", name, NAME_BYTES, context);
    let json = |what, json| parse_json(what, json).map(|json| context.sensitive.hide_in_json(json));
    let button = |button: &commands::Button| {
        Ok(Button {
            label: name(&button.label)?,
            action: text("A button's action", &button.action, TEXT_BYTES, context)?,
            style: name(&button.style)?,
            icon: button.icon.as_deref().map(name).transpose()?,
        })
    };
    let question = |question: &commands::Question| -> Served<Question> {
        check_count("options", question.options.len(), limits::OPTIONS)?;
        let options = question.options.iter().map(|option| name(option));
        Ok(Question {
            parameter: name(&question.parameter)?,
            options: options.collect::<Served<_>>()?,
        })
    };
    check_count("buttons", response.buttons.len(), limits::BUTTONS)?;
    Ok(Response {
        kind: ResponseKind::from_name(&response.kind),
        message: text("A message", &response.message, TEXT_BYTES, context)?,
        data: json("A response's data", &response.data)?,
        metadata: json("A response's metadata", &response.metadata)?,
        buttons: response.buttons.iter().map(button).collect::<Served<_>>()?,
        question: response.question.as_ref().map(question).transpose()?,
        clear_history: response.clear_history,
        // Releases before 1.1 never read `extra`, so nothing in it is a fault.
        undo: json("", &response.extra)
            .ok()
            .and_then(|extra| Some(extra["undo"].as_str()?.to_owned())),
    })
}

pub fn report(answer: Answer<agents::Report>, context: &Context) -> Result<Option<String>, Cause> {
    let facts = own(answer, context)?.context;
    facts.map(|facts| text("A report", &facts, TEXT_BYTES, context)).transpose().map_err(bad)
}

pub fn devices(found: Answer<Vec<types::Device>>, context: &Context) -> Result<Vec<Device>, Cause> {
    let devices = own(found, context)?;
    check_count("devices", devices.len(), limits::DEVICES).map_err(bad)?;
    try_all(devices).map_err(bad)
}

pub fn outcomes(outcomes: Vec<types::Outcome>, context: &Context) -> Result<Vec<Outcome>, Cause> {
    check_count("outcomes", outcomes.len(), limits::DEVICES).map_err(bad)?;
    let read = |types::Outcome { device, state }| {
        let state = match state {
            Ok(state) => Ok(state.map(TryInto::try_into).transpose().map_err(bad)?),
            Err(error) => Err(own_error(error, context)),
        };
        Ok(Outcome { device, state })
    };
    outcomes.into_iter().map(read).collect()
}

pub fn pairing(answer: Answer<types::Pairing>, context: &Context) -> Result<Pairing, Cause> {
    let pairing = own(answer, context)?;
    Ok(Pairing { step: one_line(&pairing.step), message: context.line(&pairing.message) })
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct NewsExtra {
    on_data: bool,
    failures: Vec<(String, String)>,
}

pub fn news(answer: Answer<device_driver::News>, context: &Context) -> Result<News, Cause> {
    let device_driver::News { states, devices_changed, again_ms, extra } = own(answer, context)?;
    check_count("states", states.len(), limits::DEVICES).map_err(bad)?;
    let states = states.into_iter().map(|(id, state)| Ok((id, state.try_into()?)));
    let states = states.collect::<Served<_>>().map_err(bad)?;
    let NewsExtra { on_data, failures } = serde_json::from_str(&extra).unwrap_or_default();
    check_count("failures", failures.len(), limits::DEVICES).map_err(bad)?;
    let failures = failures.into_iter().map(|(id, why)| {
        check_size("A failure", why.len(), TEXT_BYTES).map(|()| (id, context.line(&why)))
    });
    let failures = failures.collect::<Served<_>>().map_err(bad)?;
    Ok(News { states, devices_changed, again_ms, on_data, failures })
}
