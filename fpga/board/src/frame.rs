//! Frames on the serial line: little-endian words and their CRC-32, delimited as in SLIP.

use crate::protocol::{SLIP_END, SLIP_ESCAPE, SLIP_ESCAPED_END, SLIP_ESCAPED_ESCAPE};

pub fn to_bytes(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

/// Pads the last word with zeros.
pub fn to_words(bytes: &[u8]) -> Vec<u32> {
    bytes.chunks(4).map(|word| word.iter().rfold(0, |word, &byte| word << 8 | u32::from(byte))).collect()
}

/// The leading delimiter ends whatever noise came before.
pub fn encode(words: &[u32]) -> Vec<u8> {
    let payload = to_bytes(words);
    let mut frame = vec![SLIP_END];
    for &byte in payload.iter().chain(&crc32fast::hash(&payload).to_le_bytes()) {
        match byte {
            SLIP_END => frame.extend([SLIP_ESCAPE, SLIP_ESCAPED_END]),
            SLIP_ESCAPE => frame.extend([SLIP_ESCAPE, SLIP_ESCAPED_ESCAPE]),
            _ => frame.push(byte),
        }
    }
    frame.push(SLIP_END);
    frame
}

#[derive(Default)]
pub struct Decoder {
    bytes: Vec<u8>,
    escaped: bool,
}

impl Decoder {
    /// Returns the words of the frame that `byte` ends, unless it is damaged.
    pub fn push(&mut self, byte: u8) -> Option<Vec<u32>> {
        match (std::mem::take(&mut self.escaped), byte) {
            (_, SLIP_END) => {
                let frame = std::mem::take(&mut self.bytes);
                let (payload, checksum) = frame.split_last_chunk()?;
                return (crc32fast::hash(payload).to_le_bytes() == *checksum).then(|| to_words(payload));
            }
            (_, SLIP_ESCAPE) => self.escaped = true,
            (true, SLIP_ESCAPED_END) => self.bytes.push(SLIP_END),
            (true, _) => self.bytes.push(SLIP_ESCAPE),
            (false, _) => self.bytes.push(byte),
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const WORDS: [u32; 3] = [0xC0DB_DCDD, 0, 0xDBC0_0001];

    fn decode(bytes: &[u8]) -> Vec<Vec<u32>> {
        let mut decoder = Decoder::default();
        bytes.iter().filter_map(|&byte| decoder.push(byte)).collect()
    }

    #[test]
    fn a_damaged_frame_is_dropped_and_the_next_one_is_not() {
        let frame = encode(&WORDS);
        for place in 1..frame.len() - 1 {
            let (mut flipped, mut shortened) = (frame.clone(), frame.clone());
            flipped[place] ^= 0x01;
            shortened.remove(place);
            for damaged in [flipped, shortened] {
                assert_eq!(decode(&[damaged, frame.clone()].concat()), [WORDS], "byte {place}");
            }
        }
    }
}
