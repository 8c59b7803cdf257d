//! The encrypted sessions with devices, over KLAP or the older AES transport.

use std::collections::HashMap;

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::transaction::Transaction;
use crate::{find, klap, passthrough};

pub const PORT: u16 = 80;

/// By address. A device ends a session after a day or a restart, and it is made again.
#[derive(Default)]
pub struct Sessions(HashMap<String, Session>);

enum Session {
    Klap(klap::Session),
    Aes(passthrough::Session),
}

/// Why a session has ended.
pub enum Setback {
    /// A new one may do better.
    Lost,
    /// The greeting was not understood. An update of the firmware can change the transport.
    OtherTransport,
    Final(Error),
}

impl From<Error> for Setback {
    fn from(error: Error) -> Self {
        Self::Final(error)
    }
}

impl Sessions {
    /// Takes all the transactions forward together. One that fails a step is left open, without its
    /// session, so that it holds up the others only once, and for no longer than `shared_wait`.
    pub fn advance(
        &mut self,
        mut transactions: Vec<&mut Transaction>,
        shared_wait: Duration,
        deadline: Deadline,
    ) {
        transactions.iter().for_each(|transaction| find::rouse(&transaction.address));
        while !transactions.is_empty() && !deadline.has_passed() {
            let left = deadline.left();
            let wait = if transactions.len() == 1 { left } else { shared_wait.min(left) };
            let requests =
                transactions.iter().map(|transaction| self.request(transaction).timeout(wait));
            let mut responses = http::send_all(requests.collect()).into_iter();
            transactions.retain_mut(|transaction| {
                let session = self.0.remove(&transaction.address).zip(responses.next());
                match session.map(|(session, response)| session.next(response, transaction)) {
                    Some(Ok(session)) => {
                        self.0.insert(transaction.address.clone(), session);
                        transaction.is_known = true;
                        return transaction.is_open();
                    }
                    Some(Err(Setback::OtherTransport)) => transaction.is_aes ^= true,
                    Some(Err(Setback::Final(error))) => transaction.result = Some(Err(error)),
                    Some(Err(Setback::Lost)) | None => {}
                }
                false
            });
        }
    }

    fn request(&mut self, transaction: &Transaction) -> http::Request {
        let greeting = || match transaction.is_aes {
            true => Session::Aes(passthrough::Session::new()),
            false => Session::Klap(klap::Session::new()),
        };
        match self.0.entry(transaction.address.clone()).or_insert_with(greeting) {
            Session::Klap(session) => session.request(transaction),
            Session::Aes(session) => session.request(transaction),
        }
    }
}

impl Session {
    fn next(
        self,
        response: Result<http::Response>,
        transaction: &mut Transaction,
    ) -> Result<Self, Setback> {
        let response = response
            .map_err(|error| if error.is("denied") { error.into() } else { Setback::Lost })?;
        transaction.is_aes = matches!(self, Self::Aes(_));
        match self {
            Self::Klap(session) => session.next(&response, transaction).map(Self::Klap),
            Self::Aes(session) => session.next(&response, transaction).map(Self::Aes),
        }
    }
}

/// Devices refuse a request that also returns their other cookie, `TIMEOUT`.
pub fn cookie(response: &http::Response) -> Option<String> {
    let headers = response.headers.iter();
    let cookies = headers.filter(|(name, _)| name.eq_ignore_ascii_case("set-cookie"));
    let mut pairs = cookies.flat_map(|(_, value)| value.split(';')).map(str::trim);
    let id = pairs.find_map(|pair| pair.trim_start_matches("TP_").strip_prefix("SESSIONID="))?;
    Some(format!("TP_SESSIONID={id}"))
}

pub fn shut_out() -> Error {
    Error::unsupported(message!("shut-out"))
}
