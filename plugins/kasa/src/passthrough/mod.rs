//! The AES transport: a key sent under RSA, a login, then requests wrapped in `securePassthrough`.

pub mod rsa;

use base64::prelude::{BASE64_STANDARD, Engine};
use jarvis_sdk::prelude::*;
use sha1::{Digest, Sha1};

use crate::accounts;
use crate::block::Cipher;
use crate::sessions::{self, Setback};
use crate::transaction::{Protocol, Transaction};

const SESSION_OVER: i64 = 9999;

pub enum Session {
    /// A device wants a new handshake after each login that it refuses.
    Greeting {
        refusals: usize,
    },
    LoggingIn {
        channel: Channel,
        login: Value,
        refusals: usize,
    },
    Open {
        channel: Channel,
        token: String,
    },
}

pub struct Channel {
    pub cookie: String,
    pub cipher: Cipher,
}

impl Session {
    pub fn new() -> Self {
        Self::Greeting { refusals: 0 }
    }

    pub fn request(&self, transaction: &Transaction) -> http::Request {
        let post = http::post(format!("http://{}/app", transaction.address));
        match self {
            Self::Greeting { .. } => {
                post.json(&json!({"method": "handshake", "params": {"key": rsa::KEY.pem()}}))
            }
            Self::LoggingIn { channel, login, .. } => channel.wrap(post, login),
            Self::Open { channel, token } => {
                channel.wrap(post.query("token", token), &transaction.request())
            }
        }
    }

    pub fn next(
        self,
        response: &http::Response,
        transaction: &mut Transaction,
    ) -> Result<Self, Setback> {
        match self {
            Self::Greeting { refusals } => {
                let channel = Channel::agreed(response).ok_or(Setback::OtherTransport)?;
                let login = logins()?.nth(refusals).ok_or_else(accounts::wrong_for_aes)?;
                transaction.protocol = Protocol::Smart;
                Ok(Self::LoggingIn { channel, login, refusals })
            }
            Self::LoggingIn { channel, refusals, .. } => {
                let reply = channel.unwrap(response).ok_or(Setback::Lost)?;
                Ok(match reply["result"]["token"].as_str() {
                    Some(token) => Self::Open { channel, token: token.to_owned() },
                    None => Self::Greeting { refusals: refusals + 1 },
                })
            }
            Self::Open { channel, token } => {
                let reply = channel.unwrap(response).ok_or(Setback::Lost)?;
                let is_answer = reply["error_code"] != SESSION_OVER && transaction.answer(&reply);
                is_answer.then_some(Self::Open { channel, token }).ok_or(Setback::Lost)
            }
        }
    }
}

impl Channel {
    fn agreed(response: &http::Response) -> Option<Self> {
        let sealed = result(response, "key")?;
        let secret = rsa::KEY.open(&BASE64_STANDARD.decode(sealed).ok()?)?;
        let cipher = Cipher { key: *secret.first_chunk()?, iv: *secret.last_chunk()? };
        Some(Self { cookie: sessions::cookie(response)?, cipher })
    }

    fn wrap(&self, post: http::Request, request: &Value) -> http::Request {
        let sealed = BASE64_STANDARD.encode(self.cipher.seal(request.to_string().as_bytes()));
        post.header("Cookie", &self.cookie)
            .header("requestByApp", "true")
            .json(&json!({"method": "securePassthrough", "params": {"request": sealed}}))
    }

    /// Some firmware leaves a reply unencrypted.
    fn unwrap(&self, response: &http::Response) -> Option<Value> {
        let text = result(response, "response")?;
        let opened =
            BASE64_STANDARD.decode(&text).ok().and_then(|sealed| self.cipher.open(&sealed));
        serde_json::from_slice(&opened.unwrap_or(text.into_bytes())).ok()
    }
}

fn result(response: &http::Response, member: &str) -> Option<String> {
    response.json::<Value>().ok()?["result"][member].as_str().map(str::to_owned)
}

/// Each account in the second version of the login, and then in the first.
fn logins() -> Result<impl Iterator<Item = Value>> {
    let hashed = |text: &str| {
        let digits: String = Sha1::digest(text).iter().map(|byte| format!("{byte:02x}")).collect();
        BASE64_STANDARD.encode(digits)
    };
    let login = |params| json!({"method": "login_device", "params": params, "request_time_milis": clock::now().0});
    Ok(accounts::for_aes()?.into_iter().flat_map(move |(name, password)| {
        [
            login(json!({"username": hashed(&name), "password2": hashed(&password)})),
            login(json!({"username": hashed(&name), "password": BASE64_STANDARD.encode(password)})),
        ]
    }))
}
