//! The values that a package gives for its parameters.

use jarvis_types::{KnownValue, PluginError};
use wasmparser::{Parser, Payload};

use crate::Served;
use crate::bindings::{Answer, values};
use crate::instance::HostState;
use crate::limits::{NAME_BYTES, NAMES_OF_A_VALUE, check_count, check_size};

capability!(values "values" |_| None);

pub(crate) const IMPORT_PREFIX: &str = "jarvis:plugin/values@";

pub trait Values: Send + Sync {
    /// With no entries, removes the list.
    fn replace(&self, list: &str, entries: &[KnownValue]) -> Served<()>;
}

/// Whether a component imports this interface, found without compiling it.
pub fn is_imported_by(component: &[u8]) -> bool {
    Parser::new(0).parse_all(component).map_while(Result::ok).any(|payload| {
        let Payload::ComponentImportSection(imports) = payload else { return false };
        let mut imports = imports.into_iter().map_while(Result::ok);
        imports.any(|import| import.name.name.starts_with(IMPORT_PREFIX))
    })
}

impl values::Host for HostState {
    fn replace(&mut self, list: String, entries: Vec<values::Entry>) -> Answer<()> {
        check_size("A list's name", list.len(), NAME_BYTES)?;
        if list.trim().is_empty() {
            return Err(PluginError::invalid("A list of values needs a name.").into());
        }
        let known = entries.into_iter().zip(1..).map(|(entry, number)| {
            self.known(entry).map_err(|PluginError { code, message }| PluginError {
                code,
                message: format!("{message} See entry {number} of the list."),
            })
        });
        let known = known.collect::<Served<Vec<_>>>()?;
        Ok(self.context.services.get::<dyn Values>()?.replace(&list, &known)?)
    }
}

impl HostState {
    fn known(&self, values::Entry { value, names, .. }: values::Entry) -> Served<KnownValue> {
        if value.trim().is_empty() {
            return Err(PluginError::invalid("A value may not be blank."));
        }
        check_count("names for one value", names.len(), NAMES_OF_A_VALUE)?;
        let text = |text: &String| {
            check_size("A value or a name", text.len(), NAME_BYTES)?;
            Ok(self.context.sensitive.hide(text))
        };
        let names = names.iter().filter(|name| !name.trim().is_empty()).map(text);
        Ok(KnownValue { value: text(&value)?, names: names.collect::<Served<_>>()? })
    }
}
