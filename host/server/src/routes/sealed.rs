//! Bodies that only the host and one phone can read.

use std::marker::PhantomData;

use axum::response::Response;
use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::openapi::Operation;
use crate::route::{Gives, Json, Reply, Request, Takes};
use crate::sync::Channel;
use crate::wire::Envelope;

/// An envelope that holds a `T`.
pub struct Sealed<T>(Envelope, PhantomData<T>);

impl<T> From<Envelope> for Sealed<T> {
    fn from(envelope: Envelope) -> Self {
        Self(envelope, PhantomData)
    }
}

impl<T: JsonSchema> Gives for Sealed<T> {
    fn respond(self) -> Reply<Response> {
        self.0.respond()
    }

    fn describe(operation: &mut Operation) {
        operation.gives_json::<Envelope>();
        operation.mentions::<T>();
    }
}

/// A request that has or wants a secret, and is no change of settings.
pub struct Unsealed<T> {
    pub contents: T,
    channel: Channel,
    id: String,
}

impl<T> Unsealed<T> {
    pub fn answer<Answer: Serialize>(&self, answer: &Answer) -> Reply<Sealed<Answer>> {
        Ok(self.channel.seal("answer", 0, &self.id, answer)?.into())
    }
}

impl<T: DeserializeOwned + JsonSchema> Takes for Unsealed<T> {
    fn read(request: &Request) -> Reply<Self> {
        let channel = Channel::to(&request.host.assistant, request.client()?)?;
        let Json(envelope) = Json::<Envelope>::read(request)?;
        Ok(Self { contents: channel.open("request", &envelope)?, channel, id: envelope.id })
    }

    fn describe(operation: &mut Operation) {
        operation.takes_json::<Envelope>();
        operation.mentions::<T>();
    }
}
