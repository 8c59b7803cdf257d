//! How wasmtime is set up.

use wasmtime::{Config, Engine, WasmBacktraceDetails};

use crate::limits::{self, MIB};
use crate::ticker::Ticker;

/// wasmtime's default of 4 GiB a memory soon exhausts the 39-bit address space of Raspberry Pi
/// kernels. The price of less is a bounds check on each access.
const RESERVATION: u64 = 64 * MIB as u64;
const GUARD: u64 = 64 * 1024;
/// Imports run on the plugin's stack too, TLS and the database included.
const HOST_STACK_BYTES: usize = 3 * MIB;

pub struct Runtime {
    pub engine: Engine,
    pub ticker: Ticker,
}

impl Runtime {
    pub fn new() -> wasmtime::Result<Self> {
        let engine = new()?;
        let ticked = engine.clone();
        let ticker = Ticker::start(move || ticked.increment_epoch())?;
        Ok(Self { engine, ticker })
    }
}

pub fn new() -> wasmtime::Result<Engine> {
    let mut config = Config::new();
    config
        .epoch_interruption(true)
        .max_wasm_stack(limits::STACK_BYTES)
        .async_stack_size(limits::STACK_BYTES + HOST_STACK_BYTES)
        .memory_reservation(RESERVATION)
        .memory_reservation_for_growth(RESERVATION)
        .memory_guard_size(GUARD)
        .wasm_memory64(false)
        .wasm_backtrace_details(WasmBacktraceDetails::Disable)
        .generate_address_map(false);
    Engine::new(&config)
}
