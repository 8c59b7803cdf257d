//! Starting and stopping everything that answers HTTP.

use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::Router;
use jarvis_assistant::{Assistant, Config, Paths};
use tokio::runtime::{Builder, Handle, Runtime};
use tokio::task::JoinHandle;
use url::Url;

use crate::error::ApiError;
use crate::guard::{Limits, Names};
use crate::host::Host;
use crate::hub::Hub;
use crate::listener::Listener;
use crate::mdns::Announcement;
use crate::oauth::{self, SignIns};
use crate::presence::{Claim, Presence};
use crate::push::Courier;
use crate::satellites::Satellites;
use crate::socket::{self, SocketFile};
use crate::tls::{Subjects, Tls};
use crate::watcher::Watcher;
use crate::{Error, crypto, routes};

const DEFAULT_ADDRESSES: [SocketAddr; 2] = [
    SocketAddr::new(IpAddr::V4(Ipv4Addr::UNSPECIFIED), 7743),
    SocketAddr::new(IpAddr::V4(Ipv4Addr::LOCALHOST), 7700),
];
const DEFAULT_NAME: &str = "jarvis";
/// How long requests in progress get when the server stops.
const GRACE: Duration = Duration::from_secs(5);

#[derive(Default)]
pub struct Options {
    /// With none, those in `config.toml`, or else the defaults.
    pub bind: Vec<SocketAddr>,
    /// HTTPS on loopback as well.
    pub always_tls: bool,
}

/// Serves until it is dropped.
pub struct Server {
    presence: Presence,
    host: Arc<Host>,
    router: Router,
    socket: Option<SocketFile>,
    runtime: Option<Runtime>,
    listeners: Vec<JoinHandle<()>>,
    announcement: Option<Announcement>,
    _claim: Claim,
}

impl Server {
    pub fn start(assistant: &Assistant, options: &Options) -> Result<Self, Error> {
        let mut claim = Claim::take(&assistant.home.paths)?;
        let (name, public) =
            (own_name(&assistant.home.config)?, public_url(&assistant.home.config)?);
        let sockets = options
            .addresses(&assistant.home.config)
            .iter()
            .map(bind)
            .collect::<Result<Vec<_>, _>>()?;
        let bound = sockets.iter().map(TcpListener::local_addr).collect::<Result<Vec<_>, _>>()?;
        bound.iter().for_each(|&address| assistant.plugins.protect(address));

        let own = ["localhost".to_owned(), format!("{name}.local")];
        let own: Vec<_> = own
            .into_iter()
            .chain(public.as_ref().and_then(Url::domain).map(str::to_owned))
            .collect();
        let encrypted: Vec<_> = bound.iter().filter(|address| options.encrypts(address)).collect();
        let addresses = encrypted.iter().flat_map(|address| reachable_at(address.ip())).collect();
        let subjects = Subjects { names: own.clone(), addresses };
        let tls = (!encrypted.is_empty()).then(|| Tls::new(assistant, subjects)).transpose()?;
        let authority = tls.as_ref().and_then(|tls| tls.authority.clone());
        let public_origin = public.map(|url| url.origin().ascii_serialization());
        let presence = Presence {
            urls: public_origin
                .iter()
                .cloned()
                .chain(options.urls(&bound, &name, tls.as_ref()))
                .collect(),
            authority: authority.as_ref().map(|certificate| hex::encode(crypto::hash(certificate))),
        };

        let hub = Arc::new(Hub::new());
        let relay = hub.clone();
        assistant.home.events.subscribe(move |event| relay.relay(event));
        let host = Arc::new(Host {
            assistant: assistant.clone(),
            hub: hub.clone(),
            names: Names { own, public_origin },
            limits: Limits::default(),
            sign_ins: SignIns::default(),
            tickets: Default::default(),
            repeats: Default::default(),
            satellites: Satellites::new(assistant),
            fetching: Default::default(),
            authority,
            editing: Mutex::default(),
        });
        let mut watcher = Watcher::new(&host).map_err(|error| Error::Config(error.to_string()))?;
        let runtime = Builder::new_multi_thread().worker_threads(2).enable_all().build()?;
        let (router, mut listeners) = (routes::router(&host), Vec::new());
        for (socket, address) in sockets.into_iter().zip(&bound) {
            let tls =
                tls.as_ref().filter(|_| options.encrypts(address)).map(|tls| tls.acceptor.clone());
            let socket = runtime.block_on(async { tokio::net::TcpListener::from_std(socket) })?;
            let is_behind_proxy = address.ip().is_loopback() && host.names.public_origin.is_some();
            let listener =
                Listener { router: router.clone(), tls, hub: hub.clone(), is_behind_proxy };
            listeners.push(runtime.spawn(listener.run(socket)));
        }
        repeat(&runtime, host.clone(), Duration::from_millis(250), move |host| {
            Ok(watcher.tick(host)?)
        });
        repeat(&runtime, host.clone(), Duration::from_secs(1), |host| oauth::keep_fresh(host));
        let mut courier = Courier::default();
        repeat(&runtime, host.clone(), Duration::from_millis(500), move |host| courier.tick(host));

        let announcement =
            bound.iter().find(|address| !address.ip().is_loopback()).and_then(|&address| {
                let announcement = Announcement::start(&name, address);
                announcement
                    .inspect_err(|error| log::warn!("{name}.local is not announced: {error}."))
                    .ok()
            });
        // A full disk must not keep the house from being served.
        if let Err(error) = claim.publish(&presence) {
            log::warn!("`jarvis pair` will not find this host until it is restarted: {error}.");
        }
        Ok(Self {
            presence,
            host,
            router,
            socket: None,
            runtime: Some(runtime),
            listeners,
            announcement,
            _claim: claim,
        })
    }

