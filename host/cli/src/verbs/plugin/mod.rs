//! `jarvis plugin`: the tools of a plugin's author.

mod build;
mod dev;
mod dialogues;
mod files;
mod kit;
mod language;
mod logs;
mod new;
mod record;
mod scratch;
mod spoken;
mod test;
mod tools;

use std::path::PathBuf;

use self::build::Project;
pub use self::record::refuse_stale_build;
use crate::app::App;
use crate::failure::Failure;

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Start a plugin in a new folder
    New(new::Args),
    /// Compile a plugin, and write its plugin.wasm and commands.json
    Build(Folder),
    /// Run a plugin's tests and dialogues, and measure how well its examples teach it
    Test {
        #[command(flatten)]
        folder: Folder,
        #[command(flatten)]
        args: test::Args,
    },
    /// Build and install a plugin again whenever one of its files is saved
    Dev {
        #[command(flatten)]
        folder: Folder,
        /// Accept the permissions that it asks for, now and after each change
        #[arg(short, long)]
        yes: bool,
    },
    /// Show what a plugin has logged, and why it failed
    Logs(logs::Args),
    /// Fetch the tools that build TypeScript or Python now, and not at the first build
    Tools(tools::Args),
}

#[derive(clap::Args)]
struct Folder {
    /// The folder with its plugin.toml
    #[arg(default_value = ".")]
    dir: PathBuf,
}

pub fn run(args: Args, app: &App) -> Result<(), Failure> {
    match args.action {
        Action::New(args) => new::run(&args, app),
        Action::Build(folder) => build::run(&Project::open(&folder.dir)?, app),
        Action::Test { folder, args } => test::run(&Project::open(&folder.dir)?, &args, app),
        Action::Dev { folder, yes } => dev::run(&Project::open(&folder.dir)?, yes, app),
        Action::Logs(args) => logs::run(args, app),
        Action::Tools(args) => tools::run(&args, app),
    }
}
