//! One budget for all of an instance's memories and tables. wasmtime's own is for each.

use std::ops::Range;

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
    fn grow(
        &mut self,
        added: Range<usize>,
        maximum: Option<usize>,
        bytes_each: usize,
    ) -> wasmtime::Result<bool> {
        if maximum.is_some_and(|maximum| added.end > maximum) {
            return Ok(false);
        }
        self.used = self.used.saturating_add(added.len().saturating_mul(bytes_each));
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
        self.grow(current..desired, maximum, 1)
    }

    fn table_growing(
        &mut self,
        current: usize,
        desired: usize,
        maximum: Option<usize>,
    ) -> wasmtime::Result<bool> {
        self.grow(current..desired, maximum, size_of::<usize>())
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
