//! WASI 0.2 with nothing granted, so that components from other languages load.
//!
//! They get clocks and randomness, and no files, environment or sockets. What they print is logged.

use std::sync::{Arc, Mutex};

use bytes::Bytes;
use log::Level;
use tokio::io::AsyncWrite;
use wasmtime_wasi::cli::{IsTerminal, StdoutStream};
use wasmtime_wasi::p2::{OutputStream, Pollable, StreamResult};
use wasmtime_wasi::{WasiCtx, WasiCtxView, WasiView};

use crate::instance::HostState;
use crate::{limits, lock};

pub struct Wasi {
    context: WasiCtx,
    stdout: Printed,
    stderr: Printed,
}

impl Wasi {
    fn new() -> Self {
        let (stdout, stderr) = <(Printed, Printed)>::default();
        let context = WasiCtx::builder()
            .stdout(stdout.clone())
            .stderr(stderr.clone())
            .allow_tcp(false)
            .allow_udp(false)
            .allow_ip_name_lookup(false)
            .max_random_size(limits::RANDOM_BYTES as u64)
            .build();
        Self { context, stdout, stderr }
    }
}

impl WasiView for HostState {
    fn ctx(&mut self) -> WasiCtxView<'_> {
        let wasi = self.wasi.get_or_insert_with(Wasi::new);
        WasiCtxView { ctx: &mut wasi.context, table: &mut self.resources }
    }
}

impl HostState {
    pub fn log_standard_streams(&mut self) {
        let Some(wasi) = &self.wasi else { return };
        // Errors first, so that chatter cannot crowd a traceback out of the log.
        for (level, stream) in [(Level::Warn, &wasi.stderr), (Level::Info, &wasi.stdout)] {
            let bytes = std::mem::take(&mut *lock(&stream.0));
            let text = self.context.sensitive.hide(&String::from_utf8_lossy(&bytes));
            for line in text.lines().filter(|line| !line.trim().is_empty()) {
                self.context.log(level, line);
            }
        }
    }
}

/// Keeps the start of what one call prints, and swallows the rest.
#[derive(Clone, Default)]
struct Printed(Arc<Mutex<Vec<u8>>>);

impl IsTerminal for Printed {
    fn is_terminal(&self) -> bool {
        false
    }
}

impl StdoutStream for Printed {
    fn p2_stream(&self) -> Box<dyn OutputStream> {
        Box::new(self.clone())
    }

    /// Only WASI 0.3 asks for this, and it is not linked.
    fn async_stream(&self) -> Box<dyn AsyncWrite + Send + Sync> {
        Box::new(tokio::io::sink())
    }
}

impl OutputStream for Printed {
    fn write(&mut self, bytes: Bytes) -> StreamResult<()> {
        let mut kept = lock(&self.0);
        let room = limits::STDIO_BYTES - kept.len();
        kept.extend_from_slice(&bytes[..bytes.len().min(room)]);
        Ok(())
    }

    fn flush(&mut self) -> StreamResult<()> {
        Ok(())
    }

    fn check_write(&mut self) -> StreamResult<usize> {
        Ok(limits::STDIO_BYTES)
    }
}

#[wasmtime_wasi::async_trait]
impl Pollable for Printed {
    async fn ready(&mut self) {}
}
