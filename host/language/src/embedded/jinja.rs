//! Running a model's chat template as Hugging Face's `transformers` would.

use std::sync::Arc;

use minijinja::syntax::SyntaxConfig;
use minijinja::value::{Enumerator, Kwargs, Object};
use minijinja::{Environment, Error, ErrorKind, Value, context};

use crate::{ChatMessage, Tool};

const NAME: &str = "chat";

pub struct Jinja(Environment<'static>);

impl Jinja {
    pub fn new(source: &str, bos: &str, eos: &str) -> Result<Self, Error> {
        let mut environment = Environment::new();
        environment
            .set_syntax(SyntaxConfig::builder().trim_blocks(true).lstrip_blocks(true).build()?);
        environment
            .set_unknown_method_callback(minijinja_contrib::pycompat::unknown_method_callback);
        environment.add_function("raise_exception", |message: String| -> Result<Value, Error> {
            Err(Error::new(ErrorKind::InvalidOperation, message))
        });
        environment.add_function("strftime_now", strftime_now);
        environment.add_filter("tojson", to_json);
        environment.add_global("bos_token", bos);
        environment.add_global("eos_token", eos);
        environment.add_template_owned(NAME, without_generation_tags(source))?;
        Ok(Self(environment))
    }

    pub fn render(&self, messages: &[ChatMessage], tools: &[Tool]) -> Result<String, Error> {
        let message = |message: &ChatMessage| context!(role => message.role.as_str(), content => message.content.as_str());
        let tools =
            if tools.is_empty() { Value::UNDEFINED } else { tools.iter().map(tool).collect() };
        self.0.get_template(NAME)?.render(context! {
            messages => messages.iter().map(message).collect::<Value>(),
            tools => tools,
            add_generation_prompt => true,
            enable_thinking => false,
            // Llama 3 would put the tools in the oldest message, and state a day in 2024.
            tools_in_user_message => false,
            date_string => strftime_now("%d %b %Y")?,
        })
    }
}

/// These tags mark the assistant's words for training, and mean nothing when prompting.
fn without_generation_tags(source: &str) -> String {
    let mut source = source.to_owned();
    for (open, close) in [("{%", "%}"), ("{%-", "%}"), ("{%", "-%}"), ("{%-", "-%}")] {
        for (tag, plain) in [("generation", "if true"), ("endgeneration", "endif")] {
            source = source
                .replace(&format!("{open} {tag} {close}"), &format!("{open} {plain} {close}"));
        }
    }
    source
}

fn strftime_now(format: &str) -> Result<String, Error> {
    jiff::fmt::strtime::format(format, &jiff::ZonedDateTime::now())
        .map_err(|error| Error::new(ErrorKind::InvalidOperation, error.to_string()))
}

/// The built-in filter writes for HTML, which would spell "what's" with an escape.
fn to_json(value: &Value, indent: Option<Value>, options: Kwargs) -> Result<String, Error> {
    options.get::<Option<Value>>("ensure_ascii")?;
    Ok(minijinja::filters::tojson(value, indent, options)?.to_string().replace("\\u0027", "'"))
}

fn tool(tool: &Tool) -> Value {
    let function = ordered(vec![
        ("name".into(), tool.name.as_str().into()),
        ("description".into(), tool.description.as_str().into()),
        ("parameters".into(), from_json(&tool.parameters)),
    ]);
    ordered(vec![("type".into(), "function".into()), ("function".into(), function)])
}

fn from_json(json: &serde_json::Value) -> Value {
    use serde_json::Value as Json;
    match json {
        Json::Null => ().into(),
        Json::Bool(truth) => (*truth).into(),
        Json::Number(number) => number.as_i64().map_or_else(|| number.as_f64().into(), Value::from),
        Json::String(text) => text.into(),
        Json::Array(items) => items.iter().map(from_json).collect(),
        Json::Object(members) => {
            // Schemas that models have seen say the type first.
            let mut members: Vec<_> = members.iter().collect();
            members.sort_by_key(|(key, _)| *key != "type");
            ordered(members.into_iter().map(|(key, item)| (key.into(), from_json(item))).collect())
        }
    }
}

fn ordered(members: Vec<(Value, Value)>) -> Value {
    Value::from_object(Ordered(members))
}

/// A map that keeps its keys in the order given.
#[derive(Debug)]
struct Ordered(Vec<(Value, Value)>);

impl Object for Ordered {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        self.0.iter().find(|(name, _)| name == key).map(|(_, value)| value.clone())
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        Enumerator::Values(self.0.iter().map(|(name, _)| name.clone()).collect())
    }
}
