//! The programs that build TypeScript and Python, at pinned versions, in a cache of the user's.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Output, Stdio};
use std::{env, io};

use sha2::{Digest, Sha256};

use crate::Error;
use crate::files::{unwritable, write};

/// Written last, so that an install that was cut short is done again.
const FINISHED: &str = "installed";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tools {
    /// componentize-js with jco, the TypeScript compiler, esbuild and Fluent.
    Typescript,
    /// componentize-py, pytest and Fluent.
    Python,
}

impl Tools {
    /// Other versions have another folder, so releases of Jarvis never disturb each other's tools.
    pub fn folder(self) -> Result<PathBuf, Error> {
        let set = |name| env::var_os(name).filter(|path| !path.is_empty()).map(PathBuf::from);
        let cache = set("XDG_CACHE_HOME").or_else(|| Some(env::home_dir()?.join(".cache")));
        let root = set("JARVIS_TOOLS").or_else(|| Some(cache?.join("jarvis/tools")));
        let root = root.and_then(|root| std::path::absolute(root).ok());
        let pins = Sha256::digest(self.pins().iter().map(|(_, text)| *text).collect::<String>());
        let name = format!("{self:?}-{}", hex::encode(&pins[..6])).to_lowercase();
        Ok(root.ok_or(Error::NoToolsFolder)?.join(name))
    }

    /// Fails if there is no Node or Python that could run them.
    pub fn are_installed(self) -> Result<bool, Error> {
        let folder = self.folder()?;
        let is_finished = folder.join(FINISHED).exists();
        if self == Self::Python && is_finished {
            // An upgrade of Python leaves an environment that no longer runs.
            let tool = output_of(Command::new(folder.join("bin/componentize-py")).arg("--version"));
            if tool.is_ok_and(|output| output.status.success()) {
                return Ok(true);
            }
        }
        self.check_runtime()?;
        Ok(self == Self::Typescript && is_finished)
    }

    /// Fetches them with npm or pip, neither of which runs any package's code meanwhile.
    pub fn install(self) -> Result<(), Error> {
        let folder = self.folder()?;
        fs::create_dir_all(&folder).map_err(unwritable(&folder))?;
        let lock = File::open(&folder).map_err(unwritable(&folder))?;
        // Some filesystems have no locks.
        lock.lock().ok();
        if self.are_installed()? {
            return Ok(());
        }
        fs::remove_file(folder.join(FINISHED)).ok();
        let run = |program: &Path, arguments: &str, hint| {
            let mut command = Command::new(program);
            let status = status_of(command.args(arguments.split(' ')).current_dir(&folder))?;
            if status.success() { Ok(()) } else { Err(Error::Install(hint)) }
        };
        let write_pins =
            || self.pins().iter().try_for_each(|(it, text)| write(&folder.join(it), text));
        match self {
            Self::Typescript => {
                write_pins()?;
                run(
                    "npm".as_ref(),
                    "ci --ignore-scripts --no-audit --no-fund --loglevel=error",
                    "",
                )?;
            }
            Self::Python => {
                let hint = " On Debian and Ubuntu, run `apt-get install python3-venv`.";
                run("python3".as_ref(), "-I -m venv --clear .", hint)?;
                write_pins()?;
                let pip = "-I -m pip install --quiet --disable-pip-version-check --no-user \
                           --only-binary=:all: --requirement requirements.txt";
                run(&folder.join("bin/python"), pip, "")?;
            }
        }
        write(&folder.join(FINISHED), "")
    }

    fn pins(self) -> &'static [(&'static str, &'static str)] {
        match self {
            Self::Typescript => &[
                ("package.json", include_str!("../tools/package.json")),
                ("package-lock.json", include_str!("../tools/package-lock.json")),
            ],
            Self::Python => &[("requirements.txt", include_str!("../tools/requirements.txt"))],
        }
    }

    fn check_runtime(self) -> Result<(), Error> {
        let (program, least, needed, source_url) = match self {
            Self::Typescript => ("node", [20, 19], "Node 20.19 or later", "https://nodejs.org"),
            Self::Python => ("python3", [3, 10], "Python 3.10 or later", "https://www.python.org"),
        };
        let found = match output_of(Command::new(program).arg("--version")) {
            Ok(output) => {
                let said = String::from_utf8_lossy(&output.stdout);
                let numbers =
                    said.split(|it: char| !it.is_ascii_digit()).flat_map(str::parse::<u32>);
                if numbers.ge(least) {
                    return Ok(());
                }
                format!("`{program} --version` says \"{}\"", said.trim())
            }
            Err(_) => format!("there is no `{program}` on the PATH"),
        };
        Err(Error::NoRuntime { needed, found, source_url })
    }
}

/// All that the command prints goes to standard error.
pub(crate) fn status_of(command: &mut Command) -> Result<ExitStatus, Error> {
    command.stdin(Stdio::null()).stdout(io::stderr()).status().map_err(|it| unstarted(command, it))
}

pub(crate) fn output_of(command: &mut Command) -> Result<Output, Error> {
    command.stdin(Stdio::null()).output().map_err(|cause| unstarted(command, cause))
}

fn unstarted(command: &Command, cause: io::Error) -> Error {
    Error::Start { program: command.get_program().display().to_string(), cause }
}
