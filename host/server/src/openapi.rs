//! The OpenAPI document, made from the types of the handlers.

use schemars::generate::{SchemaGenerator, SchemaSettings};
use schemars::transform::transform_subschemas;
use schemars::{JsonSchema, Schema};
use serde_json::{Map, Value, json};

use crate::wire::Refusal;

pub struct Document {
    paths: Value,
    /// What is given is named and shared. What is taken has other members required, and is inlined.
    given: SchemaGenerator,
}

pub struct Operation<'a> {
    value: &'a mut Value,
    given: &'a mut SchemaGenerator,
    limit: usize,
}

impl Default for Document {
    fn default() -> Self {
        let mut settings = SchemaSettings::draft2020_12().for_serialize();
        settings.definitions_path = "/components/schemas".into();
        Self { paths: json!({}), given: settings.into_generator() }
    }
}

impl Document {
    /// `scopes` are those that a credential needs, if one is needed.
    pub fn add(
        &mut self,
        (method, path): (&str, &str),
        summary: &str,
        scopes: Option<&[&str]>,
        limit: usize,
    ) -> Operation<'_> {
        let in_path = path.split('/').filter_map(|part| part.strip_prefix('{')?.strip_suffix('}'));
        let in_path = in_path.map(|name| parameter(name, "path", true, &json!({"type": "string"})));
        let refusal = json_body(self.given.subschema_for::<Refusal>());
        let value = &mut self.paths[path][method.to_lowercase()];
        *value = json!({
            "summary": summary,
            "parameters": Vec::from_iter(in_path),
            "security": Vec::from_iter(scopes.map(|scopes| json!({"token": scopes}))),
            "responses": {
                "200": {"description": "Done.", "content": {}},
                "default": {"description": "Refused or failed.", "content": refusal},
            },
        });
        Operation { value, given: &mut self.given, limit }
    }

    pub fn finish(mut self) -> Value {
        let schemas = self.given.take_definitions(false).into_iter();
        let schemas =
            schemas.map(|(name, it)| (name, simplified(it.try_into().unwrap_or_default())));
        json!({
            "openapi": "3.1.0",
            "info": {"title": "Jarvis", "version": env!("CARGO_PKG_VERSION")},
            "paths": self.paths,
            "components": {
                "schemas": Map::from_iter(schemas),
                "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
            },
        })
    }
}

impl Operation<'_> {
    pub fn takes_json<T: JsonSchema>(&mut self) {
        self.takes_body(json_body(taken::<T>()));
    }

    pub fn takes(&mut self, media_type: &str) {
        self.takes_body(json!({media_type: {}}));
    }

    fn takes_body(&mut self, content: Value) {
        let description = format!("At most {} KB.", self.limit >> 10);
        self.value["requestBody"] = json!({"description": description, "content": content});
    }

    pub fn takes_query<T: JsonSchema>(&mut self) {
        let query = simplified(taken::<T>());
        let members =
            query["properties"].as_object().into_iter().flatten().map(|(name, schema)| {
                let required =
                    query["required"].as_array().is_some_and(|all| all.contains(&json!(name)));
                parameter(name, "query", required, schema)
            });
        self.value["parameters"].as_array_mut().expect("each has a list").extend(members);
    }

    pub fn gives_json<T: JsonSchema>(&mut self) {
        self.gives_as::<T>("application/json");
    }

    pub fn gives_as<T: JsonSchema>(&mut self, media_type: &str) {
        let schema = simplified(self.given.subschema_for::<T>());
        self.value["responses"]["200"]["content"][media_type] = json!({"schema": schema});
    }

    pub fn gives(&mut self, media_type: &str) {
        self.value["responses"]["200"]["content"][media_type] = json!({});
    }

    /// Lists a type that travels inside a body, where no schema can point to it.
    pub fn mentions<T: JsonSchema>(&mut self) {
        self.given.subschema_for::<T>();
    }
}

fn taken<T: JsonSchema>() -> Schema {
    let settings = SchemaSettings::draft2020_12().with(|it| it.inline_subschemas = true);
    settings.into_generator().subschema_for::<T>()
}

fn json_body(schema: Schema) -> Value {
    json!({"application/json": {"schema": simplified(schema)}})
}

fn parameter(name: &str, place: &str, required: bool, schema: &Value) -> Value {
    json!({"name": name, "in": place, "required": required, "schema": schema})
}

fn simplified(mut schema: Schema) -> Value {
    simplify(&mut schema);
    schema.into()
}

/// Keeps to the few forms that the first release used, which every generator of clients reads:
/// `anyOf` for what may be null, a bare `enum` for a choice, and `{}` for anything.
fn simplify(schema: &mut Schema) {
    if schema.as_bool() == Some(false) {
        return;
    }
    transform_subschemas(&mut simplify, schema);
    let members = schema.ensure_object();
    members.remove("default");
    let choices = |it: &Value| {
        it["enum"].as_array().cloned().or_else(|| Some(vec![it.get("const")?.clone()]))
    };
    let variants = members.get("oneOf").and_then(Value::as_array);
    if let Some(all) = variants.and_then(|all| all.iter().map(choices).collect::<Option<Vec<_>>>())
    {
        members.remove("oneOf");
        members.insert("enum".to_owned(), all.concat().into());
    }
    if members.contains_key("enum") {
        members.remove("type");
    }
    if let Some([kind, _null]) = members.get("type").and_then(Value::as_array).map(Vec::as_slice) {
        members.insert("type".to_owned(), kind.clone());
        let about = members.remove_entry("description");
        let either = json!([std::mem::take(members), {"type": "null"}]);
        members.extend(about.into_iter().chain([("anyOf".to_owned(), either)]));
    }
}
