//! A connection, plain or encrypted, that one thread reads and any may write to.

use std::io::{self, BufRead, BufReader, ErrorKind, Write};
use std::net::{Shutdown, SocketAddr, TcpStream};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use jarvis_assistant::Endpoint;
use jarvis_network::Reach;

use super::discovery;
use super::key::Key;
use super::noise::{self, Ciphers, Opener, Sealer};
use crate::lock;

const CONNECT_WITHIN: Duration = Duration::from_secs(2);

#[derive(Clone)]
pub struct Connection {
    reader: Arc<Mutex<Box<dyn BufRead + Send>>>,
    stream: Arc<TcpStream>,
    /// Its lock keeps messages whole. Closing does not wait for it, since a write may be stuck.
    sealer: Arc<Mutex<Option<Sealer>>>,
    is_encrypted: bool,
}

impl Connection {
    /// A peer that neither sends nor takes anything for `timeout` is given up on.
    pub fn new(stream: TcpStream, timeout: Duration) -> io::Result<Self> {
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(timeout))?;
        stream.set_write_timeout(Some(timeout))?;
        let reader: Box<dyn BufRead + Send> = Box::new(BufReader::new(stream.try_clone()?));
        let (reader, stream) = (Arc::new(Mutex::new(reader)), Arc::new(stream));
        Ok(Self { reader, stream, sealer: Arc::default(), is_encrypted: false })
    }

    pub fn open(to: &Endpoint, reach: Reach, timeout: Duration) -> io::Result<Self> {
        let mut stream = Err(ErrorKind::HostUnreachable.into());
        for address in discovery::resolve(to, reach)? {
            stream = stream.or_else(|_| TcpStream::connect_timeout(&address, CONNECT_WITHIN));
        }
        Self::new(stream?, timeout)
    }

    /// For the side that connected, before anything else is said.
    pub fn encrypt(self, key: &Key) -> io::Result<Self> {
        self.with(|stream| noise::initiate(stream, key))
    }

    /// For the side that was connected to.
    pub fn demand(self, key: &Key) -> io::Result<Self> {
        self.with(|stream| noise::respond(stream, key))
    }

    fn with(self, shake: impl FnOnce(&TcpStream) -> io::Result<Ciphers>) -> io::Result<Self> {
        let ciphers = shake(&self.stream).map_err(in_plain_words)?;
        let opener = Opener::new(self.stream.try_clone()?, ciphers.clone());
        *lock(&self.reader) = Box::new(BufReader::new(opener));
        *lock(&self.sealer) = Some(Sealer::new(ciphers));
        Ok(Self { is_encrypted: true, ..self })
    }

    pub fn is_encrypted(&self) -> bool {
        self.is_encrypted
    }

    /// Waits for the peer's first byte, and fails if that is encrypted and this side is not.
    pub fn check_encryption(&self) -> io::Result<()> {
        match self.read(|from| Ok(from.fill_buf()?.first().copied()))? {
            Some(noise::MARK) if !self.is_encrypted => {
                Err(noise::key_trouble("it encrypts, but no key is set here"))
            }
            _ => Ok(()),
        }
    }

    pub fn read<T>(
        &self,
        parse: impl FnOnce(&mut Box<dyn BufRead + Send>) -> io::Result<T>,
    ) -> io::Result<T> {
        parse(&mut lock(&self.reader)).map_err(in_plain_words)
    }

    /// A failure closes the connection, so that its reader learns of it too.
    pub fn send(&self, bytes: &[u8]) -> io::Result<()> {
        let mut sealer = lock(&self.sealer);
        let sealed = sealer.as_mut().map(|sealer| sealer.seal(bytes)).transpose()?;
        let sent = (&*self.stream).write_all(sealed.as_deref().unwrap_or(bytes));
        sent.map_err(in_plain_words).inspect_err(|_| self.close())
    }

    /// This machine's, and the peer's.
    pub fn addresses(&self) -> io::Result<[SocketAddr; 2]> {
        Ok([self.stream.local_addr()?, self.stream.peer_addr()?])
    }

    pub fn close(&self) {
        self.stream.shutdown(Shutdown::Both).ok();
    }
}

pub fn invalid(cause: impl Into<String>) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, cause.into())
}

fn in_plain_words(error: io::Error) -> io::Error {
    match error.kind() {
        ErrorKind::WouldBlock => io::Error::new(ErrorKind::TimedOut, "it stopped answering"),
        ErrorKind::UnexpectedEof | ErrorKind::ConnectionReset | ErrorKind::BrokenPipe => {
            io::Error::new(ErrorKind::UnexpectedEof, "it closed the connection")
        }
        _ => error,
    }
}

#[cfg(test)]
mod tests {
    use std::net::TcpListener;
    use std::sync::mpsc;
    use std::thread;

    use super::*;

    #[test]
    fn closing_frees_a_writer_whose_peer_has_stopped_reading() {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let stream = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
        let connection = Connection::new(stream, Duration::from_secs(3_600)).unwrap();
        let (deaf_peer, _) = listener.accept().unwrap();
        let (writer, (report, outcome)) = (connection.clone(), mpsc::channel());
        thread::spawn(move || report.send(writer.send(&vec![0; 48 << 20])));
        deaf_peer.peek(&mut [0]).unwrap();
        thread::spawn(move || connection.close());
        assert!(outcome.recv_timeout(Duration::from_secs(120)).unwrap().is_err());
    }
}
