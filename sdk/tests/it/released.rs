//! The plugins that each release froze still compile, and their own tests pass.
// They may never be edited, whatever later lints think of them.
#![allow(warnings, clippy::all)]

macro_rules! frozen {
    ($($name:ident: $path:literal,)*) => {$(
        #[path = $path]
        mod $name;
    )*};
}

frozen! {
    v0_1_0_agent: "../../../tests/compatibility/0.1.0/source/witness-agent/src/lib.rs",
    v0_1_0_command: "../../../tests/compatibility/0.1.0/source/witness-command/src/lib.rs",
    v0_1_0_manager: "../../../tests/compatibility/0.1.0/source/witness-manager/src/lib.rs",
    v0_1_0_protocol: "../../../tests/compatibility/0.1.0/source/witness-protocol/src/lib.rs",
}
