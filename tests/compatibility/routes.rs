//! Today's OpenAPI document against each release's. `tests/server` holds the host to today's.

use serde_json::{Value, json};

use super::release::Release;
use jarvis_test_support::served::Served;

#[test]
fn every_released_route_is_still_there() {
    let today = Served::document();
    for release in Release::all() {
        assert_eq!(breaches(&release.json("openapi.json"), today), [""; 0], "since {release}");
    }
}

#[test]
fn a_route_that_breaks_its_callers_is_noticed() {
    let released = Release::all().remove(0).json("openapi.json");
    let speech = "/paths/~1api~1v1~1speech/post";
    for (pointer, value, breach) in [
        (speech.to_owned(), Value::Null, "is gone"),
        (format!("{speech}/security"), json!([{"token": ["owner"]}]), "needs a higher role"),
        (
            format!("{speech}/requestBody/content/application~1json/schema/required"),
            json!(["text", "voice"]),
            "voice is newly required",
        ),
        ("/components/schemas/Turn/required".to_owned(), json!([]), "may now be absent"),
        ("/components/schemas/Call/properties/command/type".to_owned(), json!("integer"), "type"),
    ] {
        let mut changed = released.clone();
        *changed.pointer_mut(&pointer).unwrap() = value;
        assert!(breaches(&released, &changed).iter().any(|it| it.contains(breach)), "{breach}");
    }
}

fn breaches(old: &Value, new: &Value) -> Vec<String> {
    let mut comparison = Comparison { documents: [old, new], breaches: Vec::new() };
    for (path, methods) in members(&old["paths"]) {
        for (method, operation) in members(methods) {
            comparison.operation(
                &format!("{method} {path}"),
                operation,
                &new["paths"][path][method],
            );
        }
    }
    comparison.breaches
}

#[derive(Clone, Copy, PartialEq)]
enum Flow {
    Taken,
    Given,
}

struct Comparison<'a> {
    documents: [&'a Value; 2],
    breaches: Vec<String>,
}

impl<'a> Comparison<'a> {
    fn require(&mut self, is_kept: bool, place: &str, breach: &str) -> bool {
        self.breaches.extend((!is_kept).then(|| format!("{place} {breach}")));
        is_kept
    }

    fn operation(&mut self, place: &str, old: &'a Value, new: &'a Value) {
        if !self.require(new.is_object(), place, "is gone") {
            return;
        }
        let role = |it: &Value| it["security"][0]["token"].as_array().map(Vec::len);
        self.require(role(new) <= role(old), place, "needs a higher role");

        let namesake = |parameter: &Value, operation: &'a Value| {
            items(&operation["parameters"]).find(|it| it["name"] == parameter["name"])
        };
        for parameter in items(&old["parameters"]) {
            let today = namesake(parameter, new).map_or(&Value::Null, |it| &it["schema"]);
            self.schema(
                &format!("{place} {}", parameter["name"]),
                Flow::Taken,
                &parameter["schema"],
                today,
            );
        }
        for parameter in items(&new["parameters"]).filter(|it| it["required"] == true) {
            let was_required = namesake(parameter, old).is_some_and(|it| it["required"] == true);
            self.require(was_required, place, &format!("{} is newly required", parameter["name"]));
        }

        let bodies = members(&old["responses"])
            .map(|(status, body)| (Flow::Given, body, &new["responses"][status]))
            .chain([(Flow::Taken, &old["requestBody"], &new["requestBody"])]);
        for (flow, old, new) in bodies {
            for (media_type, body) in members(&old["content"]) {
                let today = &new["content"][media_type];
                if self.require(today.is_object(), place, "has lost a body")
                    && body["schema"].is_object()
                {
                    self.schema(&format!("{place} "), flow, &body["schema"], &today["schema"]);
                }
            }
        }
    }

    fn schema(&mut self, place: &str, flow: Flow, old: &'a Value, new: &'a Value) {
        let (old, new) = (resolved(self.documents[0], old), resolved(self.documents[1], new));
        if !self.require(new.is_object(), place, "is gone") {
            return;
        }
        self.require(old["type"] == new["type"], place, "has another type");
        let is_offered = |choice| items(&new["enum"]).any(|it| it == choice);
        self.require(items(&old["enum"]).all(is_offered), place, "has lost a choice");
        if old["items"].is_object() {
            self.schema(&format!("{place}[]"), flow, &old["items"], &new["items"]);
        }
        for (name, member) in members(&old["properties"]) {
            self.schema(&format!("{place}.{name}"), flow, member, &new["properties"][name]);
        }
        let (promised, relied_on, breach) = match flow {
            Flow::Given => (new, old, "may now be absent"),
            Flow::Taken => (old, new, "is newly required"),
        };
        for name in items(&relied_on["required"]) {
            let place = format!("{place}.{}", name.as_str().unwrap());
            self.require(items(&promised["required"]).any(|it| it == name), &place, breach);
        }
    }
}

/// Past references, and past the null that an optional member may be.
fn resolved<'a>(document: &'a Value, schema: &'a Value) -> &'a Value {
    let referred = schema["$ref"].as_str().and_then(|pointer| document.pointer(&pointer[1..]));
    referred.or(schema["anyOf"].get(0)).map_or(schema, |inner| resolved(document, inner))
}

fn members(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

fn items(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().into_iter().flatten()
}
