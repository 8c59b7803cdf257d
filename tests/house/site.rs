//! A loopback web server that keeps what it was sent.

use std::sync::{Arc, Mutex};
use std::thread;

use tiny_http::{Response, Server};

#[derive(Clone, Debug)]
pub struct Visit {
    /// The path and the query.
    pub target: String,
    /// One `name: value` a line, with the names in small letters.
    pub headers: String,
    pub body: String,
}

pub struct Site {
    pub url: String,
    server: Arc<Server>,
    visits: Arc<Mutex<Vec<Visit>>>,
}

impl Site {
    /// `answer` gives a status and a body. It may run on several threads at once.
    pub fn start(answer: impl Fn(&Visit) -> (u16, String) + Send + Sync + 'static) -> Self {
        let server = Arc::new(Server::http("127.0.0.1:0").unwrap());
        let url = format!("http://{}", server.server_addr());
        let visits = Arc::<Mutex<Vec<Visit>>>::default();
        let (listener, seen, answer) = (server.clone(), visits.clone(), Arc::new(answer));
        thread::spawn(move || {
            for mut request in listener.incoming_requests() {
                let line = |header: &tiny_http::Header| {
                    format!("{}: {}", header.field.to_string().to_lowercase(), header.value)
                };
                let headers = request.headers().iter().map(line).collect::<Vec<_>>().join("\n");
                let body = std::io::read_to_string(request.as_reader()).unwrap();
                let visit = Visit { target: request.url().to_owned(), headers, body };
                seen.lock().unwrap().push(visit.clone());
                let answer = answer.clone();
                thread::spawn(move || {
                    let (status, body) = answer(&visit);
                    request.respond(Response::from_string(body).with_status_code(status)).ok();
                });
            }
        });
        Self { url, server, visits }
    }

    pub fn visits(&self) -> Vec<Visit> {
        self.visits.lock().unwrap().clone()
    }
}

impl Drop for Site {
    fn drop(&mut self) {
        self.server.unblock();
    }
}
