use std::io;
use std::path::PathBuf;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("Cargo could not be started ({0}). Install Rust from https://rustup.rs.")]
    NoCargo(io::Error),
    #[error(
        "Rust cannot compile to WebAssembly here. Run `rustup target add wasm32-unknown-unknown`, \
         or on Debian 12 `apt-get install rustc-web cargo-web rust-web-src`."
    )]
    NoWasmTarget,
    #[error("This program was not started by cargo, so it has no target folder to compile in.")]
    NotUnderCargo,
    #[error("{} has no Cargo.toml, so it is not a plugin written in Rust.", .0.display())]
    NoManifest(PathBuf),
    #[error("Cargo could not read the crate in {}: {cause}", folder.display())]
    Manifest { folder: PathBuf, cause: String },
    #[error("The crate in {} is not a member of the workspace. Add it to `members`.", .0.display())]
    NotAMember(PathBuf),
    #[error("{} needs `crate-type = [\"cdylib\"]` under `[lib]`.", .0.display())]
    NotALibrary(PathBuf),
    #[error("{needed} is needed to build this plugin, and {found}. Install it from {source_url}.")]
    NoRuntime { needed: &'static str, found: String, source_url: &'static str },
    #[error("This user has no cache folder for the build tools. Set JARVIS_TOOLS to a folder.")]
    NoToolsFolder,
    #[error("{program} could not be started: {cause}.")]
    Start { program: String, cause: io::Error },
    #[error("The build tools could not be installed. The messages above say why.{0}")]
    Install(&'static str),
    #[error("The WIT could not be read: {0}.")]
    Contract(String),
    #[error("The plugin did not compile. The messages above say why.")]
    Compile,
    #[error("The plugin's tests failed. The messages above say why.")]
    Tests,
    #[error("Cargo made no WebAssembly module from {}.", .0.display())]
    NoModule(PathBuf),
    #[error("{} could not be read: {cause}.", path.display())]
    Read { path: PathBuf, cause: io::Error },
    #[error("{} could not be written: {cause}.", path.display())]
    Write { path: PathBuf, cause: io::Error },
    #[error(
        "The compiled module could not be made into a component: {0}. A dependency that calls the \
         browser or the operating system cannot be used in a plugin."
    )]
    Component(String),
}
