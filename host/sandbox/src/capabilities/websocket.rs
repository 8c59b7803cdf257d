//! WebSocket connections.

use futures_util::{FutureExt, SinkExt, StreamExt};
use jarvis_types::network::Scheme;
use jarvis_types::{Permission, PluginError};
use tokio::time::timeout;
use tokio_tungstenite::tungstenite::client::IntoClientRequest;
use tokio_tungstenite::tungstenite::protocol::WebSocketConfig;
use tokio_tungstenite::tungstenite::{Error, Message as Frame};
use tokio_tungstenite::{WebSocketStream, client_async_with_config};
use url::{Position, Url};
use wasmtime::component::Resource;

use crate::bindings::Answer;
use crate::bindings::network::Trust;
use crate::bindings::websocket::{self, Message};
use crate::context::Context;
use crate::instance::HostState;
use crate::net::address::Target;
use crate::net::connect::{Connected, Io, Slot, connect};
use crate::net::gate::{Gate, Route};
use crate::net::headers::{self, Headers};
use crate::net::{closed, unreachable, within};
use crate::secrets::{SealedSecrets, Unsealer};
use crate::{Served, limits};

capability!(websocket "websocket" |_| Some(WEBSOCKET));

const WEBSOCKET: Permission = Permission {
    deed: "use WebSocket",
    manifest_line: r#"network = ["wss://HOST"]"#,
    is_in: |permissions| permissions.may_use(&["ws", "wss"]),
};

pub struct Connection {
    stream: WebSocketStream<Box<dyn Io>>,
    route: Route,
    tls: Option<Trust>,
    /// As they were on opening, so that whatever was sent is still recognised if it comes back.
    secrets: SealedSecrets,
    _slot: Slot,
}

impl Connection {
    async fn open(
        context: &Context,
        (target, url): (Target, Url),
        headers: Headers,
        trust: Trust,
    ) -> Served<Self> {
        let gate = Gate::new(context)?;
        let route = gate.route(target).await?;
        let tls = (route.target.scheme == Scheme::Wss).then_some(trust);
        let secrets = SealedSecrets::load(context)?;
        let unsealer =
            Unsealer { secrets: &secrets, gate: &gate, route: &route, tls: tls.as_ref() };
        let failed = |error: Error| secrets.reseal_error(unreachable(&route.target.host, error));

        let url = format!("{}{}", &url[..Position::BeforePath], unsealer.path_and_query(&url)?);
        let mut request = url.into_client_request().map_err(failed)?;
        request.headers_mut().extend(headers::outgoing(&headers, &unsealer)?);
        let Connected { stream, slot, .. } = connect(context, &route, tls.as_ref()).await?;
        let most = Some(limits::RECEIVED_BYTES);
        let config = WebSocketConfig::default()
            .max_message_size(most)
            .max_frame_size(most)
            .max_write_buffer_size(2 * limits::TRANSFER_BYTES);
        let opened = client_async_with_config(request, stream, Some(config)).await;
        Ok(Self { stream: opened.map_err(failed)?.0, route, tls, secrets, _slot: slot })
    }

    fn unseal(&self, context: &Context, text: String) -> Served<String> {
        if self.secrets.is_empty() {
            return Ok(text);
        }
        let (gate, tls) = (&Gate::new(context)?, self.tls.as_ref());
        Unsealer { secrets: &self.secrets, gate, route: &self.route, tls }.message(&text)
    }

    async fn send(&mut self, context: &Context, frame: Frame) -> Served<()> {
        let peer = &self.route.target.host;
        let sent = async { self.stream.send(frame).await.map_err(|_| closed(peer)) };
        within(context.deadline.allow(None), peer, sent).await
    }

    async fn receive(&mut self) -> Served<Message> {
        loop {
            match self.stream.next().await {
                Some(Ok(Frame::Text(text))) => {
                    return Ok(Message::Text(self.secrets.reseal_text(&text)));
                }
                Some(Ok(Frame::Binary(bytes))) => {
                    return Ok(Message::Binary(self.secrets.reseal(bytes.into())));
                }
                Some(Err(Error::Capacity(_))) => {
                    let megabytes = limits::RECEIVED_BYTES / limits::MIB;
                    let message = format!("A message is over {megabytes} megabytes.");
                    return Err(PluginError::limit(message));
                }
                Some(Ok(Frame::Close(_)) | Err(_)) | None => {
                    return Err(closed(&self.route.target.host));
                }
                // A flood of pings must not keep the deadline from being seen.
                Some(Ok(_)) => tokio::task::yield_now().await,
            }
        }
    }
}

impl websocket::Host for HostState {}

impl websocket::HostConnection for HostState {
    async fn open(
        &mut self,
        url: String,
        headers: Headers,
        trust: Trust,
        timeout_ms: u32,
    ) -> Answer<Resource<Connection>> {
        let address = Target::from_url(&url, [Scheme::Ws, Scheme::Wss])?;
        let (time, peer) = (self.context.deadline.allow(Some(timeout_ms)), address.0.host.clone());
        let opening = Connection::open(&self.context, address, headers, trust);
        let connection = within(time, peer, opening).await?;
        Ok(self.resources.push(connection)?)
    }

    async fn send(&mut self, connection: Resource<Connection>, message: Message) -> Answer<()> {
        let connection = self.resources.get_mut(&connection)?;
        let frame = match message {
            Message::Text(text) => Frame::text(connection.unseal(&self.context, text)?),
            Message::Binary(bytes) => Frame::binary(bytes),
        };
        Ok(connection.send(&self.context, frame).await?)
    }

    async fn receive(
        &mut self,
        connection: Resource<Connection>,
        timeout_ms: u32,
    ) -> Answer<Option<Message>> {
        let time = self.context.deadline.allow(Some(timeout_ms));
        let connection = self.resources.get_mut(&connection)?;
        Ok(timeout(time, connection.receive()).await.ok().transpose()?)
    }

    async fn ping(&mut self, connection: Resource<Connection>) -> Answer<()> {
        let connection = self.resources.get_mut(&connection)?;
        Ok(connection.send(&self.context, Frame::Ping(Default::default())).await?)
    }

    async fn drop(&mut self, connection: Resource<Connection>) -> wasmtime::Result<()> {
        let mut connection = self.resources.delete(connection)?;
        // A courtesy that is not worth waiting for.
        let _ = connection.stream.close(None).now_or_never();
        Ok(())
    }
}
