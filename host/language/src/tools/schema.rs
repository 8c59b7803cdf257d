//! The part of JSON Schema that tools need. The grammar and the check share this one reading.

use serde_json::{Map, Value};

const MAX_DEPTH: usize = 8;
const MAX_REQUIRED_ITEMS: u64 = 64;

#[derive(Debug, PartialEq)]
pub enum Shape {
    Any,
    Text,
    Number { whole: bool, minimum: f64, maximum: f64 },
    Among(Vec<Value>),
    Either(Vec<Shape>),
    List { item: Box<Shape>, fewest: u64, most: u64 },
    Record(Vec<Field>),
}

#[derive(Debug, PartialEq)]
pub struct Field {
    pub name: String,
    pub shape: Shape,
    pub required: bool,
}

impl Shape {
    pub fn of_arguments(schema: &Value) -> Result<Self, String> {
        if !schema.is_object() || schema.get("type").is_some_and(|kind| kind != "object") {
            return Err("its parameters must be the JSON schema of an object".to_owned());
        }
        Self::of_type("object", schema, 0)
    }

    fn of(schema: &Value, depth: usize) -> Result<Self, String> {
        if depth > MAX_DEPTH {
            return Err(format!("its schema is nested more than {MAX_DEPTH} deep"));
        }
        if let Some(keyword) = ["$ref", "allOf", "not"].iter().find(|k| schema.get(k).is_some()) {
            return Err(format!("`{keyword}` is not supported in its schema"));
        }
        let list = |keyword: &str| match schema[keyword].as_array() {
            Some(items) if items.is_empty() => Err(format!("its schema has an empty `{keyword}`")),
            items => Ok(items),
        };
        let either = |shapes: Result<Vec<_>, _>| shapes.map(Self::Either);
        if let Some(value) = schema.get("const") {
            Ok(Self::Among(vec![value.clone()]))
        } else if let Some(values) = list("enum")? {
            Ok(Self::Among(values.clone()))
        } else if let Some(options) = list("anyOf")?.or(list("oneOf")?) {
            either(options.iter().map(|option| Self::of(option, depth + 1)).collect())
        } else if let Some(kinds) = list("type")? {
            let kinds = kinds.iter().map(|kind| kind.as_str().unwrap_or_default());
            either(kinds.map(|kind| Self::of_type(kind, schema, depth)).collect())
        } else if let Some(kind) = schema["type"].as_str() {
            Self::of_type(kind, schema, depth)
        } else {
            Ok(Self::Any)
        }
    }

    fn of_type(kind: &str, schema: &Value, depth: usize) -> Result<Self, String> {
        Ok(match kind {
            "string" => Self::Text,
            "boolean" => Self::Among(vec![true.into(), false.into()]),
            "null" => Self::Among(vec![Value::Null]),
            "integer" | "number" => Self::Number {
                whole: kind == "integer",
                minimum: schema["minimum"].as_f64().unwrap_or(f64::MIN),
                maximum: schema["maximum"].as_f64().unwrap_or(f64::MAX),
            },
            "array" => {
                let fewest = schema["minItems"].as_u64().unwrap_or(0);
                let most = schema["maxItems"].as_u64().unwrap_or(u64::MAX);
                if fewest > most.min(MAX_REQUIRED_ITEMS) {
                    return Err(format!("`minItems` is above `maxItems` or {MAX_REQUIRED_ITEMS}"));
                }
                Self::List { item: Box::new(Self::of(&schema["items"], depth + 1)?), fewest, most }
            }
            "object" => {
                let required = schema["required"].as_array().map_or(&[][..], Vec::as_slice);
                let field = |(name, schema): (&String, &Value)| {
                    let required = required.iter().any(|other| other == name);
                    let shape = Self::of(schema, depth + 1);
                    shape.map(|shape| Field { name: name.clone(), shape, required })
                };
                let properties = schema["properties"].as_object().into_iter().flatten();
                Self::Record(properties.map(field).collect::<Result<_, _>>()?)
            }
            other => return Err(format!("{other:?} is not a JSON schema type")),
        })
    }

