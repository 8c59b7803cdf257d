//! A stream in which secrets are overwritten as they are read. Its framing survives, since no
//! length changes.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};

use memchr::memmem;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};

use super::scrub::Pattern;
use crate::net::connect::Io;

/// Anything shorter would turn up by chance in a long stream, and damage it.
const SHORTEST: usize = 8;
const CHUNK: usize = 64 * 1024;

pub struct Blanked {
    pub stream: Box<dyn Io>,
    spellings: Vec<Vec<u8>>,
    /// How far back a spelling can start that ends in the next chunk.
    overlap: usize,
    /// The last bytes as they came.
    recent: Vec<u8>,
    /// Blanked, and not yet read.
    unread: Vec<u8>,
}

impl Blanked {
    pub fn new<'a>(stream: Box<dyn Io>, values: impl Iterator<Item = &'a str>) -> Self {
        let spellings = values.flat_map(|it| Pattern::new(it, String::new()).into_spellings());
        let spellings: Vec<_> = spellings.filter(|spelling| spelling.len() >= SHORTEST).collect();
        let overlap = spellings.iter().map(|spelling| spelling.len() - 1).max().unwrap_or(0);
        Self { stream, spellings, overlap, recent: Vec::new(), unread: Vec::new() }
    }

    fn take_in(&mut self, chunk: &[u8]) {
        self.recent.extend_from_slice(chunk);
        self.unread.extend_from_slice(chunk);
        for spelling in &self.spellings {
            for start in memmem::find_iter(&self.recent, spelling) {
                // The two end at the same byte.
                let place = |at: usize| self.unread.len().saturating_sub(self.recent.len() - at);
                let found = place(start)..place(start + spelling.len());
                self.unread[found].fill(b'*');
            }
        }
        self.recent.drain(..self.recent.len().saturating_sub(self.overlap));
    }
}

impl AsyncRead for Blanked {
    /// While the stream has more, it reads past what is asked for, so that the size of a read never
    /// splits a secret. It never waits for the rest of one: that would confirm a guess at its start.
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        into: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let mut chunk = [const { std::mem::MaybeUninit::uninit() }; CHUNK];
        while self.unread.len() < into.remaining() + self.overlap {
            let mut chunk = ReadBuf::uninit(&mut chunk);
            match Pin::new(&mut self.stream).poll_read(context, &mut chunk) {
                Poll::Ready(Ok(())) if !chunk.filled().is_empty() => self.take_in(chunk.filled()),
                nothing if self.unread.is_empty() => return nothing,
                _ => break,
            }
        }
        let count = self.unread.len().min(into.remaining());
        into.put_slice(self.unread.drain(..count).as_slice());
        Poll::Ready(Ok(()))
    }
}

impl AsyncWrite for Blanked {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.stream).poll_write(context, bytes)
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}

#[cfg(test)]
mod tests {
    use tokio::io::{AsyncReadExt, AsyncWriteExt};

    use super::*;

    #[tokio::test]
    async fn a_secret_is_blanked_wherever_a_chunk_ends_and_nothing_is_held_back() {
        let (mut server, client) = tokio::io::duplex(2 * CHUNK);
        let mut stream = Blanked::new(Box::new(client), ["correct-horse", "short"].into_iter());
        for before in CHUNK - 14..=CHUNK {
            let around = |middle| format!("{}{middle} short correct-", ".".repeat(before));
            server.write_all(around("correct-horse").as_bytes()).await.unwrap();
            let mut read = vec![0; around("correct-horse").len()];
            for piece in read.chunks_mut(CHUNK) {
                stream.read_exact(piece).await.unwrap();
            }
            assert!(read == around("*************").as_bytes(), "{before}");
        }
    }
}
