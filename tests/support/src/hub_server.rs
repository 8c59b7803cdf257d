//! A model hub on loopback. Like the real one, it redirects each file to where its bytes are.

use std::io::{self, BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

pub enum Answer {
    /// The file, or the range of it that was asked for.
    File(Vec<u8>),
    /// As `File`, but the connection breaks after this many bytes.
    Broken(Vec<u8>, usize),
    /// The whole file, whatever range was asked for.
    Whole(Vec<u8>),
    /// A web page with this status.
    Page(u16),
}

pub struct Hub {
    pub url: String,
    offsets: Arc<Mutex<Vec<usize>>>,
    paths: Arc<Mutex<Vec<String>>>,
}

impl Hub {
    /// `answer` is given the name of the file, and the offset that was asked for.
    pub fn start(answer: impl Fn(&str, usize) -> Answer + Send + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let hub = Hub { url, offsets: Arc::default(), paths: Arc::default() };
        let (offsets, paths) = (Arc::clone(&hub.offsets), Arc::clone(&hub.paths));
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let _ = serve(stream, &paths, |name, offset| {
                    offsets.lock().unwrap().push(offset);
                    answer(name, offset)
                });
            }
        });
        hub
    }

    /// What was asked for, before each redirect.
    pub fn paths(&self) -> Vec<String> {
        self.paths.lock().unwrap().clone()
    }

    /// Where each download so far began.
    pub fn offsets(&self) -> Vec<usize> {
        self.offsets.lock().unwrap().clone()
    }
}

fn serve(
    mut stream: TcpStream,
    paths: &Mutex<Vec<String>>,
    answer: impl Fn(&str, usize) -> Answer,
) -> io::Result<()> {
    let lines = BufReader::new(&stream).lines().map_while(Result::ok);
    let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
    let path = head.first().and_then(|line| line.split(' ').nth(1)).unwrap_or_default();
    let range = |line: &String| {
        line.to_lowercase().strip_prefix("range: bytes=")?.trim_end_matches('-').parse().ok()
    };
    let offset = head.iter().find_map(range).unwrap_or(0);

    let mut send = |status: u16, header: &str, body: &[u8], limit: usize| {
        let length = body.len();
        write!(
            stream,
            "HTTP/1.1 {status} -\r\n{header}\r\nContent-Length: {length}\r\nConnection: close\r\n\r\n"
        )?;
        stream.write_all(&body[..length.min(limit)])
    };
    let Some(name) = path.strip_prefix("/storage/") else {
        paths.lock().unwrap().push(path.to_owned());
        let name = path.rsplit('/').next().unwrap_or_default();
        return send(302, &format!("Location: /storage/{name}"), b"", 0);
    };
    let (bytes, offset, limit) = match answer(name, offset) {
        Answer::File(bytes) => (bytes, offset, usize::MAX),
        Answer::Broken(bytes, limit) => (bytes, offset, limit),
        Answer::Whole(bytes) => (bytes, 0, usize::MAX),
        Answer::Page(status) => {
            return send(status, "Content-Type: text/html", b"<p>No", usize::MAX);
        }
    };
    if offset == 0 {
        return send(200, "Accept-Ranges: bytes", &bytes, limit);
    }
    let range = format!("Content-Range: bytes {offset}-{}/{}", bytes.len() - 1, bytes.len());
    send(206, &range, &bytes[offset..], limit)
}