    /// The value if it fits, once the slips that leave no doubt are mended: a number in quotes, a
    /// lone item for a list, and `null` for an optional argument.
    pub fn conform(&self, value: &Value) -> Option<Value> {
        match (self, value) {
            (Self::Any, _) | (Self::Text, Value::String(_)) => Some(value.clone()),
            (Self::Among(values), _) => values.contains(value).then(|| value.clone()),
            (Self::Either(shapes), _) => {
                let fits = || shapes.iter().filter_map(|shape| shape.conform(value));
                fits().find(|fit| fit == value).or_else(|| fits().next())
            }
            (Self::Number { .. }, Value::String(text)) => {
                self.conform(&Value::Number(text.trim().parse().ok()?))
            }
            (&Self::Number { whole, minimum, maximum }, Value::Number(number)) => {
                let real = number.as_f64().filter(|real| (minimum..=maximum).contains(real))?;
                if !whole || !number.is_f64() {
                    return Some(value.clone());
                }
                (real as i64 as f64 == real).then(|| (real as i64).into())
            }
            (Self::List { item, fewest, most }, _) => {
                let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
                let items: Vec<_> =
                    items.iter().map(|one| item.conform(one)).collect::<Option<_>>()?;
                (*fewest..=*most).contains(&(items.len() as u64)).then(|| items.into())
            }
            (Self::Record(fields), Value::Object(members)) => conform_record(fields, members),
            _ => None,
        }
    }
}

/// An argument that the tool lacks is refused, not dropped: it may have narrowed the request.
fn conform_record(fields: &[Field], members: &Map<String, Value>) -> Option<Value> {
    let mut record = Map::new();
    for (name, value) in members {
        let field = fields.iter().find(|field| field.name == *name)?;
        if field.required || !value.is_null() {
            record.insert(name.clone(), field.shape.conform(value)?);
        }
    }
    let complete = fields.iter().all(|field| !field.required || record.contains_key(&field.name));
    complete.then(|| record.into())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn conform(arguments: Value) -> Option<Value> {
        let schema = json!({"required": ["cups"], "properties": {
            "cups": {"type": "integer", "minimum": 1, "maximum": 6},
            "extras": {"type": "array", "items": {"enum": ["milk", "lemon"]}, "maxItems": 2},
            "note": {"type": ["number", "string"]},
        }});
        Shape::of_arguments(&schema).unwrap().conform(&arguments)
    }

    #[test]
    fn plain_slips_are_mended() {
        assert_eq!(
            conform(json!({"cups": "2.0", "extras": "milk", "note": null})),
            Some(json!({"cups": 2, "extras": ["milk"]}))
        );
        let exact = json!({"cups": 1, "note": "7"});
        assert_eq!(conform(exact.clone()), Some(exact));
    }

    #[test]
    fn what_does_not_fit_is_refused() {
        for arguments in [
            json!({}),
            json!({"cups": null}),
            json!({"cups": 7}),
            json!({"cups": 1.5}),
            json!({"cups": 1, "extras": ["salt"]}),
            json!({"cups": 1, "extras": ["milk", "milk", "milk"]}),
            json!({"cups": 1, "room": "attic"}),
        ] {
            assert_eq!(conform(arguments.clone()), None, "{arguments}");
        }
    }

    #[test]
    fn schemas_that_cannot_be_kept_to_are_refused() {
        let deep = (0..20).fold(json!({}), |item, _| json!({"type": "array", "items": item}));
        for schema in [json!({"$ref": "#"}), json!({"enum": []}), json!({"type": "date"}), deep] {
            assert!(Shape::of_arguments(&json!({"properties": {"a": schema}})).is_err());
        }
        assert!(Shape::of_arguments(&json!({"type": "string"})).is_err());
    }
}
