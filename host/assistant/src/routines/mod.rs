//! Routines: files of steps that run on a phrase or a schedule. A turn carries them out.

mod book;
mod file;
#[cfg(test)]
mod fuzz;
mod library;

pub(crate) use self::book::Book;
pub(crate) use self::file::{Instruction, Routine, RoutineStep};
pub(crate) use self::library::check_package;
pub use self::library::{RoutineSummary, Routines};
