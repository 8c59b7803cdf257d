//! How large a component becomes once everything in it is instantiated.
//!
//! A small file can instantiate its parts thousands of times over. Neither the compiler's memory
//! nor that of an instance's globals and imports is seen by wasmtime's limiter, so this is judged
//! beforehand.

use wasmparser::{
    BinaryReaderError, ComponentAlias, ComponentExternalKind, ComponentInstance,
    ComponentOuterAliasKind, ComponentTypeRef, Instance, Parser, Payload,
};

/// Roughly what the host spends on each byte of a section, every time that it is instantiated.
const MODULE_SECTION_COST: u64 = 16;
const COMPONENT_SECTION_COST: u64 = 64;

#[derive(Debug, thiserror::Error)]
pub enum Unjudged {
    #[error("{}", .0.message())]
    Malformed(#[from] BinaryReaderError),
    /// No toolchain does this, and it would hide what is instantiated.
    #[error("it imports, exports or aliases a module or component")]
    Indirect,
}

/// A module or component that is being read.
#[derive(Default)]
struct Part {
    is_module: bool,
    bytes: u64,
    modules: Vec<u64>,
    components: Vec<u64>,
}

pub fn estimated_bytes(wasm: &[u8]) -> Result<u64, Unjudged> {
    let (mut part, mut outer) = (Part::default(), Vec::new());
    for payload in Parser::new(0).parse_all(wasm) {
        match payload? {
            Payload::ModuleSection { .. } => {
                outer.push(part);
                part = Part { is_module: true, ..Part::default() };
            }
            Payload::ComponentSection { .. } => outer.push(std::mem::take(&mut part)),
            Payload::End(_) => {
                let Some(parent) = outer.pop() else { break };
                let inner = std::mem::replace(&mut part, parent);
                let list = if inner.is_module { &mut part.modules } else { &mut part.components };
                list.push(inner.bytes);
            }
            section => part.read(section)?,
        }
    }
    Ok(part.bytes)
}

impl Part {
    fn read(&mut self, section: Payload<'_>) -> Result<(), Unjudged> {
        let cost = match section {
            // Code is compiled once, however many instances share it.
            Payload::CodeSectionStart { .. } | Payload::CustomSection(_) => 0,
            Payload::DataSection(_) => 1,
            _ if self.is_module => MODULE_SECTION_COST,
            _ => COMPONENT_SECTION_COST,
        };
        self.add(section.as_section().map(|(_, range)| range.len() as u64 * cost));
        match section {
            Payload::InstanceSection(instances) => {
                for instance in instances {
                    if let Instance::Instantiate { module_index, .. } = instance? {
                        self.add(self.modules.get(module_index as usize).copied());
                    }
                }
            }
            Payload::ComponentInstanceSection(instances) => {
                for instance in instances {
                    if let ComponentInstance::Instantiate { component_index, .. } = instance? {
                        self.add(self.components.get(component_index as usize).copied());
                    }
                }
            }
            section if is_indirect(&section)? => return Err(Unjudged::Indirect),
            _ => {}
        }
        Ok(())
    }

    fn add(&mut self, bytes: Option<u64>) {
        self.bytes = self.bytes.saturating_add(bytes.unwrap_or(0));
    }
}

fn is_indirect(section: &Payload<'_>) -> Result<bool, BinaryReaderError> {
    use {ComponentExternalKind as Kind, ComponentOuterAliasKind as Outer};
    let is_part = |kind| matches!(kind, Kind::Module | Kind::Component);
    match section {
        Payload::ComponentImportSection(imports) => any(imports.clone(), |import| {
            matches!(import.ty, ComponentTypeRef::Module(_) | ComponentTypeRef::Component(_))
        }),
        Payload::ComponentExportSection(exports) => any(exports.clone(), |e| is_part(e.kind)),
        Payload::ComponentAliasSection(aliases) => any(aliases.clone(), |alias| match alias {
            ComponentAlias::InstanceExport { kind, .. } => is_part(kind),
            ComponentAlias::Outer { kind, .. } => {
                matches!(kind, Outer::CoreModule | Outer::Component)
            }
            ComponentAlias::CoreInstanceExport { .. } => false,
        }),
        _ => Ok(false),
    }
}

fn any<T, E>(
    items: impl IntoIterator<Item = Result<T, E>>,
    test: impl Fn(T) -> bool,
) -> Result<bool, E> {
    items.into_iter().try_fold(false, |found, item| Ok(found || test(item?)))
}
