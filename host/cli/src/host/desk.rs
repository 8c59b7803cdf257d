//! The running host's end of the socket.

use std::io::{self, BufReader};
use std::net::Shutdown;
use std::os::unix::net::UnixStream;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, Weak};
use std::thread;
use std::time::Duration;

use jarvis_assistant::{Assistant, Cancel, Event, Utterance};
use jarvis_types::lock;
use serde_json::json;

use super::Host;
use super::socket::{self, Socket};
use super::wire::{self, News, Order};

/// A verb that has stopped reading for this long, as when it is suspended, is let go.
const PATIENCE: Duration = Duration::from_secs(60);

/// Takes other verbs' work until it is dropped.
pub struct Desk {
    _socket: Socket,
}

struct Caller {
    news: Sender<News>,
    /// That of the turn in progress.
    conversation: Mutex<Option<String>>,
    overhears: AtomicBool,
}

impl Desk {
    /// Only the home's one server may call this, since it replaces the socket.
    pub fn open(assistant: &Assistant) -> io::Result<Self> {
        let callers = Arc::new(Mutex::new(Vec::<Weak<Caller>>::new()));
        let told = callers.clone();
        assistant.listen(move |event| {
            lock(&told)
                .retain(|caller| caller.upgrade().inspect(|caller| caller.tell(event)).is_some());
        });
        let (path, assistant) = (wire::socket_path(assistant.paths()), assistant.clone());
        let socket = Socket::listen(path, move |stream| {
            let (assistant, callers) = (assistant.clone(), callers.clone());
            thread::spawn(move || attend(&assistant, stream, &callers));
        })?;
        Ok(Self { _socket: socket })
    }
}

impl Caller {
    fn tell(&self, event: &Event) {
        let is_its_own = |id: &str| lock(&self.conversation).as_deref() == Some(id);
        if event.is_unasked()
            || event.conversation().is_some_and(is_its_own)
            || (self.overhears.load(Ordering::Relaxed) && event.is_of_own_listener())
        {
            self.news.send(News::Event(event.clone())).ok();
        }
    }
}

fn attend(
    assistant: &Assistant,
    stream: UnixStream,
    callers: &Mutex<Vec<Weak<Caller>>>,
) -> io::Result<()> {
    let (news, queue) = mpsc::channel();
    let writer = stream.try_clone()?;
    writer.set_write_timeout(Some(PATIENCE))?;
    let caller = Arc::new(Caller { news, conversation: Mutex::default(), overhears: false.into() });
    let mut known = lock(callers);
    known.retain(|caller| caller.strong_count() > 0);
    known.push(Arc::downgrade(&caller));
    drop(known);
    thread::spawn(move || {
        let mut all = [News::Ready].into_iter().chain(queue);
        all.try_for_each(|news| socket::write(&writer, &news)).ok();
        writer.shutdown(Shutdown::Both)
    });

    let (mut reader, mut cancel) = (BufReader::new(stream), Cancel::new());
    while let Ok(order) = socket::read(&mut reader) {
        match order {
            Order::Cancel => cancel.cancel(),
            Order::Overhear => caller.overhears.store(true, Ordering::Relaxed),
            Order::Errand(errand) => drop(caller.news.send(News::Done(errand.run(assistant)))),
            Order::Turn { said, room, conversation, chosen } => {
                lock(&caller.conversation).clone_from(&conversation);
                let utterance = Utterance::new(said.read_rest(&mut reader)?, room, conversation);
                cancel = utterance.cancel.clone();
                let (assistant, caller) = (assistant.clone(), caller.clone());
                thread::spawn(move || {
                    let report = Host::Here(&assistant).turn(Utterance { chosen, ..utterance });
                    lock(&caller.conversation).take();
                    caller.news.send(News::Done(report.map(|report| json!(report)))).ok();
                });
            }
        }
    }
    // The verb was interrupted, which would have ended its turn had it worked alone.
    cancel.cancel();
    Ok(())
}
