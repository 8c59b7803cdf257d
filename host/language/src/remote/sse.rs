//! Reading a stream of server-sent events.

use std::io::{self, BufRead, BufReader, Read};

/// Each token comes wrapped in a few hundred bytes of JSON.
const MAX_RESPONSE_BYTES: u64 = 4 * 1024 * 1024;

/// Gives each event's data to `on_data`. A server that cannot stream sends its whole answer, which
/// with `is_whole` is the only event.
pub fn read(
    stream: impl Read,
    is_whole: bool,
    mut on_data: impl FnMut(String) -> io::Result<()>,
) -> io::Result<()> {
    let mut reader = BufReader::new(stream.take(MAX_RESPONSE_BYTES + 1));
    let (mut line, mut data) = (Vec::new(), String::new());
    let mut end_event = |data: String| if data.trim().is_empty() { Ok(()) } else { on_data(data) };
    while reader.read_until(b'\n', &mut line)? > 0 {
        if reader.get_ref().limit() == 0 {
            return Err(io::Error::other(format!("it sent more than {MAX_RESPONSE_BYTES} bytes")));
        }
        let text = String::from_utf8_lossy(&line);
        if is_whole {
            data.push_str(&text);
        } else if let Some(more) = text.trim_start_matches('\u{FEFF}').strip_prefix("data:") {
            data.push_str(more);
        } else if text.trim().is_empty() {
            end_event(std::mem::take(&mut data))?;
        }
        line.clear();
    }
    end_event(data)
}