    /// From now on the other verbs hand their work to this host.
    pub fn serve_verbs(&mut self, paths: &Paths) -> std::io::Result<()> {
        let Some(runtime) = &self.runtime else { return Ok(()) };
        let (socket, file) = socket::listen(paths.socket())?;
        socket.set_nonblocking(true)?;
        let socket = runtime.block_on(async { tokio::net::UnixListener::from_std(socket) })?;
        let (router, hub) = (self.router.clone(), self.host.hub.clone());
        let listener = Listener { router, tls: None, hub, is_behind_proxy: false };
        self.listeners.push(runtime.spawn(listener.run_locally(socket)));
        self.socket = Some(file);
        Ok(())
    }

    /// From now on, those that `config.toml` names are kept connected.
    pub fn attend_satellites(&self) {
        self.host.satellites.open();
    }

    pub fn presence(&self) -> &Presence {
        &self.presence
    }

    /// Where a server that is started later, with no options, will be.
    pub fn expected_url(config: &Config) -> Result<String, Error> {
        let options = Options::default();
        let direct =
            options.urls(options.addresses(config), &own_name(config)?, None).into_iter().next();
        Ok(public_url(config)?
            .map(|url| url.origin().ascii_serialization())
            .or(direct)
            .unwrap_or_default())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        (self.announcement, self.socket) = (None, None);
        self.host.hub.close();
        self.host.satellites.close();
        let Some(runtime) = self.runtime.take() else { return };
        runtime.block_on(async {
            let deadline = tokio::time::Instant::now() + GRACE;
            for listener in &mut self.listeners {
                tokio::time::timeout_at(deadline, listener).await.ok();
            }
        });
        runtime.shutdown_timeout(GRACE);
    }
}

impl Options {
    fn addresses<'a>(&'a self, config: &'a Config) -> &'a [SocketAddr] {
        let chosen = [&self.bind, &config.server.bind].into_iter().find(|list| !list.is_empty());
        chosen.map_or(&DEFAULT_ADDRESSES, Vec::as_slice)
    }

