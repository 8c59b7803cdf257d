//! An ONNX file is one protobuf message: a version first, and a graph that holds the weights.

use super::Stop;
use super::reader::Reader;

const DAMAGED: Stop = Stop::Other("a damaged ONNX file");
const GRAPH: u64 = 7;
const OPERATOR_SET: u64 = 8;
const MAX_FIELDS: usize = 4096;

/// ONNX has no magic number. This is field 1, a small version, and then a field with a length.
pub fn starts(start: &[u8]) -> bool {
    matches!(start, [0x08, 1..=63, next, ..] if next & 7 == 2)
}

pub fn walk(reader: &mut Reader) -> Result<(), Stop> {
    let (mut has_graph, mut has_operators) = (false, false);
    for _ in 0..MAX_FIELDS {
        if reader.is_at_end() {
            return if has_graph && has_operators { Ok(()) } else { Err(Stop::CutShort) };
        }
        let (tag, value) = (varint(reader)?, varint(reader)?);
        match tag & 7 {
            0 => {}
            2 => reader.skip(value)?,
            _ => return Err(DAMAGED),
        }
        has_graph |= tag >> 3 == GRAPH;
        has_operators |= tag >> 3 == OPERATOR_SET;
    }
    Err(DAMAGED)
}

fn varint(reader: &mut Reader) -> Result<u64, Stop> {
    let mut value = 0;
    for shift in (0..64).step_by(7) {
        let byte = reader.u8()?;
        value |= u64::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            return Ok(value);
        }
    }
    Err(DAMAGED)
}
