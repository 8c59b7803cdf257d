//! Framing a message with sealed secrets, as the real host does.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::imports::placeholder;
use super::state::with;
use crate::tcp::Encoding;

pub fn framed(parts: &[(Vec<u8>, usize, Encoding)]) -> Vec<u8> {
    let Some(((bytes, spans, encoding), rest)) = parts.split_first() else { return Vec::new() };
    let (inner, after) = rest.split_at(*spans);
    let whole = [unsealed(bytes), framed(inner)].concat();
    let length = whole.len();
    let encoded = match encoding {
        Encoding::Plain => whole,
        Encoding::Base64 => STANDARD.encode(whole).into_bytes(),
        Encoding::Quoted => {
            let escaped = replace(&replace(&whole, "\\", "\\\\"), "\"", "\\\"");
            [b"\"", &escaped[..], b"\""].concat()
        }
        Encoding::LengthU16 => [&(length as u16).to_be_bytes()[..], &whole].concat(),
        Encoding::LengthVarint => {
            let rests = std::iter::successors(Some(length), |it| (*it > 0x7F).then_some(it >> 7));
            rests.map(|it| it as u8 | if it > 0x7F { 0x80 } else { 0 }).chain(whole).collect()
        }
    };
    [encoded, framed(after)].concat()
}

fn unsealed(bytes: &[u8]) -> Vec<u8> {
    let secrets = with(|state| state.sealed.clone());
    secrets.iter().fold(bytes.to_vec(), |bytes, (key, it)| replace(&bytes, &placeholder(key), it))
}

fn replace(bytes: &[u8], from: &str, to: &str) -> Vec<u8> {
    let chunks = bytes.utf8_chunks();
    chunks.flat_map(|it| [it.valid().replace(from, to).as_bytes(), it.invalid()].concat()).collect()
}
