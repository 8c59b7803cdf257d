//! The messages of one language.

use std::fmt;

use fluent_bundle::concurrent::FluentBundle;
use fluent_bundle::resolver::errors::{ReferenceKind, ResolverError};
use fluent_bundle::{FluentArgs, FluentError, FluentResource, FluentValue, builtins};
use serde_json::{Map, Value};
use unic_langid::LanguageIdentifier;

use crate::entries::{self, Flaw};
use crate::values::MOST_TEXT_BYTES;
use crate::{check, values};

pub struct File(FluentBundle<FluentResource>);

impl File {
    pub fn parse(language: &str, text: &str) -> Result<Self, Flaw> {
        let language: LanguageIdentifier = language.parse().map_err(|_| {
            (1, "name the file for its language, as in `en.ftl` or `pt-BR.ftl`".to_owned())
        })?;
        let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n");
        check::entries(&entries::read(&text)?)?;

        let resource = FluentResource::try_new(text).map_err(|(_, all)| (1, all[0].to_string()))?;
        let mut bundle = FluentBundle::new_concurrent(vec![language]);
        bundle.set_use_isolating(false);
        bundle.add_resource_overriding(resource);
        bundle.add_function("NUMBER", number).map_err(|error| (1, error.to_string()))?;
        Ok(Self(bundle))
    }

    /// `None` if the file has no such message. A failure completes "The message …".
    pub fn format(&self, id: &str, values: &Map<String, Value>) -> Option<Result<String, String>> {
        let pattern = self.0.get_message(id)?.value()?;
        Some(values::read(values).and_then(|values| {
            let (mut text, mut errors) = (Bounded::default(), Vec::new());
            let written = self.0.write_pattern(&mut text, pattern, Some(&values), &mut errors);
            match errors.first() {
                Some(error) => Err(explain(error)),
                None if written.is_err() => {
                    Err(format!("comes to more than {} KiB", MOST_TEXT_BYTES >> 10))
                }
                None => Ok(text.0),
            }
        }))
    }
}

/// Fluent's own would say "NUMBER()" in place of text.
fn number<'a>(positional: &[FluentValue<'a>], named: &FluentArgs) -> FluentValue<'a> {
    match positional {
        [text @ FluentValue::String(_)] => text.clone(),
        _ => builtins::NUMBER(positional, named),
    }
}

fn explain(error: &FluentError) -> String {
    match error {
        FluentError::ResolverError(ResolverError::Reference(ReferenceKind::Variable { id })) => {
            format!("needs the value \"{id}\"")
        }
        FluentError::ResolverError(ResolverError::Cyclic) => "refers to itself".to_owned(),
        FluentError::ResolverError(ResolverError::TooManyPlaceables) => {
            "fills in more than 100 places".to_owned()
        }
        other => format!("cannot be worded ({other})"),
    }
}

#[derive(Default)]
struct Bounded(String);

impl fmt::Write for Bounded {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if self.0.len() + text.len() > MOST_TEXT_BYTES {
            return Err(fmt::Error);
        }
        self.0.push_str(text);
        Ok(())
    }
}
