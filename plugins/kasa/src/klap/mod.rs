//! KLAP: a handshake in two steps, then encrypted requests, all over plain HTTP.

pub mod cipher;

use jarvis_sdk::prelude::*;

use self::cipher::{Keys, SEED_BYTES};
use crate::accounts;
use crate::sessions::{self, Setback};
use crate::transaction::Transaction;

pub enum Session {
    Greeting { seed: Vec<u8> },
    Proving { cookie: String, proof: [u8; 32], keys: Keys },
    Open { cookie: String, keys: Keys },
}

impl Session {
    pub fn new() -> Self {
        Self::Greeting { seed: random::bytes(SEED_BYTES as u32) }
    }

    pub fn request(&mut self, transaction: &Transaction) -> http::Request {
        let post = |step: &str| {
            http::post(format!("http://{}/app/{step}", transaction.address))
                .header("Content-Type", "application/octet-stream")
        };
        match self {
            Self::Greeting { seed } => post("handshake1").body(seed.clone()),
            Self::Proving { cookie, proof, .. } => {
                post("handshake2").header("Cookie", cookie).body(*proof)
            }
            Self::Open { cookie, keys } => {
                let body = keys.seal(transaction.request().to_string().as_bytes());
                post("request").query("seq", keys.sequence).header("Cookie", cookie).body(body)
            }
        }
    }

    pub fn next(
        self,
        response: &http::Response,
        transaction: &mut Transaction,
    ) -> Result<Self, Setback> {
        match self {
            Self::Greeting { .. } if response.status == 403 => Err(sessions::shut_out().into()),
            Self::Greeting { seed } => {
                let cookie = sessions::cookie(response);
                let cookie = cookie.filter(|_| response.body.len() == SEED_BYTES + 32);
                let cookie = cookie.ok_or(Setback::OtherTransport)?;
                let agreed = cipher::agree(&seed, &response.body, &accounts::for_klap()?);
                let (proof, keys) = agreed.ok_or_else(accounts::wrong)?;
                Ok(Self::Proving { cookie, proof, keys })
            }
            _ if response.status != 200 => Err(Setback::Lost),
            Self::Proving { cookie, keys, .. } => Ok(Self::Open { cookie, keys }),
            Self::Open { cookie, keys } => {
                let plain = keys.open(&response.body).unwrap_or_default();
                let reply = serde_json::from_slice(&plain).map_err(|_| Setback::Lost)?;
                transaction
                    .answer(&reply)
                    .then_some(Self::Open { cookie, keys })
                    .ok_or(Setback::Lost)
            }
        }
    }
}
