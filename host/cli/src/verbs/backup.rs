//! `jarvis backup` and `jarvis restore`.

use std::path::PathBuf;

use crate::app::App;
use crate::failure::{Exit, Failure};
use crate::{input, output};

#[derive(clap::Args)]
pub struct BackupArgs {
    /// The file to write. Its passphrase is read from standard input
    file: PathBuf,
    /// Overwrite the file if it exists
    #[arg(long)]
    replace: bool,
}

#[derive(clap::Args)]
pub struct RestoreArgs {
    /// The backup. Its passphrase is read from standard input
    file: PathBuf,
    /// Restore over a home that is in use; its files are moved aside, not deleted
    #[arg(long)]
    replace: bool,
}

pub fn back_up(BackupArgs { file, replace }: BackupArgs, app: &App) -> Result<(), Failure> {
    if file.exists() && !replace {
        let message = format!("{} exists. Choose another name, or add --replace.", file.display());
        return Err(Failure::new(Exit::Refused, message));
    }
    app.unlocked_assistant()?.settings.back_up(&file, &input::passphrase("the backup", true)?)?;
    output::note(format_args!(
        "Backed up to {}. Without its passphrase it cannot be opened.",
        file.display()
    ));
    Ok(())
}

pub fn restore(RestoreArgs { file, replace }: RestoreArgs, app: &App) -> Result<(), Failure> {
    if !file.is_file() {
        return Err(Failure::new(Exit::NotFound, format!("There is no file {}.", file.display())));
    }
    if app.paths.is_host_running() {
        return Err(Failure::new(Exit::Refused, "Jarvis is running in this home. Close it first."));
    }
    if app.paths.is_in_use() && !replace {
        let message = format!(
            "{} is already a home. Add --replace to move its files aside.",
            app.paths.home.display()
        );
        return Err(Failure::new(Exit::Refused, message));
    }
    let aside =
        jarvis_assistant::restore(&app.paths, &file, &input::passphrase("the backup", false)?)?;
    output::note(format_args!("Restored {}.", app.paths.home.display()));
    if let Some(folder) = aside {
        output::note(format_args!("What was there is in {}.", folder.display()));
    }
    Ok(())
}
