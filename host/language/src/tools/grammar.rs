//! A GBNF grammar that allows only calls to the offered tools, in a family's format.
//!
//! Spacing is left free within bounds: the closer the grammar is to what the model would write
//! anyway, the fewer tokens have to be sampled again.

use std::fmt::Write;

use serde_json::Value;

use super::schema::{Field, Shape};
use super::{MAX_CALLS, Toolbox};
use crate::Family;

/// Longer limits on a list are left to the check afterwards; llama.cpp unrolls repetitions.
const LONGEST_COUNTED_LIST: u64 = 64;

const JSON: &str = r#"ws ::= [ \n]{0,12}
comma ::= "," ws
text ::= "\"" ([^"\\\x00-\x1F] | "\\" (["\\/bfnrt] | "u" [0-9a-fA-F]{4}))* "\""
natural ::= "0" | [1-9] [0-9]{0,14}
fraction ::= "." [0-9]{1,9}
member ::= text ":" ws any
any ::= text | "-"? natural fraction? | "true" | "false" | "null" | "[" ws (any (comma any)* ws)? "]" | "{" ws (member (comma member)* ws)? "}"
"#;

impl Toolbox {
    /// Declining is not part of it: that is any answer whose first word the grammar rejects.
    pub fn grammar(&self, family: Family) -> String {
        let mut rules = Rules { text: JSON.to_owned(), count: 0 };
        let key = json_literal(&family.arguments_key().into());
        let mut as_json = Vec::new();
        let mut as_markers = Vec::new();
        for (name, shape) in &self.shapes {
            let (name, arguments) = (literal(name), rules.of(shape));
            as_json.push(format!(r#"{name} "\"" comma {key} ":" ws {arguments}"#));
            as_markers
                .push(format!(r#"{name} ("[CALL_ID]" [a-zA-Z0-9]{{9}})? "[ARGS]" {arguments}"#));
        }
        let named = as_json.join(" | ");
        let call = rules.add(&format!(r#""{{" ws "\"name\":" ws "\"" ({named}) ws "}}""#));
        let more = format!("{{0,{}}}", MAX_CALLS - 1);
        let array = format!(r#""[" ws {call} (comma {call}){more} ws "]""#);
        let root = match family {
            Family::Hermes => {
                let tagged = rules.add(&format!(r#""<tool_call>" ws {call} ws "</tool_call>""#));
                format!("{tagged} (ws {tagged}){more}")
            }
            Family::Mistral => {
                let marked = rules.add(&format!(r#""[TOOL_CALLS]" ({})"#, as_markers.join(" | ")));
                format!(r#""[TOOL_CALLS]" ws {array} | {marked} {marked}{more}"#)
            }
            Family::Llama3 | Family::Gemma | Family::Generic => {
                let calls = rules.add(&format!("{call} ([;,]? ws {call}){more} | {array}"));
                format!(r#""<|python_tag|>"? {calls} | "```" "json"? ws {calls} ws "```""#)
            }
        };
        format!("{}root ::= ws ({root})\n", rules.text)
    }
}

struct Rules {
    text: String,
    count: usize,
}

impl Rules {
    /// Returns the new rule's name.
    fn add(&mut self, body: &str) -> String {
        self.count += 1;
        let name = format!("rule{}", self.count);
        let _ = writeln!(self.text, "{name} ::= {body}");
        name
    }

    fn of(&mut self, shape: &Shape) -> String {
        let body = match shape {
            Shape::Any => return "any".to_owned(),
            Shape::Text => return "text".to_owned(),
            // The range is left to the check, which refuses; here it would bend the number.
            Shape::Number { whole: true, .. } => r#""-"? natural"#.to_owned(),
            Shape::Number { whole: false, .. } => r#""-"? natural fraction?"#.to_owned(),
            Shape::Among(values) => values.iter().map(json_literal).collect::<Vec<_>>().join(" | "),
            Shape::Either(shapes) => {
                shapes.iter().map(|shape| self.of(shape)).collect::<Vec<_>>().join(" | ")
            }
            Shape::List { item, fewest, most } => {
                format!(r#""[" ws {} "]""#, separated(&self.of(item), *fewest, *most))
            }
            Shape::Record(fields) => format!(r#""{{" ws {} "}}""#, self.members(fields)),
        };
        self.add(&body)
    }

    /// The required members come first. The others follow in any order, so that writing one does
    /// not rule out another.
    fn members(&mut self, fields: &[Field]) -> String {
        let (mut required, mut optional) = (Vec::new(), Vec::new());
        for field in fields {
            let key = json_literal(&field.name.as_str().into());
            let member = format!(r#"{key} ":" ws {}"#, self.of(&field.shape));
            if field.required { required.push(member) } else { optional.push(member) }
        }
        let (required, most) = (required.join(" comma "), optional.len() as u64);
        match (required.is_empty(), optional.is_empty()) {
            (true, true) => String::new(),
            (false, true) => format!("{required} ws"),
            (true, false) => separated(&self.add(&optional.join(" | ")), 0, most),
            (false, false) => {
                let member = self.add(&optional.join(" | "));
                format!("{required} (comma {member}){} ws", repeats(0, most))
            }
        }
    }
}

fn separated(item: &str, fewest: u64, most: u64) -> String {
    let items = match most {
        0 => return String::new(),
        1 => format!("{item} ws"),
        _ => format!("{item} (comma {item}){} ws", repeats(fewest.saturating_sub(1), most - 1)),
    };
    if fewest == 0 { format!("({items})?") } else { items }
}

fn repeats(fewest: u64, most: u64) -> String {
    if most > LONGEST_COUNTED_LIST {
        format!("{{{fewest},}}")
    } else {
        format!("{{{fewest},{most}}}")
    }
}

fn json_literal(value: &Value) -> String {
    literal(&value.to_string())
}

/// `text` has no control characters: it is a tool's name or serialised JSON.
fn literal(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}
