//! The envelopes in which settings travel between the host and one phone.

use jarvis_assistant::Assistant;
use jarvis_store::{Client, ClientKind, HOST, SettingId, sync_key_name};
use ring::aead::{AES_256_GCM, Aad, LessSafeKey, Nonce, UnboundKey};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;

use crate::crypto;
use crate::error::ApiError;
use crate::wire::Envelope;

pub struct Channel {
    key: LessSafeKey,
    phone: String,
}

impl Channel {
    pub fn to(assistant: &Assistant, client: &Client) -> Result<Self, ApiError> {
        if client.kind != ClientKind::Phone {
            return Err(ApiError::forbidden(
                "Secrets go only to and from paired phones. Scripts use the verbs, such as `jarvis secret`.",
            ));
        }
        let id = SettingId { package: HOST, key: &sync_key_name(&client.id), room: None };
        let key = assistant.settings.vault.get(id)?.and_then(|key| crypto::decode(&key));
        let key =
            key.and_then(|key| UnboundKey::new(&AES_256_GCM, &key).ok()).ok_or_else(|| {
                ApiError::needs_setup(
                    "This phone's key went when the vault was reset. Pair it again.",
                )
            })?;
        Ok(Self { key: LessSafeKey::new(key), phone: client.id.clone() })
    }

    pub fn seal(
        &self,
        direction: &str,
        revision: i64,
        id: &str,
        contents: &impl Serialize,
    ) -> Result<Envelope, ApiError> {
        let (nonce, mut data) = (crypto::random(), json!(contents).to_string().into_bytes());
        let bound = self.bound(direction, revision, id)?;
        self.key
            .seal_in_place_append_tag(Nonce::assume_unique_for_key(nonce), bound, &mut data)
            .map_err(|_| ApiError::internal("The settings could not be encrypted."))?;
        Ok(Envelope {
            revision,
            id: id.to_owned(),
            nonce: crypto::encode(&nonce),
            data: crypto::encode(&data),
        })
    }

    /// No error quotes the contents, since errors travel in the clear.
    pub fn open<T: DeserializeOwned>(
        &self,
        direction: &str,
        envelope: &Envelope,
    ) -> Result<T, ApiError> {
        let bound = self.bound(direction, envelope.revision, &envelope.id)?;
        let read = || {
            let nonce = Nonce::try_assume_unique_for_key(&crypto::decode(&envelope.nonce)?).ok()?;
            let mut data = crypto::decode(&envelope.data)?;
            serde_json::from_slice(self.key.open_in_place(nonce, bound, &mut data).ok()?).ok()
        };
        read().ok_or_else(|| {
            ApiError::invalid("This is not a change as this phone sealed it, so nothing was done.")
        })
    }

    /// What an envelope opens with, and so cannot be moved away from.
    fn bound(&self, direction: &str, revision: i64, id: &str) -> Result<Aad<String>, ApiError> {
        if crypto::decode(id).is_none_or(|id| id.len() != 16) {
            return Err(ApiError::invalid("The id should be 16 random bytes in base64url."));
        }
        Ok(Aad::from(format!("jarvis sync 1\n{direction}\n{}\n{revision}\n{id}", self.phone)))
    }
}
