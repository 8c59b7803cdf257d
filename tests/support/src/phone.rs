//! A phone's side of pairing and settings sync, written from `docs/api.md`.

use base64::prelude::{BASE64_URL_SAFE_NO_PAD as BASE64, Engine};
use ring::aead::{AES_256_GCM, Aad, LessSafeKey, Nonce, UnboundKey};
use ring::hkdf::{HKDF_SHA256, Salt};
use serde_json::{Value, json};

use crate::served::{Api, Served};

pub const SETTINGS: &str = "/api/v1/settings";

pub struct Phone {
    pub api: Api,
    pub id: String,
    key: LessSafeKey,
}

fn derive(link: &str, purpose: &str) -> [u8; 32] {
    let secret = BASE64.decode(link.split_once("/#pair=").unwrap().1).unwrap();
    let (source, mut output) = (Salt::new(HKDF_SHA256, &[]).extract(&secret), [0; 32]);
    source.expand(&[purpose.as_bytes()], HKDF_SHA256).unwrap().fill(&mut output).unwrap();
    output
}

fn random<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    ring::rand::SecureRandom::fill(&ring::rand::SystemRandom::new(), &mut bytes).unwrap();
    bytes
}

pub fn link(served: &Served, role: &str) -> String {
    served.home.json(&["pair", "--role", role])["url"].as_str().unwrap().to_owned()
}

pub fn proof(link: &str) -> Value {
    json!({"proof": BASE64.encode(derive(link, "jarvis pairing proof 1")), "name": "Test phone"})
}

impl Phone {
    pub fn pair(served: &Served) -> Self {
        Self::open_link(served, &link(served, "owner"))
    }

    pub fn of(served: &Served, person: &str, role: &str) -> Self {
        let invitation = served.home.json(&["pair", "--person", person, "--role", role]);
        Self::open_link(served, invitation["url"].as_str().unwrap())
    }

    pub fn ask(&self, text: &str) -> String {
        let turn = self.api.post("/api/v1/turns", json!({"text": text})).ok();
        turn["reply"].as_str().unwrap().to_owned()
    }

    pub fn open_link(served: &Served, link: &str) -> Self {
        let paired = served.stranger().post("/api/v1/pair", proof(link)).ok();
        let api = Api { token: paired["token"].as_str().map(str::to_owned), ..served.stranger() };
        Self::paired(api, paired["client"]["id"].as_str().unwrap(), link)
    }

    pub fn paired(api: Api, id: &str, link: &str) -> Self {
        let key = UnboundKey::new(&AES_256_GCM, &derive(link, "jarvis sync key 1")).unwrap();
        Self { api, id: id.to_owned(), key: LessSafeKey::new(key) }
    }

    /// The revision, and one package's part.
    pub fn snapshot(&self, package: &str) -> (i64, Value) {
        self.snapshot_at(SETTINGS, package)
    }

    pub fn snapshot_at(&self, path: &str, package: &str) -> (i64, Value) {
        let envelope = self.api.get(&format!("{path}?id={}", BASE64.encode(random::<16>()))).ok();
        let contents = self.open("snapshot", &envelope);
        let found =
            contents["packages"].as_array().unwrap().iter().find(|it| it["name"] == package);
        (envelope["revision"].as_i64().unwrap(), found.unwrap().clone())
    }

    pub fn seal(&self, revision: i64, edits: Value) -> Value {
        self.envelope("change", revision, &json!({"edits": edits}))
    }

    pub fn sealed(&self, request: Value) -> Value {
        self.envelope("request", 0, &request)
    }

    fn envelope(&self, direction: &str, revision: i64, contents: &Value) -> Value {
        let (nonce, mut data) = (random(), contents.to_string().into_bytes());
        let mut envelope = json!({"revision": revision, "id": BASE64.encode(random::<16>())});
        let bound = self.bound(direction, &envelope);
        self.key
            .seal_in_place_append_tag(Nonce::assume_unique_for_key(nonce), bound, &mut data)
            .unwrap();
        (envelope["nonce"], envelope["data"]) =
            (BASE64.encode(nonce).into(), BASE64.encode(data).into());
        envelope
    }

    pub fn open(&self, direction: &str, envelope: &Value) -> Value {
        let bytes = |name: &str| BASE64.decode(envelope[name].as_str().unwrap()).unwrap();
        let (nonce, mut data) =
            (Nonce::try_assume_unique_for_key(&bytes("nonce")).unwrap(), bytes("data"));
        let plain = self.key.open_in_place(nonce, self.bound(direction, envelope), &mut data);
        serde_json::from_slice(plain.unwrap()).unwrap()
    }

    /// The result of each edit.
    pub fn change(&self, revision: i64, edits: Value) -> Value {
        self.open("result", &self.api.post(SETTINGS, self.seal(revision, edits)).ok())["results"]
            .clone()
    }

    fn bound(&self, direction: &str, envelope: &Value) -> Aad<String> {
        let (revision, id) = (&envelope["revision"], envelope["id"].as_str().unwrap());
        Aad::from(format!("jarvis sync 1\n{direction}\n{}\n{revision}\n{id}", self.id))
    }
}
