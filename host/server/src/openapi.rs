//! The OpenAPI document, made from the table of routes.
//!
//! A route describes its bodies by shapes, a shorthand for JSON Schema: `"string"` is a type,
//! `"any"` is anything, `"on|off"` is a choice, `"Turn"` is a shared shape, `[shape]` is an array,
//! and in an object `"name?"` may be absent or null. A body that is not JSON is its media type.

use serde_json::{Map, Value, json};

use crate::route::{Access, Route};

pub fn document(routes: &[Route], shared: &Value) -> Value {
    let mut paths = json!({});
    for route in routes {
        paths[route.path][route.method.as_str().to_lowercase()] = operation(route);
    }
    let schemas: Map<_, _> =
        members(shared).map(|(name, _, shape)| (name.to_owned(), schema(shape))).collect();
    json!({
        "openapi": "3.1.0",
        "info": {"title": "Jarvis", "version": env!("CARGO_PKG_VERSION")},
        "paths": paths,
        "components": {
            "schemas": schemas,
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    })
}

fn operation(route: &Route) -> Value {
    let parameter = |name: &str, place: &str, required: bool, shape: &Value| json!({"name": name, "in": place, "required": required, "schema": schema(shape)});
    let in_path =
        route.path.split('/').filter_map(|part| part.strip_prefix('{')?.strip_suffix('}'));
    let parameters: Vec<Value> = in_path
        .map(|name| parameter(name, "path", true, &json!("string")))
        .chain(
            members(&route.query)
                .map(|(name, required, shape)| parameter(name, "query", required, shape)),
        )
        .collect();
    let mut operation = json!({
        "summary": route.summary,
        "parameters": parameters,
        "security": match route.access {
            Access::Open => json!([]),
            Access::Member => json!([{"token": []}]),
            Access::Owner => json!([{"token": ["owner"]}]),
        },
        "responses": {
            "200": {"description": "Done.", "content": content(&route.gives)},
            "default": {"description": "Refused or failed.", "content": content(&json!("Error"))},
        },
    });
    if !route.takes.is_null() {
        let description = format!("At most {} KB.", route.limit >> 10);
        operation["requestBody"] =
            json!({"description": description, "content": content(&route.takes)});
    }
    operation
}

fn content(shape: &Value) -> Value {
    match shape.as_str().filter(|name| name.contains('/')) {
        Some(media_type) => json!({media_type: {}}),
        None => json!({"application/json": {"schema": schema(shape)}}),
    }
}

fn schema(shape: &Value) -> Value {
    match shape {
        Value::String(name) if name == "any" => json!({}),
        Value::String(name) if name.contains('|') => {
            json!({"enum": Vec::from_iter(name.split('|'))})
        }
        Value::String(name) if name.starts_with(char::is_uppercase) => {
            json!({"$ref": format!("#/components/schemas/{name}")})
        }
        Value::String(name) => json!({"type": name}),
        Value::Array(items) => json!({"type": "array", "items": items.first().map(schema)}),
        _ => {
            let property = |(name, required, shape): (&str, bool, &Value)| match required {
                true => (name.to_owned(), schema(shape)),
                false => (name.to_owned(), json!({"anyOf": [schema(shape), {"type": "null"}]})),
            };
            let required =
                members(shape).filter_map(|(name, required, _)| required.then_some(name));
            json!({
                "type": "object",
                "properties": Map::from_iter(members(shape).map(property)),
                "required": Vec::from_iter(required),
            })
        }
    }
}

/// Each member's name, whether it is required, and its shape.
fn members(shape: &Value) -> impl Iterator<Item = (&str, bool, &Value)> {
    let members = shape.as_object().into_iter().flatten();
    members.map(|(name, shape)| (name.trim_end_matches('?'), !name.ends_with('?'), shape))
}
