//! The tables of a model file, whatever its bytes.

use std::fs;

use super::reader::Reader;
use super::{Stop, gguf, onnx, whisper};

fn words(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

#[test]
fn fuzz_model_files() {
    let name = |text: &str| [&words(&[text.len() as u32, 0]), text.as_bytes()].concat();
    let gguf = [
        b"GGUF".to_vec(),
        words(&[3, 1, 0, 2, 0]),
        name("general.alignment"),
        words(&[4, 1]),
        name("tokenizer.tokens"),
        words(&[9, 8, 1, 0]),
        name("a"),
        name("weights"),
        words(&[1, 2, 0, 0, 0, 0, 7, 7]),
    ];
    let whisper = [
        b"lmgg".to_vec(),
        words(&[51_864, 0, 0, 0, 0, 0, 0, 0, 0, 80, 0, 1, 1, 7, 1, 4, 7]),
        words(&[1, 0, 0, 1, 7]).repeat(11),
    ];
    let onnx = b"\x08\x07\x3A\x02ab\x42\x02\x10\x0F".to_vec();
    let file = tempfile::NamedTempFile::new().unwrap();
    jarvis_fuzz::check([gguf.concat(), whisper.concat(), onnx], move |input| {
        let walk = |bytes: &[u8]| {
            fs::write(&file, bytes).unwrap();
            let mut reader = Reader::open(file.path()).unwrap();
            let walked = match bytes {
                [b'G', ..] => gguf::walk(&mut reader, &mut None).map(drop),
                [b'l', ..] => whisper::walk(&mut reader, &mut None).map(drop),
                _ => onnx::walk(&mut reader),
            };
            assert!(!matches!(walked, Err(Stop::Io(_))), "damage was blamed on the disk");
            walked.map(|()| reader.position() as usize)
        };
        let Ok(end) = walk(input) else { return false };
        assert!(matches!(walk(&input[..end - 1]), Err(Stop::CutShort)));
        true
    });
}
