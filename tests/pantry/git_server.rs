//! Serves a folder of repositories on loopback, through git's own `http-backend`.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::thread;

use tiny_http::{Header, Request, Response, Server};

pub struct GitServer {
    server: Arc<Server>,
}

impl GitServer {
    pub fn serve(root: &Path) -> Self {
        let server = Arc::new(Server::http("127.0.0.1:0").unwrap());
        let (listener, root) = (server.clone(), root.to_owned());
        thread::spawn(move || listener.incoming_requests().for_each(|it| answer(it, &root)));
        Self { server }
    }

    pub fn url(&self, repository: &str) -> String {
        format!("http://{}/{repository}", self.server.server_addr())
    }
}

impl Drop for GitServer {
    fn drop(&mut self) {
        self.server.unblock();
    }
}

fn answer(mut request: Request, root: &Path) {
    let mut body = Vec::new();
    request.as_reader().read_to_end(&mut body).unwrap();
    let (path, query) = request.url().split_once('?').unwrap_or((request.url(), ""));
    let kind = request.headers().iter().find(|header| header.field.equiv("Content-Type"));
    let mut backend = Command::new("git")
        .arg("http-backend")
        .env("GIT_PROJECT_ROOT", root)
        .envs([("GIT_HTTP_EXPORT_ALL", "1"), ("REMOTE_USER", "author")])
        .envs([("PATH_INFO", path), ("QUERY_STRING", query)])
        .env("REQUEST_METHOD", request.method().as_str())
        .env("CONTENT_TYPE", kind.map_or("", |header| header.value.as_str()))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("these tests need git; run scripts/test");
    let mut stdin = backend.stdin.take().unwrap();
    thread::spawn(move || stdin.write_all(&body));
    let output = backend.wait_with_output().unwrap().stdout;

    let end = output.windows(4).position(|bytes| bytes == b"\r\n\r\n").unwrap();
    let mut response = Response::from_data(&output[end + 4..]);
    for line in str::from_utf8(&output[..end]).unwrap().lines() {
        response = match line.strip_prefix("Status: ") {
            Some(status) => response.with_status_code(status[..3].parse::<u16>().unwrap()),
            None => response.with_header(line.parse::<Header>().unwrap()),
        };
    }
    request.respond(response).ok();
}
