//! What can be learnt about `plugin.wasm` without compiling it.

use semver::{Op, Version, VersionReq};
use wasmparser::{Chunk, Parser, Payload};

use crate::{HOST_VERSION, WIT_VERSION};

pub fn check_header(bytes: &[u8]) -> Result<(), &'static str> {
    if Parser::is_component(bytes) {
        Ok(())
    } else if Parser::is_core_wasm(bytes) {
        Err("this is a core module and not a component; build it with `jarvis plugin build`")
    } else {
        Err("this is not a WebAssembly component; build it with `jarvis plugin build`")
    }
}

/// The newest version of `jarvis:plugin` among the component's own imports and exports.
pub fn wit_version(mut bytes: &[u8]) -> wasmparser::Result<Option<Version>> {
    let mut parser = Parser::new(0);
    let mut names = Vec::new();
    while let Chunk::Parsed { consumed, payload } = parser.parse(bytes, true)? {
        bytes = &bytes[consumed..];
        match payload {
            Payload::ComponentImportSection(imports) => {
                for import in imports {
                    names.push(import?.name);
                }
            }
            Payload::ComponentExportSection(exports) => {
                for export in exports {
                    names.push(export?.name);
                }
            }
            Payload::ModuleSection { unchecked_range: nested, .. }
            | Payload::ComponentSection { unchecked_range: nested, .. } => {
                bytes = bytes.get(nested.len()..).unwrap_or_default();
            }
            Payload::End(_) => break,
            _ => {}
        }
    }
    let versions = names.iter().filter_map(|name| {
        let (_, version) = name.name.strip_prefix("jarvis:plugin/")?.split_once('@')?;
        format!("{version}{}", name.version_suffix.unwrap_or_default()).parse().ok()
    });
    Ok(versions.max())
}

/// Whether it was built for a version of the interface that has the `unlock` permission.
pub fn knows_unlock(component: &[u8]) -> bool {
    wit_version(component).ok().flatten().is_none_or(|wit| wit >= Version::new(1, 1, 0))
}

/// Why this host cannot run such a package, as the rest of a sentence that starts with its name.
pub fn incompatibility(jarvis: Option<&VersionReq>, wit: Option<&Version>) -> Option<String> {
    if let Some(wanted) = jarvis.map(as_minimum).filter(|wanted| !wanted.matches(&HOST_VERSION)) {
        return Some(format!("needs Jarvis {wanted}, and this is {HOST_VERSION}"));
    }
    let wit = wit.filter(|&wit| wit.major != WIT_VERSION.major || *wit > WIT_VERSION)?;
    Some(format!("was built for plugin interface {wit}, and this Jarvis has {WIT_VERSION}"))
}

/// Cargo takes `0.1` to exclude 0.2, but a package keeps working in every later Jarvis.
fn as_minimum(wanted: &VersionReq) -> VersionReq {
    let mut wanted = wanted.clone();
    let bare = wanted.comparators.iter_mut().filter(|comparator| comparator.op == Op::Caret);
    bare.for_each(|comparator| comparator.op = Op::GreaterEq);
    wanted
}
