//! Records from the microphone until a key is pressed, showing how loud it is.

use std::io::{self, Write};
use std::time::Duration;

use crossterm::event::{self, KeyCode, KeyModifiers};
use crossterm::terminal;
use jarvis_audio::{Clip, Recorder};

use crate::failure::Failure;

const METER_WIDTH: usize = 20;
const REDRAW: Duration = Duration::from_millis(50);

/// `None` if the user thought better of it.
pub fn record(microphone: Option<&str>) -> Result<Option<Clip>, Failure> {
    let recorder = Recorder::start(microphone)?;
    terminal::enable_raw_mode()?;
    let is_kept = wait_for_key(&recorder);
    write!(io::stderr(), "\r\x1b[2K").ok();
    terminal::disable_raw_mode()?;
    Ok(if is_kept? { Some(recorder.stop()?) } else { None })
}

fn wait_for_key(recorder: &Recorder) -> io::Result<bool> {
    while !recorder.is_finished() {
        let lit = ((recorder.level() * METER_WIDTH as f32).round() as usize).min(METER_WIDTH);
        let meter = "█".repeat(lit) + &"·".repeat(METER_WIDTH - lit);
        let seconds = recorder.elapsed().as_secs_f32();
        write!(io::stderr(), "\rlistening {meter} {seconds:4.1} s  Enter sends, Esc cancels")?;
        if event::poll(REDRAW)?
            && let Some(key) = event::read()?.as_key_press_event()
        {
            match (key.code, key.modifiers) {
                (KeyCode::Enter | KeyCode::Char(' '), _)
                | (KeyCode::Char('j'), KeyModifiers::CONTROL) => break,
                (KeyCode::Esc, _) | (KeyCode::Char('c' | 'd'), KeyModifiers::CONTROL) => {
                    return Ok(false);
                }
                _ => {}
            }
        }
    }
    Ok(true)
}
