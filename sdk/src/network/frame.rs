//! Messages that hold sealed secrets, for the host to frame.

/// Bytes that may hold a [`Sealed`](crate::settings::Sealed) placeholder. The host puts the secret
/// in, and then does each [`Encoding`].
///
/// ```
/// # use jarvis_sdk::prelude::*;
/// use jarvis_sdk::tcp::{Encoding, Frame};
/// # let host = jarvis_sdk::testing::FakeHost::new();
/// # host.set_sealed("PASSWORD", "hunter2");
/// # host.on_tcp(|_, bytes| {
/// #     assert_eq!(bytes, b"AUTH PLAIN AG1lAGh1bnRlcjI=\r\n");
/// #     Vec::new()
/// # });
/// let server = tcp::Connection::open("mail.example.com:587", Duration::from_secs(1))?;
/// server.start_tls(Trust::System, Duration::from_secs(1))?;
/// let login = Frame::new(format!("\0me\0{}", settings::sealed("PASSWORD")?));
/// let line = [Frame::new("AUTH PLAIN "), login.encoded(Encoding::Base64), Frame::new("\r\n")];
/// server.write_sealed(&Frame::from_iter(line))?;
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Frame {
    /// Each part's bytes, how many of the following parts belong to it, and its encoding.
    pub(crate) parts: Vec<(Vec<u8>, usize, Encoding)>,
}

/// What is done to a [`Frame`]. `Base64` and `Quoted` cannot be inside each other or themselves.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    Plain,
    Base64,
    /// In double quotes, with `"` and `\` escaped, as IMAP's strings are.
    Quoted,
    /// After its length in two bytes, the higher first.
    LengthU16,
    /// After its length in seven bits a byte, the lowest first, as in MQTT and Protocol Buffers.
    LengthVarint,
}

impl Frame {
    pub fn new(bytes: impl Into<Vec<u8>>) -> Self {
        Self { parts: vec![(bytes.into(), 0, Encoding::Plain)] }
    }

    #[must_use]
    pub fn encoded(mut self, encoding: Encoding) -> Self {
        self.parts.insert(0, (Vec::new(), self.parts.len(), encoding));
        self
    }
}

/// One after another.
impl FromIterator<Self> for Frame {
    fn from_iter<I: IntoIterator<Item = Self>>(frames: I) -> Self {
        Self { parts: frames.into_iter().flat_map(|frame| frame.parts).collect() }
    }
}

#[cfg(any(target_arch = "wasm32", test))]
impl Encoding {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Plain => "plain",
            Self::Base64 => "base64",
            Self::Quoted => "quoted",
            Self::LengthU16 => "length-u16",
            Self::LengthVarint => "length-varint",
        }
    }
}
