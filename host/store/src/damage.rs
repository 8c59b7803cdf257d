//! The damage that SQLite would pass over in silence, looked for before it opens the files.
//!
//! It takes an empty file for a new database, plays a log into whatever database lies beside it,
//! and drops all of a log that follows a bad checksum. <https://sqlite.org/fileformat.html#walformat>

use std::fs::{self, File};
use std::io::{BufReader, Read};
use std::path::Path;

use crate::{DATABASE_FILE, Error, Result};

const LOG_FILE: &str = "jarvis.db-wal";
const SMALLEST_PAGE: u64 = 512;
const HEADER_BYTES: usize = 32;
const FRAME_HEADER_BYTES: usize = 24;

pub(crate) fn check_files(home: &Path) -> Result<()> {
    // The database is not opened: closing it would drop the locks of this process's connections.
    let size = |name| fs::metadata(home.join(name)).ok().map(|file| file.len());
    let has_log = size(LOG_FILE).is_some_and(|size| size > 0);
    match size(DATABASE_FILE) {
        None if has_log => {
            return Err(Error::Damaged(format!("only its log, {LOG_FILE}, is left")));
        }
        // A full disk can leave half a page at the end, but then the log has the whole of it.
        Some(size) if size < SMALLEST_PAGE || (size % SMALLEST_PAGE != 0 && !has_log) => {
            return Err(Error::Damaged(format!("it is cut short, at {size} bytes")));
        }
        _ => {}
    }
    // A log that another process is writing can look broken once, but not twice in one place.
    let find = || {
        find_break(&mut BufReader::with_capacity(1 << 16, File::open(home.join(LOG_FILE)).ok()?))
    };
    if has_log && find().is_some_and(|found| find() == Some(found)) {
        return Err(Error::DamagedLog);
    }
    Ok(())
}

/// The log's header, and the number of the frame that is broken, where 0 is the header itself.
type Break = ([u8; HEADER_BYTES], usize);

/// A power cut may tear the last transaction, which nobody was told of. But a transaction is on
/// disk before the next begins, so a bad frame in any earlier one is damage.
fn find_break(log: &mut impl Read) -> Option<Break> {
    let mut header = [0; HEADER_BYTES];
    log.read_exact(&mut header).ok()?;
    let big_endian = header[3] & 1 == 1;
    let (page_size, salts) = (word(&header[8..]) as usize, &header[16..24]);
    let mut sums = stored_sums(&header[24..]);
    if !header.starts_with(&[0x37, 0x7f, 0x06])
        || page_size > 1 << 16
        || checksum([0, 0], &header[..24], big_endian) != sums
    {
        // The header is on disk before any frame is written.
        return log.read_exact(&mut [0]).ok().map(|()| (header, 0));
    }
    let mut frame = vec![0; FRAME_HEADER_BYTES + page_size];
    let (mut first_bad, mut follows_commit) = (None, false);
    for number in 1.. {
        log.read_exact(&mut frame).ok()?;
        let (head, page) = frame.split_at(FRAME_HEADER_BYTES);
        // Frames with other salts are left from before the log was last begun again.
        let is_sound = head[8..16] == *salts
            && checksum(checksum(sums, &head[..8], big_endian), page, big_endian)
                == stored_sums(&head[16..]);
        match first_bad {
            Some(bad) if is_sound && follows_commit => return Some((header, bad)),
            None if !is_sound => first_bad = Some(number),
            _ => {}
        }
        (sums, follows_commit) = (stored_sums(&head[16..]), word(&head[4..]) != 0);
    }
    None
}

fn word(bytes: &[u8]) -> u32 {
    u32::from_be_bytes([bytes[0], bytes[1], bytes[2], bytes[3]])
}

fn stored_sums(bytes: &[u8]) -> [u32; 2] {
    [word(bytes), word(&bytes[4..])]
}

fn checksum([mut first, mut second]: [u32; 2], bytes: &[u8], big_endian: bool) -> [u32; 2] {
    let read = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
    for &[a, b, c, d, e, f, g, h] in bytes.as_chunks().0 {
        first = first.wrapping_add(read([a, b, c, d])).wrapping_add(second);
        second = second.wrapping_add(read([e, f, g, h])).wrapping_add(first);
    }
    [first, second]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Store;

    const FRAME_BYTES: usize = FRAME_HEADER_BYTES + 4096;

    #[test]
    fn only_a_break_before_the_last_transaction_is_damage() {
        let home = tempfile::tempdir().unwrap();
        let store = Store::open(home.path()).unwrap();
        let log_after = |key| {
            store.storage_set("a", key, Some(&[7; 10_000]), None).unwrap();
            fs::read(home.path().join(LOG_FILE)).unwrap()
        };
        let (settled, log) = (log_after("first").len(), log_after("last"));
        let broken_frame = |log: &[u8]| find_break(&mut &*log).map(|(_, frame)| frame);
        assert_eq!(broken_frame(&log), None);

        for at in (0..log.len()).step_by(1_009) {
            let mut flipped = log.clone();
            flipped[at] ^= 1;
            let frame = at.checked_sub(HEADER_BYTES).map_or(0, |at| at / FRAME_BYTES + 1);
            assert_eq!(broken_frame(&flipped), (at < settled).then_some(frame), "byte {at}");
            assert_eq!(broken_frame(&log[..at]), None, "cut at {at}");
        }

        // A log that is begun again keeps the old frames behind the new.
        store.read().execute_batch("PRAGMA wal_checkpoint(RESTART)").unwrap();
        assert_eq!(broken_frame(&log_after("again")), None);
    }
}
