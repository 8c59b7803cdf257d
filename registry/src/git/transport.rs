//! Fetching and pushing, and saying why either failed.

use std::sync::Once;

use git2::{
    AutotagOption, ErrorClass, ErrorCode, FetchOptions, ProxyOptions, PushOptions, Remote,
    RemoteRedirect, Repository,
};
use jarvis_network::Reach;

use super::credentials::Credentials;
use crate::{Error, Result};

const CONNECT_TIMEOUT_MS: i32 = 5_000;
const SILENCE_TIMEOUT_MS: i32 = 60_000;

const FETCH: &str = "fetch";
const PUSH: &str = "push to";
const PULL_REQUEST: &str =
    "Without the right to push, give a clone as `--registry` and send a pull request.";

/// How far a fetch has come.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Serialize)]
pub struct Progress {
    pub objects: usize,
    pub total_objects: usize,
    pub bytes: usize,
}

/// Returns what was transferred, and the branch that the remote's `HEAD` names.
pub fn fetch(
    repo: &Repository,
    url: &str,
    reach: Reach,
    refspecs: &[String],
    report: &mut dyn FnMut(Progress),
) -> Result<(Progress, Option<String>)> {
    let progress = |stats: git2::Progress| Progress {
        objects: stats.received_objects(),
        total_objects: stats.total_objects(),
        bytes: stats.received_bytes(),
    };
    let mut remote = remote(repo, url, reach, FETCH)?;
    connect(FETCH, url, |credentials| {
        let mut callbacks = credentials.callbacks();
        callbacks.transfer_progress(|stats| {
            report(progress(stats));
            true
        });
        let mut options = FetchOptions::new();
        options.remote_callbacks(callbacks).proxy_options(proxy(reach));
        if reach.is_limited() {
            options.follow_redirects(RemoteRedirect::None);
        }
        options.download_tags(AutotagOption::None).update_fetchhead(false);
        remote.fetch(refspecs, Some(&mut options), None)
    })?;
    let branch = remote.default_branch().ok();
    Ok((progress(remote.stats()), branch.map(|name| String::from_utf8_lossy(&name).into_owned())))
}

pub fn push(repo: &Repository, url: &str, reach: Reach, refspec: &str) -> Result<()> {
    let mut remote = remote(repo, url, reach, PUSH)?;
    let mut refusal = None;
    connect(PUSH, url, |credentials| {
        let mut callbacks = credentials.callbacks();
        callbacks.push_update_reference(|_, status| {
            refusal = status.map(str::to_owned);
            Ok(())
        });
        let mut options = PushOptions::new();
        options.remote_callbacks(callbacks).proxy_options(proxy(reach));
        if reach.is_limited() {
            options.follow_redirects(RemoteRedirect::None);
        }
        remote.push(&[refspec], Some(&mut options))
    })?;
    refusal.map_or(Ok(()), |cause| {
        Err(Error::Remote { action: PUSH, url: url.to_owned(), cause, cure: PULL_REQUEST })
    })
}

/// Runs a transfer, again from the next key whenever one breaks the connection.
fn connect(
    action: &'static str,
    url: &str,
    mut transfer: impl FnMut(&mut Credentials) -> Result<(), git2::Error>,
) -> Result<()> {
    static TIMEOUTS: Once = Once::new();
    // SAFETY: these set integers that libgit2 reads only when it connects, and every connection
    // is made after this `Once` has finished.
    TIMEOUTS.call_once(|| unsafe {
        git2::opts::set_server_connect_timeout_in_milliseconds(CONNECT_TIMEOUT_MS).ok();
        git2::opts::set_server_timeout_in_milliseconds(SILENCE_TIMEOUT_MS).ok();
    });
    let mut credentials = Credentials::default();
    loop {
        match transfer(&mut credentials) {
            Err(error) if credentials.set_aside(&error) => {}
            outcome => return outcome.map_err(failed(action, url)),
        }
    }
}

/// Its addresses are checked as git's configuration has rewritten them.
fn remote<'a>(
    repo: &'a Repository,
    url: &str,
    reach: Reach,
    action: &'static str,
) -> Result<Remote<'a>> {
    let remote = repo.remote_anonymous(url).map_err(failed(action, url))?;
    let addresses = [Some(remote.url_bytes()), remote.pushurl_bytes()];
    for address in addresses.into_iter().flatten().filter(|_| reach.is_limited()) {
        if let Some(host) = host_of(&String::from_utf8_lossy(address)) {
            reach.resolve(host, 0).map_err(|error| Error::Remote {
                action,
                url: url.to_owned(),
                cause: error.to_string(),
                cure: "Use a registry that is within reach, or change that setting.",
            })?;
        }
    }
    Ok(remote)
}

/// Of a URL or of `user@host:path`. A folder has none.
fn host_of(address: &str) -> Option<&str> {
    let server = match address.split_once("://") {
        Some(("file", _)) => return None,
        Some((_, rest)) => rest.split(['/', '?', '#']).next()?,
        None => address.split('/').next().filter(|first| first.contains(':'))?,
    };
    let host = server.rsplit('@').next()?;
    if host.starts_with('[') { host.split_inclusive(']').next() } else { host.split(':').next() }
}

fn failed(action: &'static str, url: &str) -> impl FnOnce(git2::Error) -> Error {
    move |error| {
        let error = match Error::from(error) {
            Error::Git(error) => error,
            local => return local,
        };
        let message = error.message().trim().trim_end_matches('.');
        // libgit2 has no other way to tell of a status.
        let status = message.strip_prefix("unexpected http status code: ");
        let cure = match (error.code(), error.class(), status.and_then(|it| it.parse().ok())) {
            (.., Some(403)) if action == PUSH => PULL_REQUEST,
            (.., Some(403)) => {
                "Ask its owner for access, or give git's credential helper a token that may read it."
            }
            (.., Some(404)) => "Check the address, and that your account may see it.",
            (.., Some(429 | 500..)) => "The server is busy or at fault. Try again later.",
            (ErrorCode::Auth, ErrorClass::Ssh, _) => {
                "Run `ssh-add` with a key that the server knows, so that ssh-agent offers it."
            }
            (ErrorCode::Auth, ..) => "Give your password or token to git's credential helper.",
            (ErrorCode::Certificate, ErrorClass::Ssh, _) => {
                "Connect once with `ssh`, so that its key is in ~/.ssh/known_hosts."
            }
            // The server let the key in, and these are its own words.
            (ErrorCode::Eof, ErrorClass::Ssh, _) if action == PUSH => PULL_REQUEST,
            (ErrorCode::Eof, ErrorClass::Ssh, _) => {
                "Check the address, and that your account may see it."
            }
            _ => "Check the address and the connection.",
        };
        let cause = match status {
            Some("403") => "access was denied (HTTP 403)".to_owned(),
            Some(status) => format!("the server answered with HTTP {status}"),
            None => message.to_owned(),
        };
        Error::Remote { action, url: url.to_owned(), cause, cure }
    }
}

/// A proxy would carry a request anywhere.
fn proxy(reach: Reach) -> ProxyOptions<'static> {
    let mut proxy = ProxyOptions::new();
    if !reach.is_limited() {
        proxy.auto();
    }
    proxy
}
