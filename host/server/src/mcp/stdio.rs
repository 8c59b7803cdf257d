//! The transport of `jarvis mcp`. It hands over one request at a time, so that a script's are done
//! and answered in order, and it answers them all before it ends.

use std::collections::VecDeque;
use std::io::{self, BufRead, Write};
use std::sync::Arc;
use std::{future, thread};

use jarvis_assistant::Assistant;
use rmcp::RoleServer;
use rmcp::model::{
    ClientJsonRpcMessage, ClientNotification, ClientRequest, ErrorCode, JsonRpcMessage,
    JsonRpcRequest, RequestId, ServerJsonRpcMessage,
};
use rmcp::transport::Transport;
use serde_json::json;
use tokio::sync::mpsc;

use super::handler::Handler;
use super::lines::{self, Line, error_response};
use super::session::{Executor, Session};

/// Requests that may wait while one is being answered.
const MAX_WAITING: usize = 256;

/// Answers requests until `input` ends. Commands run as if in `room`.
pub fn serve(
    assistant: &Assistant,
    executor: impl Executor + 'static,
    room: Option<String>,
    mut input: impl BufRead + Send + 'static,
    output: impl Write + Send + Sync + 'static,
) -> io::Result<()> {
    let (sender, lines) = mpsc::channel(1);
    let reader = thread::spawn(move || {
        while let Some(line) = lines::read(&mut input)?
            && sender.blocking_send(line).is_ok()
        {}
        Ok(())
    });
    let (plugins, devices) = (assistant.plugins.clone(), assistant.devices.clone());
    let (executor, tickets) = (Box::new(executor), Default::default());
    let handler = Handler(Arc::new(Session { plugins, devices, executor, room, tickets }));
    let transport = InOrder { lines, output, waiting: VecDeque::new(), running: None, asked: None };
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    runtime.block_on(async {
        rmcp::service::serve_directly(handler, transport, None).waiting().await
    })?;
    reader.join().unwrap_or(Ok(()))
}

struct InOrder<W> {
    lines: mpsc::Receiver<Line>,
    output: W,
    waiting: VecDeque<JsonRpcRequest<ClientRequest>>,
    running: Option<RequestId>,
    /// Our own request that the client has yet to answer.
    asked: Option<RequestId>,
}

impl<W: Write> InOrder<W> {
    fn write(&mut self, message: &impl serde::Serialize) {
        if let Err(error) =
            writeln!(self.output, "{}", json!(message)).and_then(|()| self.output.flush())
        {
            log::debug!("the MCP client has gone: {error}");
        }
    }

    /// Gives back a message that need not wait its turn.
    fn admit(&mut self, message: ClientJsonRpcMessage) -> Option<ClientJsonRpcMessage> {
        match message {
            JsonRpcMessage::Request(it) if !matches!(it.request, ClientRequest::PingRequest(_)) => {
                if self.waiting.len() < MAX_WAITING {
                    self.waiting.push_back(it);
                } else {
                    let busy = "Too many requests are waiting.";
                    self.write(&error_response(&json!(it.id), ErrorCode::INTERNAL_ERROR, busy));
                }
                return None;
            }
            JsonRpcMessage::Notification(ref it) => {
                if let ClientNotification::CancelledNotification(it) = &it.notification {
                    let is_meant = |id: &RequestId| json!(id) == json!(it.params.request_id);
                    self.waiting.retain(|request| !is_meant(&request.id));
                    self.running.take_if(|id| is_meant(id));
                }
            }
            JsonRpcMessage::Request(_) => {}
            _ => self.asked = None,
        }
        Some(message)
    }
}

impl<W: Write + Send> Transport<RoleServer> for InOrder<W> {
    type Error = io::Error;

    fn send(
        &mut self,
        message: ServerJsonRpcMessage,
    ) -> impl Future<Output = io::Result<()>> + Send + 'static {
        let written = json!(message);
        match message {
            JsonRpcMessage::Request(request) => self.asked = Some(request.id),
            _ => drop(self.running.take_if(|id| written["id"] == json!(id))),
        }
        self.write(&written);
        future::ready(Ok(()))
    }

    /// The service drops this future whenever it has something to send, and then asks again.
    async fn receive(&mut self) -> Option<ClientJsonRpcMessage> {
        loop {
            if self.running.is_none()
                && let Some(request) = self.waiting.pop_front()
            {
                self.running = Some(request.id.clone());
                return Some(JsonRpcMessage::Request(request));
            }
            match self.lines.recv().await {
                Some(Line::Message(message)) => {
                    if let Some(message) = self.admit(*message) {
                        return Some(message);
                    }
                }
                Some(Line::Malformed(response)) => self.write(&response),
                Some(Line::Ignored) => {}
                None if self.running.is_none() => return None,
                None => {
                    let Some(id) = self.asked.take() else { return future::pending().await };
                    let gone =
                        error_response(&json!(id), ErrorCode::INTERNAL_ERROR, "It has gone.");
                    return serde_json::from_value(gone).ok();
                }
            }
        }
    }

    async fn close(&mut self) -> io::Result<()> {
        Ok(())
    }
}
