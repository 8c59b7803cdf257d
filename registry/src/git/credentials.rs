//! Signing in to a git server, with what the user's own git would use.

use std::env;

use git2::{Config, Cred, CredentialType, Error, ErrorClass, ErrorCode, RemoteCallbacks};

const KEY_FILES: [&str; 3] = ["id_ed25519", "id_ecdsa", "id_rsa"];

/// libgit2 asks again for as long as it is given something, so each way is offered once.
#[derive(Default)]
pub struct Credentials {
    offered: usize,
    /// What to say if the way that was last offered turns out to be unusable.
    excuse: Option<String>,
    excuses: Vec<String>,
}

impl Credentials {
    pub fn callbacks(&mut self) -> RemoteCallbacks<'_> {
        let mut callbacks = RemoteCallbacks::new();
        callbacks.credentials(|url, user, allowed| self.next(url, user, allowed));
        callbacks
    }

    /// Whether the error is the fault of the last key alone. libgit2 goes on from a key that the
    /// server refuses, but hangs up at one that it cannot read.
    pub fn set_aside(&mut self, error: &Error) -> bool {
        let is_of_key = error.class() == ErrorClass::Ssh && error.message().contains("authenticat");
        let Some(excuse) = self.excuse.take().filter(|_| is_of_key) else { return false };
        log::debug!("{excuse}: {error}");
        self.excuses.push(excuse);
        true
    }

    fn next(
        &mut self,
        url: &str,
        user: Option<&str>,
        kinds: CredentialType,
    ) -> Result<Cred, Error> {
        let name = user.unwrap_or("git");
        if kinds.contains(CredentialType::USERNAME) {
            return Cred::username(name);
        }
        let (class, ways) = if kinds.contains(CredentialType::SSH_KEY) {
            (ErrorClass::Ssh, ssh_keys(name))
        } else {
            let stored =
                Config::open_default().and_then(|it| Cred::credential_helper(&it, url, user));
            (ErrorClass::Http, Vec::from_iter(stored.map(|password| (password, None))))
        };
        let (way, excuse) = ways.into_iter().nth(self.offered).unzip();
        self.offered += 1;
        self.excuse = excuse.flatten();
        way.ok_or_else(|| {
            let causes = [&["access was denied".to_owned()], &self.excuses[..]].concat();
            Error::new(ErrorCode::Auth, class, causes.join("; "))
        })
    }
}

fn ssh_keys(user: &str) -> Vec<(Cred, Option<String>)> {
    let agent = env::var_os("SSH_AUTH_SOCK").and_then(|_| {
        let excuse = "ssh-agent failed, or has more keys than the server will try".to_owned();
        Some((Cred::ssh_key_from_agent(user).ok()?, Some(excuse)))
    });
    let files = KEY_FILES.into_iter().filter_map(|name| {
        let path = Some(env::home_dir()?.join(".ssh").join(name)).filter(|path| path.is_file())?;
        let excuse = format!("~/.ssh/{name} has a passphrase, or cannot be read");
        Some((Cred::ssh_key(user, None, &path, None).ok()?, Some(excuse)))
    });
    agent.into_iter().chain(files).collect()
}
