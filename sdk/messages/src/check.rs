//! Refusing what could never be worded, and what would make Fluent's resolver panic or run away.

use std::collections::BTreeSet;

use fluent_syntax::ast::{
    CallArguments, Entry, Expression, Identifier, InlineExpression, Pattern, PatternElement,
};

use crate::entries::Flaw;

/// Plural rules count the decimals in 64 bits.
const MOST_DIGITS: usize = 15;

type Checked = Result<(), String>;

pub fn entries(entries: &[(usize, Entry<&str>)]) -> Result<(), Flaw> {
    // Messages, terms and functions share one table of ids.
    let mut ids = BTreeSet::from(["NUMBER"]);
    let mut patterns = Vec::new();
    for (line, entry) in entries {
        let (mark, id, value, attributes) = match entry {
            Entry::Message(it) => ("", it.id.name, it.value.as_ref(), &it.attributes),
            Entry::Term(it) => ("-", it.id.name, Some(&it.value), &it.attributes),
            _ => continue,
        };
        if !ids.insert(id) {
            return Err((*line, format!("the id `{id}` is taken already; rename or remove one")));
        }
        patterns.extend(value.map(|value| (*line, name(mark, id, None), value)));
        patterns
            .extend(attributes.iter().map(|it| (*line, name(mark, id, Some(&it.id)), &it.value)));
    }
    let names = Names(patterns.iter().map(|(_, name, _)| name.as_str()).collect());
    patterns.iter().try_for_each(|(line, _, it)| names.pattern(it).map_err(|cause| (*line, cause)))
}

fn name(mark: &str, id: &str, attribute: Option<&Identifier<&str>>) -> String {
    match attribute {
        Some(attribute) => format!("{mark}{id}.{}", attribute.name),
        None => format!("{mark}{id}"),
    }
}

/// All that a file defines, as a reference writes it.
struct Names<'a>(BTreeSet<&'a str>);

impl Names<'_> {
    fn pattern(&self, pattern: &Pattern<&str>) -> Checked {
        pattern.elements.iter().try_for_each(|element| match element {
            PatternElement::TextElement { .. } => Ok(()),
            PatternElement::Placeable { expression } => self.expression(expression),
        })
    }

    fn expression(&self, expression: &Expression<&str>) -> Checked {
        match expression {
            Expression::Inline(inline) => self.inline(inline),
            Expression::Select { selector, .. } if is_literal(selector) => {
                Err("choose a variant by a value, as in `{ $count ->`".to_owned())
            }
            Expression::Select { selector, variants } => {
                self.inline(selector)?;
                variants.iter().try_for_each(|variant| self.pattern(&variant.value))
            }
        }
    }

    fn inline(&self, inline: &InlineExpression<&str>) -> Checked {
        use InlineExpression::*;
        match inline {
            StringLiteral { .. } | NumberLiteral { .. } | VariableReference { .. } => Ok(()),
            MessageReference { id, attribute } => self.has(&name("", id.name, attribute.as_ref())),
            TermReference { id, attribute, arguments } => {
                self.has(&name("-", id.name, attribute.as_ref()))?;
                match arguments {
                    Some(arguments) if arguments.positional.is_empty() => options(arguments),
                    Some(_) => {
                        Err("name a term's arguments, as in `(case: \"dative\")`".to_owned())
                    }
                    None => Ok(()),
                }
            }
            FunctionReference { id, arguments } => match (id.name, &arguments.positional[..]) {
                ("NUMBER", [VariableReference { .. }]) => options(arguments),
                _ => {
                    Err("the only function is `NUMBER`, of one value: `NUMBER($count)`".to_owned())
                }
            },
            Placeable { .. } => Err("write one pair of braces, as in `{ $name }`".to_owned()),
        }
    }

    fn has(&self, name: &str) -> Checked {
        match self.0.contains(name) {
            true => Ok(()),
            false => {
                Err(format!("this file has no `{name}`; a value is written with `$` before it"))
            }
        }
    }
}

fn options(arguments: &CallArguments<&str>) -> Checked {
    arguments.named.iter().try_for_each(|option| {
        let name = option.name.name;
        let is_too_long = |number: &str| {
            let counts_digits = name.ends_with("Digits");
            number.len() > MOST_DIGITS
                || counts_digits && !number.parse().is_ok_and(|count: usize| count <= MOST_DIGITS)
        };
        match &option.value {
            InlineExpression::NumberLiteral { value } if is_too_long(value) => {
                Err(format!("`{name}` may come to {MOST_DIGITS} digits at most"))
            }
            value if is_literal(value) => Ok(()),
            _ => Err(format!("`{name}` takes a number, or text in quotes")),
        }
    })
}

fn is_literal(inline: &InlineExpression<&str>) -> bool {
    matches!(
        inline,
        InlineExpression::StringLiteral { .. } | InlineExpression::NumberLiteral { .. }
    )
}
