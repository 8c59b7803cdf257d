//! One budget for all of an instance's memories and tables. wasmtime's own is for each.

use wasmtime::ResourceLimiter;

use crate::error::Cause;
use crate::limits::{self, MIB};

pub struct MemoryBudget {
    limit_mb: u32,
    used: usize,
}

impl MemoryBudget {
    pub fn new(limit_mb: u32) -> Self {
        Self { limit_mb, used: 0 }
    }

    /// Traps instead of refusing, since an allocator that is refused aborts without saying why.
    fn spend(&mut self, bytes: usize) -> wasmtime::Result<bool> {
        self.used = self.used.saturating_add(bytes);
        if self.used > self.limit_mb as usize * MIB {
            return Err(Cause::Memory { limit_mb: self.limit_mb }.into());
        }
        Ok(true)
    }
}

impl ResourceLimiter for MemoryBudget {
    fn memory_growing(
        &mut self,
        current: usize,
        desired: usize,
        maximum: Option<usize>,
    ) -> wasmtime::Result<bool> {
        if maximum.is_some_and(|maximum| desired > maximum) {
            return Ok(false);
        }
        self.spend(desired.saturating_sub(current))
    }

    fn table_growing(
        &mut self,
        current: usize,
        desired: usize,
        maximum: Option<usize>,
    ) -> wasmtime::Result<bool> {
        if maximum.is_some_and(|maximum| desired > maximum) {
            return Ok(false);
        }
        self.spend(desired.saturating_sub(current).saturating_mul(size_of::<usize>()))
    }

    fn instances(&self) -> usize {
        limits::CORE_INSTANCES
    }

    fn tables(&self) -> usize {
        limits::TABLES
    }

    fn memories(&self) -> usize {
        limits::MEMORIES
    }
}
