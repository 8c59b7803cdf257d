//! Routines: files of steps that run on a phrase, a schedule or a trigger. A turn carries them out.

mod book;
mod check;
mod file;
mod form;
#[cfg(test)]
mod fuzz;
mod library;
mod saying;
mod unasked;
mod when;

pub(crate) use self::book::Book;
pub(crate) use self::check::Check;
pub(crate) use self::file::{Instruction, Routine, RoutineStep};
pub use self::form::RoutineFile;
pub(crate) use self::library::check_package;
pub use self::library::{RoutineSummary, Routines};
pub(crate) use self::saying::Saying;
