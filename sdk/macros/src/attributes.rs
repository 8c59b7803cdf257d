//! Reading names, doc comments and options from the annotated item.

use syn::ext::IdentExt;
use syn::{Attribute, Expr, ExprLit, Ident, Lit, LitStr, Meta};

pub struct Options {
    pub name: String,
    pub description: String,
    pub ask: String,
    pub ask_message: String,
    pub default: bool,
}

impl Options {
    /// Reads `#[marker(...)]`, which may hold only the `allowed` keys.
    pub fn read(
        ident: &Ident,
        attributes: &[Attribute],
        marker: &str,
        allowed: &[&str],
    ) -> syn::Result<Self> {
        let mut options = Self {
            name: snake_case(&ident.unraw().to_string()),
            description: description(attributes),
            ask: String::new(),
            ask_message: String::new(),
            default: false,
        };
        for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident(marker)) {
            attribute.parse_nested_meta(|meta| {
                match allowed.iter().find(|key| meta.path.is_ident(key)) {
                    Some(&"name") => options.name = meta.value()?.parse::<LitStr>()?.value(),
                    Some(&"ask") => options.ask = meta.value()?.parse::<LitStr>()?.value(),
                    Some(&"ask_message") => {
                        options.ask_message = meta.value()?.parse::<LitStr>()?.value()
                    }
                    Some(&"default") => options.default = true,
                    _ => return Err(meta.error(format!("expected one of: {}", allowed.join(", ")))),
                }
                Ok(())
            })?;
        }
        Ok(options)
    }
}

/// The first paragraph of the doc comment, on one line. Later ones are for programmers.
fn description(attributes: &[Attribute]) -> String {
    let lines = attributes.iter().filter_map(|attribute| match &attribute.meta {
        Meta::NameValue(doc) if doc.path.is_ident("doc") => match &doc.value {
            Expr::Lit(ExprLit { lit: Lit::Str(line), .. }) => Some(line.value().trim().to_owned()),
            _ => None,
        },
        _ => None,
    });
    lines.take_while(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")
}

fn snake_case(name: &str) -> String {
    let letters: Vec<char> = name.chars().collect();
    let mut snake = String::new();
    for (index, letter) in letters.iter().enumerate() {
        let ends_word = index > 0 && !letters[index - 1].is_uppercase();
        let ends_acronym =
            index > 0 && letters.get(index + 1).is_some_and(|next| next.is_lowercase());
        if letter.is_uppercase() && (ends_word || ends_acronym) && !snake.ends_with('_') {
            snake.push('_');
        }
        snake.extend(letter.to_lowercase());
    }
    snake
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_become_snake_case() {
        let names = ["SayHello", "MuteTV", "HTTPStatus", "Top10Songs", "due_date"];
        let expected = ["say_hello", "mute_tv", "http_status", "top10_songs", "due_date"];
        assert_eq!(names.map(snake_case), expected);
    }
}
