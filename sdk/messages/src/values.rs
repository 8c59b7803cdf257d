//! The values that a plugin gives for a message.

use fluent_bundle::{FluentArgs, FluentValue};
use serde_json::{Map, Number, Value};

/// For one value, and for a message once it is worded.
pub const MOST_TEXT_BYTES: usize = 256 << 10;
const MOST_VALUES: usize = 64;

/// A failure completes "The message …".
pub fn read(values: &Map<String, Value>) -> Result<FluentArgs<'_>, String> {
    if values.len() > MOST_VALUES {
        return Err(format!("was given more than {MOST_VALUES} values"));
    }
    values.iter().map(|(name, given)| Ok((name.as_str(), value(name, given)?))).collect()
}

fn value<'a>(name: &str, given: &'a Value) -> Result<FluentValue<'a>, String> {
    match given {
        Value::Null => Ok("".into()),
        Value::Bool(flag) => Ok(flag.to_string().into()),
        Value::Number(given) => Ok(number(given)),
        Value::String(text) if text.len() <= MOST_TEXT_BYTES => Ok(text.into()),
        Value::String(_) => {
            Err(format!("was given more than {} KiB as \"{name}\"", MOST_TEXT_BYTES >> 10))
        }
        Value::Array(_) | Value::Object(_) => Err(format!("needs text or a number as \"{name}\"")),
    }
}

/// Fluent has only floats, so an integer that one would round goes as its digits.
fn number(given: &Number) -> FluentValue<'static> {
    const LARGEST_EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    match given.as_f64() {
        Some(float) if given.is_f64() || float.abs() < LARGEST_EXACT => float.into(),
        _ => given.to_string().into(),
    }
}