    fn encrypts(&self, address: &SocketAddr) -> bool {
        self.always_tls || !address.ip().is_loopback()
    }

    /// Those on the LAN first. An address that the certificate cannot name is left out.
    fn urls(&self, bound: &[SocketAddr], name: &str, tls: Option<&Tls>) -> Vec<String> {
        let (mut lan, mut here) = (Vec::new(), Vec::new());
        for address in bound {
            let is_encrypted = self.encrypts(address);
            let scheme = if is_encrypted { "https" } else { "http" };
            let list = if address.ip().is_loopback() { &mut here } else { &mut lan };
            let named = reachable_at(address.ip()).into_iter();
            let named = named.filter(|ip| !is_encrypted || tls.is_none_or(|tls| tls.covers(ip)));
            list.extend(
                named.map(|ip| format!("{scheme}://{}", SocketAddr::new(ip, address.port()))),
            );
            if !address.ip().is_loopback() {
                list.push(format!("{scheme}://{name}.local:{}", address.port()));
            }
        }
        [lan, here].concat()
    }
}

fn bind(&address: &SocketAddr) -> Result<TcpListener, Error> {
    let socket = TcpListener::bind(address).map_err(|cause| Error::Bind { address, cause })?;
    socket.set_nonblocking(true)?;
    Ok(socket)
}

/// For "every interface", the IPv4 addresses: IPv6 ones change too often to be in a certificate.
fn reachable_at(bound: IpAddr) -> Vec<IpAddr> {
    if !bound.is_unspecified() {
        return vec![bound];
    }
    let interfaces = if_addrs::get_if_addrs().unwrap_or_default().into_iter();
    let interfaces =
        interfaces.filter(|interface| interface.is_oper_up() && !interface.is_loopback());
    let mut addresses: Vec<_> =
        interfaces.map(|interface| interface.ip()).filter(IpAddr::is_ipv4).collect();
    // Homes mostly use 192.168; containers and tunnels mostly don't.
    addresses.sort_by_key(|ip| !matches!(ip, IpAddr::V4(ip) if ip.octets()[..2] == [192, 168]));
    addresses
}

fn own_name(config: &Config) -> Result<String, Error> {
    let name = config.server.name.as_deref().unwrap_or(DEFAULT_NAME).trim().to_ascii_lowercase();
    let name = name.trim_end_matches(".local");
    jarvis_registry::check_name(name)
        .map_err(|cause| Error::Config(format!("server.name: {cause}.")))?;
    Ok(name.to_owned())
}

fn public_url(config: &Config) -> Result<Option<Url>, Error> {
    let Some(text) = &config.server.url else { return Ok(None) };
    let url = Url::parse(text).ok().filter(|url| url.scheme() == "https" && url.path() == "/");
    let cure = "server.url should be like https://jarvis.example.com, with no path.";
    url.map(Some).ok_or_else(|| Error::Config(cure.to_owned()))
}

/// Does blocking work now and again, and logs a failure once, however often it recurs.
///
/// It keeps one thread. A task for each round would be handed to every idle thread in turn, and so
/// keep alive all those that a burst of requests had started.
fn repeat(
    runtime: &Runtime,
    host: Arc<Host>,
    pause: Duration,
    mut work: impl FnMut(&Arc<Host>) -> Result<(), ApiError> + Send + 'static,
) {
    runtime.spawn_blocking(move || {
        let mut last_error: Option<String> = None;
        loop {
            // Trying again at once could keep a locked keyring prompting.
            let pause = if last_error.is_some() { pause * 30 } else { pause };
            let (closed, runtime) = (host.hub.closed(), Handle::current());
            if runtime.block_on(tokio::time::timeout(pause, closed)).is_ok() {
                return;
            }
            let error = work(&host).err().map(|error| error.message().to_owned());
            if let Some(error) = error.as_ref().filter(|_| error != last_error) {
                log::warn!("{error}");
            }
            last_error = error;
        }
    });
}
