//! The running host's end of the socket, which only the home's user can open.

use std::fs::{self, Permissions};
use std::io::{self, BufReader};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::PathBuf;
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread;
use std::time::Duration;

use jarvis_assistant::{Assistant, Cancel, Event, Utterance};

use super::wire::{self, News, Order};

/// A verb that has stopped reading for this long, as when it is suspended, is let go.
const PATIENCE: Duration = Duration::from_secs(60);

/// Takes other verbs' turns until it is dropped.
pub struct Desk {
    socket: PathBuf,
}

struct Caller {
    news: Sender<News>,
    /// That of the turn in progress.
    conversation: Mutex<Option<String>>,
}

impl Desk {
    /// Only the home's one server may call this, since it replaces the socket.
    pub fn open(assistant: &Assistant) -> io::Result<Self> {
        let socket = wire::socket(assistant.paths());
        fs::remove_file(&socket).ok();
        let listener = UnixListener::bind(&socket)?;
        fs::set_permissions(&socket, Permissions::from_mode(0o600))?;
        let callers = Arc::new(Mutex::new(Vec::<Weak<Caller>>::new()));
        let told = callers.clone();
        assistant.listen(move |event| {
            lock(&told)
                .retain(|caller| caller.upgrade().inspect(|caller| caller.tell(event)).is_some());
        });
        let assistant = assistant.clone();
        thread::spawn(move || {
            for stream in listener.incoming().map_while(Result::ok) {
                let (assistant, callers) = (assistant.clone(), callers.clone());
                thread::spawn(move || attend(&assistant, stream, &callers));
            }
        });
        Ok(Self { socket })
    }
}

impl Drop for Desk {
    fn drop(&mut self) {
        fs::remove_file(&self.socket).ok();
    }
}

impl Caller {
    fn tell(&self, event: &Event) {
        let is_wanted = match event {
            Event::Heard { conversation, .. } | Event::Reply { conversation, .. } => {
                lock(&self.conversation).as_ref() == Some(conversation)
            }
            Event::Ring { .. } | Event::RingEnded { .. } => true,
            event => event.announcement().is_some(),
        };
        if is_wanted {
            self.news.send(News::Event(serde_json::json!(event))).ok();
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
    let caller = Arc::new(Caller { news, conversation: Mutex::default() });
    lock(callers).push(Arc::downgrade(&caller));
    thread::spawn(move || {
        [News::Ready]
            .into_iter()
            .chain(queue)
            .try_for_each(|news| wire::write(&writer, &news))
            .ok();
        writer.shutdown(std::net::Shutdown::Both)
    });

    let (mut reader, mut cancel) = (BufReader::new(stream), Cancel::new());
    while let Ok(order) = wire::read(&mut reader) {
        let Order::Turn { said, room, conversation } = order else {
            cancel.cancel();
            continue;
        };
        lock(&caller.conversation).clone_from(&conversation);
        let utterance = Utterance::new(said.read_rest(&mut reader)?, room, conversation);
        cancel = utterance.cancel.clone();
        let (assistant, caller) = (assistant.clone(), caller.clone());
        thread::spawn(move || {
            let outcome = super::Host::Here(&assistant).turn(utterance);
            lock(&caller.conversation).take();
            caller.news.send(News::Done(Box::new(outcome))).ok();
        });
    }
    // The verb was interrupted, which would have ended its turn had it worked alone.
    cancel.cancel();
    Ok(())
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
