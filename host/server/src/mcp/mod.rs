//! A Model Context Protocol server: commands as tools, devices as resources.

#[cfg(test)]
mod fuzz;
mod handler;
mod lines;
mod resources;
mod schema;
mod session;
mod stdio;
mod tools;

pub(crate) use self::handler::Handler;
pub use self::session::Executor;
pub(crate) use self::session::Session;
pub use self::stdio::serve;
