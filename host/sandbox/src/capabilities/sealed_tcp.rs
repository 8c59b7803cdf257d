//! Sealed secrets and late encryption on a TCP connection.

use std::any::Any;

use jarvis_types::PluginError;
use wasmtime::component::Resource;

use super::tcp::{Connection, TCP};
use crate::Served;
use crate::bindings::network::Trust;
use crate::bindings::sealed_tcp::{self, Part};
use crate::bindings::{Answer, tcp};
use crate::context::Context;
use crate::instance::HostState;
use crate::net::connect::{Connected, Io, connect, tls_config};
use crate::net::gate::{Gate, Route};
use crate::net::{tls, unreachable, within};
use crate::secrets::{Blanked, SealedSecrets, Unsealer};

capability!(sealed_tcp "sealed-tcp" |_| Some(TCP));

/// What decides whether a connection may carry a secret.
pub struct Sealing {
    route: Route,
    tls: Option<Trust>,
    /// As they were on opening, so that whatever was sent is still recognised if it comes back.
    secrets: SealedSecrets,
}

impl Sealing {
    /// Secrets are blanked out from the start: a server can repeat what another connection sent.
    pub async fn open(
        context: &Context,
        route: Route,
        tls: Option<Trust>,
    ) -> Served<(Connected, Self)> {
        let sealing = Self { route, tls, secrets: SealedSecrets::load(context)? };
        let mut connected = connect(context, &sealing.route, sealing.tls.as_ref()).await?;
        connected.stream = sealing.blank(context, connected.stream)?;
        Ok((connected, sealing))
    }

    fn blank(&self, context: &Context, stream: Box<dyn Io>) -> Served<Box<dyn Io>> {
        if self.secrets.is_empty() {
            return Ok(stream);
        }
        Ok(Box::new(Blanked::new(stream, self.unsealer(&Gate::new(context)?).values())))
    }

    fn unsealer<'a>(&'a self, gate: &'a Gate) -> Unsealer<'a> {
        Unsealer { secrets: &self.secrets, gate, route: &self.route, tls: self.tls.as_ref() }
    }
}

impl sealed_tcp::Host for HostState {
    async fn write(&mut self, connection: Resource<Connection>, parts: Vec<Part>) -> Answer<()> {
        let sealing = &self.resources.get(&connection)?.sealing;
        let bytes = sealing.unsealer(&Gate::new(&self.context)?).parts(&parts)?;
        tcp::HostConnection::write(self, connection, bytes).await
    }

    async fn start_tls(
        &mut self,
        connection: Resource<Connection>,
        trust: Trust,
        timeout_ms: u32,
    ) -> Answer<()> {
        let context = &self.context;
        let Connection { connected, sealing, .. } = self.resources.get_mut(&connection)?;
        // The closed pipe stays on any failure, so that nothing more goes out in the clear.
        let plain = std::mem::replace(&mut connected.stream, Box::new(tokio::io::duplex(1).0));
        if sealing.tls.is_some() {
            return Err(PluginError::invalid("The connection is encrypted already.").into());
        }
        let config = tls_config(context, &sealing.route, &trust)?;
        let peer = &sealing.route.target.host;
        let handshake = async {
            tls::start(config, peer, unblanked(plain)).await.map_err(|e| unreachable(peer, e))
        };
        let stream = within(context.deadline.allow(Some(timeout_ms)), peer, handshake).await?;
        sealing.tls = Some(trust);
        connected.stream = sealing.blank(context, Box::new(stream))?;
        Ok(())
    }
}

fn unblanked(mut stream: Box<dyn Io>) -> Box<dyn Io> {
    match (&mut *stream as &mut dyn Any).downcast_mut::<Blanked>() {
        Some(blanked) => std::mem::replace(&mut blanked.stream, Box::new(tokio::io::empty())),
        None => stream,
    }
}
