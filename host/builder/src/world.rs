//! The world of a plugin whose toolchain imports all that a world has, used or not.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Serialize;
use wit_component::WitPrinter;
use wit_parser::{Resolve, WorldItem};

use crate::Error;

#[derive(Debug, Serialize)]
pub struct World {
    /// The contract without the functions that the plugin may not call, and the world `app`.
    #[serde(skip)]
    pub wit: String,
    version: String,
    imports: Vec<String>,
    /// The manifest line that each interface needs for its first function, where that is missing.
    pub lacking: BTreeMap<String, &'static str>,
}

impl World {
    /// `lacks` gives the manifest line, if any, that an interface's function needs and is missing.
    pub fn new(
        contract: &Path,
        exports: &[&str],
        lacks: impl Fn(&str, &str) -> Option<&'static str>,
    ) -> Result<Self, Error> {
        let unreadable = |error| Error::Contract(format!("{error:#}"));
        let mut resolve = Resolve::default();
        let (package, _) = resolve.push_dir(contract).map_err(unreadable)?;
        let offered = resolve.select_world(&[package], Some("capabilities")).map_err(unreadable)?;

        let (mut imports, mut lacking) = (Vec::new(), BTreeMap::new());
        for item in resolve.worlds[offered].imports.values() {
            let WorldItem::Interface { id, .. } = item else { continue };
            let interface = &mut resolve.interfaces[*id];
            let name = interface.name.clone().unwrap_or_default();
            if let Some(line) = interface.functions.keys().next().and_then(|it| lacks(&name, it)) {
                lacking.insert(name.clone(), line);
            }
            interface.functions.retain(|function, _| lacks(&name, function).is_none());
            if !interface.functions.is_empty() {
                imports.push(name);
            }
        }

        let mut printer = WitPrinter::default();
        printer.emit_docs(false).print(&resolve, package, &[]).map_err(unreadable)?;
        let imported: String = imports.iter().map(|name| format!("  import {name};\n")).collect();
        let exported: String = exports.iter().map(|name| format!("  export {name};\n")).collect();
        let wit = format!("{}\nworld app {{\n{imported}{exported}}}\n", printer.output);
        let version = resolve.packages[package].name.version.as_ref();
        Ok(Self {
            wit,
            version: version.map(ToString::to_string).unwrap_or_default(),
            imports,
            lacking,
        })
    }
}
