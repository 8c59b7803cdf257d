//! KLAP: a handshake in two steps, then encrypted requests, all over plain HTTP.

pub mod cipher;

use std::collections::HashMap;

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use self::cipher::{Account, Keys, SEED_BYTES};
use crate::transaction::Transaction;

pub const PORT: u16 = 80;
/// What firmware falls back to when it is new, reset, or out of touch with TP-Link.
const FACTORY_ACCOUNTS: [(&str, &str); 3] =
    [("", ""), ("kasa@tp-link.net", "kasaSetup"), ("test@tp-link.net", "test")];
const SHORTEST_WAIT: Duration = Duration::from_millis(300);

/// The sessions, by address. A device ends one after a day or a restart, and it is made again.
#[derive(Default)]
pub struct Sessions(HashMap<String, Session>);

enum Session {
    Greeting { seed: Vec<u8> },
    Proving { cookie: String, proof: [u8; 32], keys: Keys },
    Open { cookie: String, keys: Keys },
}

impl Sessions {
    /// Takes all the transactions forward together. One that fails a step is left open, without its
    /// session, so that it holds up the others only once.
    pub fn advance(&mut self, mut transactions: Vec<&mut Transaction>, deadline: Deadline) {
        while !transactions.is_empty() && !deadline.has_passed() {
            let left = deadline.left();
            let wait =
                if transactions.len() == 1 { left } else { SHORTEST_WAIT.max(left / 2).min(left) };
            let requests =
                transactions.iter().map(|transaction| self.request(transaction).timeout(wait));
            let mut responses = http::send_all(requests.collect()).into_iter();
            transactions.retain_mut(|transaction| {
                let session = self.0.remove(&transaction.address).zip(responses.next());
                match session.map(|(session, response)| session.next(&response?.ok()?, transaction))
                {
                    Some(Ok(session)) => {
                        self.0.insert(transaction.address.clone(), session);
                        return transaction.is_open();
                    }
                    Some(Err(error)) if error.is("denied") => transaction.result = Some(Err(error)),
                    _ => {}
                }
                false
            });
        }
    }

    fn request(&mut self, transaction: &Transaction) -> http::Request {
        let greeting = || Session::Greeting { seed: random::bytes(SEED_BYTES as u32) };
        let post = |step: &str| {
            http::post(format!("http://{}/app/{step}", transaction.address))
                .header("Content-Type", "application/octet-stream")
        };
        match self.0.entry(transaction.address.clone()).or_insert_with(greeting) {
            Session::Greeting { seed } => post("handshake1").body(seed.clone()),
            Session::Proving { cookie, proof, .. } => {
                post("handshake2").header("Cookie", cookie).body(*proof)
            }
            Session::Open { cookie, keys } => {
                let body = keys.seal(transaction.request().to_string().as_bytes());
                post("request").query("seq", keys.sequence).header("Cookie", cookie).body(body)
            }
        }
    }
}

impl Session {
    fn next(self, response: &http::Response, transaction: &mut Transaction) -> Result<Self> {
        let senseless = || Error::failed(message!("garbled"));
        match self {
            Self::Greeting { seed } => {
                let cookie = session_cookie(response);
                let cookie = cookie.filter(|_| response.body.len() == SEED_BYTES + 32);
                let cookie = cookie.ok_or_else(senseless)?;
                let Some((proof, keys)) = cipher::agree(&seed, &response.body, &accounts()?) else {
                    transaction.result = Some(Err(wrong_account()));
                    return Err(wrong_account());
                };
                Ok(Self::Proving { cookie, proof, keys })
            }
            Self::Proving { cookie, keys, .. } => Ok(Self::Open { cookie, keys }),
            Self::Open { cookie, keys } => {
                let plain = keys.open(&response.body).ok_or_else(senseless)?;
                let is_answer = transaction.answer(&serde_json::from_slice(&plain)?);
                is_answer.then_some(Self::Open { cookie, keys }).ok_or_else(senseless)
            }
        }
    }
}

/// Devices refuse a request that also returns their other cookie, `TIMEOUT`.
fn session_cookie(response: &http::Response) -> Option<String> {
    let headers = response.headers.iter();
    let cookies = headers.filter(|(name, _)| name.eq_ignore_ascii_case("set-cookie"));
    let mut pairs = cookies.flat_map(|(_, value)| value.split(';')).map(str::trim);
    pairs.find(|pair| pair.starts_with("TP_SESSIONID=")).map(str::to_owned)
}

fn accounts() -> Result<Vec<Account>> {
    let mut accounts = FACTORY_ACCOUNTS.map(|(name, word)| (name.into(), word.into())).to_vec();
    if let Some(name) = settings::get("KASA_USERNAME")? {
        let password = settings::get("KASA_PASSWORD")?.unwrap_or_default();
        for name in [name.to_lowercase(), name] {
            // The Kasa app sets some devices up with the address and the factory's password.
            accounts.push((name.clone(), FACTORY_ACCOUNTS[1].1.to_owned()));
            accounts.push((name, password.clone()));
        }
    }
    Ok(accounts)
}

fn wrong_account() -> Error {
    Error::needs_setup(message!("wrong-account"))
}
