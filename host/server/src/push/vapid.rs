//! The home's own key, by which a push service knows that a message is from it (RFC 8292).

use jarvis_store::{HOST, SettingId, now_ms};
use ring::rand::SystemRandom;
use ring::signature::{ECDSA_P256_SHA256_FIXED_SIGNING as ES256, EcdsaKeyPair, KeyPair};
use serde_json::{Value, json};
use url::Url;

use crate::error::ApiError;
use crate::host::Host;
use crate::{crypto, lock};

const ID: SettingId = SettingId { package: HOST, key: "push key", room: None };
/// Push services refuse more than a day, and the host's clock may be fast.
const VALID_SECONDS: i64 = 12 * 3_600;
/// Apple refuses a contact at `localhost` or a `.local` name. This one tells it nothing of the home.
const CONTACT: &str = "mailto:jarvis@example.com";

pub struct HomeKey(EcdsaKeyPair);

impl HomeKey {
    /// It is made at its first use.
    pub fn of(host: &Host) -> Result<Self, ApiError> {
        let (vault, random) = (&host.assistant.settings.vault, SystemRandom::new());
        let _alone = lock(&host.editing);
        let document = match vault.get(ID)?.and_then(|text| crypto::decode(&text)) {
            Some(document) => document,
            None => {
                let new =
                    EcdsaKeyPair::generate_pkcs8(&ES256, &random).map_err(ApiError::internal)?;
                vault.set(ID, &crypto::encode(new.as_ref()), true)?;
                new.as_ref().to_vec()
            }
        };
        EcdsaKeyPair::from_pkcs8(&ES256, &document, &random).map(Self).map_err(ApiError::internal)
    }

    pub fn public(&self) -> String {
        crypto::encode(self.0.public_key().as_ref())
    }

    /// The `Authorization` header for an endpoint.
    pub fn authorization(&self, endpoint: &Url) -> Option<String> {
        let part = |json: Value| crypto::encode(json.to_string().as_bytes());
        let (audience, expires) =
            (endpoint.origin().ascii_serialization(), now_ms() / 1000 + VALID_SECONDS);
        let claims = json!({"aud": audience, "exp": expires, "sub": CONTACT});
        let signed = format!("{}.{}", part(json!({"typ": "JWT", "alg": "ES256"})), part(claims));
        let signature = self.0.sign(&SystemRandom::new(), signed.as_bytes()).ok()?;
        Some(format!(
            "vapid t={signed}.{}, k={}",
            crypto::encode(signature.as_ref()),
            self.public()
        ))
    }
}
