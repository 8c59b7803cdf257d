//! TCP connections, plain or under TLS.

use jarvis_types::Permission;
use jarvis_types::network::Scheme;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::time::timeout;
use wasmtime::component::Resource;

use super::sealed_tcp::Sealing;
use crate::bindings::network::Trust;
use crate::bindings::{Answer, tcp};
use crate::instance::HostState;
use crate::net::address::{Host, Target};
use crate::net::connect::Connected;
use crate::net::gate::Gate;
use crate::net::{closed, within};

capability!(tcp "tcp" |_| Some(TCP));

pub(super) const TCP: Permission = Permission {
    deed: "use TCP",
    manifest_line: r#"network = ["tcp://HOST:PORT"]"#,
    is_in: |permissions| permissions.may_use(&["tcp"]),
};

const LARGEST_READ: u32 = 256 * 1024;

pub struct Connection {
    pub(super) connected: Connected,
    peer: Host,
    pub(super) sealing: Sealing,
}

impl tcp::Host for HostState {}

impl tcp::HostConnection for HostState {
    async fn open(
        &mut self,
        address: String,
        tls: Option<Trust>,
        timeout_ms: u32,
    ) -> Answer<Resource<Connection>> {
        let context = &self.context;
        let target = Target::from_address(Scheme::Tcp, &address, None)?;
        let peer = target.host.clone();
        let opening = async {
            let route = Gate::new(context)?.route(target).await?;
            Sealing::open(context, route, tls).await
        };
        let time = context.deadline.allow(Some(timeout_ms));
        let (connected, sealing) = within(time, &peer, opening).await?;
        Ok(self.resources.push(Connection { connected, peer, sealing })?)
    }

    async fn write(&mut self, connection: Resource<Connection>, bytes: Vec<u8>) -> Answer<()> {
        let Connection { connected, peer, .. } = self.resources.get_mut(&connection)?;
        let peer = &*peer;
        let written = async {
            connected.stream.write_all(&bytes).await.map_err(|_| closed(peer))?;
            connected.stream.flush().await.map_err(|_| closed(peer))
        };
        Ok(within(self.context.deadline.allow(None), peer, written).await?)
    }

    async fn read(
        &mut self,
        connection: Resource<Connection>,
        max: u32,
        timeout_ms: u32,
    ) -> Answer<Vec<u8>> {
        let Connection { connected, peer, .. } = self.resources.get_mut(&connection)?;
        let mut bytes = vec![0; max.min(LARGEST_READ) as usize];
        let time = self.context.deadline.allow(Some(timeout_ms));
        let count = match timeout(time, connected.stream.read(&mut bytes)).await {
            Ok(Ok(count)) if count > 0 || max == 0 => count,
            Ok(_) => return Err(closed(peer).into()),
            Err(_) => 0,
        };
        bytes.truncate(count);
        Ok(bytes)
    }

    async fn drop(&mut self, connection: Resource<Connection>) -> wasmtime::Result<()> {
        self.resources.delete(connection)?;
        Ok(())
    }
}
