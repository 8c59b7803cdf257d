//! Which import keeps a component from loading, and what its author can do about it.

use wasmtime::component::Component;

use crate::context::one_line;
use crate::error::Cause;

const OWN: &str = "jarvis:plugin/";

pub fn explain(component: &Component, error: &wasmtime::Error) -> Cause {
    // wasmtime has no type for this error. It names the import, and then the part that is at fault.
    let mut accounts = error.chain().map(ToString::to_string);
    let (first, second) = (accounts.next().unwrap_or_default(), accounts.next());
    let world = component.component_type();
    let mut names = world.imports(component.engine()).map(|(name, _)| name);
    let Some(import) = names.find(|name| first.contains(&format!("`{name}`"))) else {
        return Cause::Load(one_line(&first));
    };
    let part = second.as_deref().and_then(|account| account.split('`').nth(1));
    let part = part.filter(|_| import.starts_with(OWN)).map(|part| format!("`{part}` from "));
    let what = one_line(&format!("{}`{import}`", part.unwrap_or_default()));
    Cause::Load(format!("it imports {what}, {}", cure(import)))
}

fn cure(import: &str) -> &'static str {
    if import.starts_with(OWN) {
        "which this Jarvis lacks or defines otherwise. It may need a newer Jarvis. If not, build \
         it again with the WIT that `jarvis plugin build` puts in .jarvis/wit"
    } else if import.starts_with("wasi:http/") {
        "but a plugin reaches the web only through `jarvis:plugin/http`. Build it without WASI's \
         HTTP: give jco `--disable http fetch-event`, or start from `jarvis plugin new`"
    } else if import.starts_with("wasi:") {
        "but of WASI, Jarvis has only version 0.2 of cli, clocks, filesystem, io, random and \
         sockets. Build it for WASI 0.2, without that import"
    } else {
        "which is no part of Jarvis's WIT or of WASI. Take it out of the component's world, or \
         compose the component with one that exports it"
    }
}
