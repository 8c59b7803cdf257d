//! A command's parameters as a JSON Schema.

use jarvis_types::{CommandSpec, Parameter, ParameterType};
use serde_json::{Map, Value, json};

pub(super) fn of(command: &CommandSpec) -> Value {
    let parameters = || command.parameters.iter();
    let properties: Map<_, _> = parameters().map(|one| (one.name.clone(), property(one))).collect();
    let required: Vec<_> = parameters().filter(|one| one.required).map(|one| &one.name).collect();
    json!({
        "type": "object",
        "properties": properties,
        "required": required,
        "additionalProperties": false,
    })
}

fn property(parameter: &Parameter) -> Value {
    let string = || json!({"type": "string"});
    let list_of = |items: Value| json!({"type": "array", "items": items, "minItems": 1});
    let (mut schema, form) = match parameter.kind {
        ParameterType::Devices => (list_of(string()), "Ids or names, as in jarvis://devices."),
        ParameterType::Area => (string(), "An area, as in jarvis://devices."),
        ParameterType::Duration => (json!({"type": "integer"}), "In seconds."),
        ParameterType::DateTime => (
            string(),
            "A time like 2027-03-28T07:30 (local unless it has an offset), a day like 2027-03-28, \
             or a span like 2027-03-27/2027-03-28.",
        ),
        ParameterType::Weekdays => {
            let days = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
            (list_of(json!({"type": "string", "enum": days})), "")
        }
        ParameterType::Number => (json!({"type": "number"}), ""),
        ParameterType::Percent => (json!({"type": "number", "minimum": 0, "maximum": 100}), ""),
        ParameterType::Color => (string(), "A colour's name."),
        ParameterType::Value => (json!({"anyOf": [{"type": "number"}, string()]}), ""),
        ParameterType::Choice => (json!({"type": "string", "enum": parameter.choices}), ""),
        ParameterType::Boolean => (json!({"type": "boolean"}), ""),
        ParameterType::Text => (string(), ""),
        ParameterType::NumericText => (string(), "Write numbers in digits."),
        ParameterType::List => (list_of(string()), ""),
    };
    schema["description"] = format!("{} {form}", parameter.description).trim().into();
    schema
}
