//! Decodes source files as editors save them.

use anyhow::{Result, anyhow, bail};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// Decodes by the byte-order mark, else as `chosen`, else as UTF-16 if it looks so, else as UTF-8.
pub fn decode(bytes: &[u8], chosen: Option<&'static Encoding>) -> Result<String> {
    match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => return decode_utf32(rest, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, rest @ ..] => return decode_utf32(rest, u32::from_be_bytes),
        _ => {}
    }
    // A source begins with an ASCII character, so a zero beside it gives UTF-16 away.
    let unmarked = chosen.unwrap_or(match bytes {
        [0, 1..=127, ..] => UTF_16BE,
        [1..=127, 0, ..] => UTF_16LE,
        _ => UTF_8,
    });
    let (text, encoding, malformed) = unmarked.decode(bytes);
    if !malformed {
        return Ok(text.into());
    }
    match std::str::from_utf8(bytes) {
        Err(error) if encoding == UTF_8 => {
            let (before, byte) = (&bytes[..error.valid_up_to()], bytes[error.valid_up_to()]);
            let line = 1 + before.iter().filter(|&&byte| byte == b'\n').count();
            bail!(
                "line {line} is not UTF-8 (byte 0x{byte:02X}). If the file is in Windows-1252, pass \
                 --encoding windows-1252; or name its encoding that way, or save it as UTF-8"
            )
        }
        _ => bail!("not valid {}; save it as UTF-8", encoding.name()),
    }
}

fn decode_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String> {
    let character = |bytes: &[u8]| char::from_u32(unit(bytes.try_into().ok()?));
    bytes.chunks(4).map(character).collect::<Option<_>>().ok_or_else(|| anyhow!("not valid UTF-32"))
}

#[cfg(test)]
mod tests {
    use super::*;

    const SOURCE: &str = "class Café { /* 🐦 */ }\r\n";

    #[test]
    fn reads_every_unicode_form() {
        let marked = format!("\u{FEFF}{SOURCE}");
        for text in [SOURCE, &marked] {
            let utf16 = |unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<_>>();
            for bytes in [text.into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
                assert_eq!(decode(&bytes, None).unwrap(), SOURCE);
            }
        }
        for unit in [u32::to_le_bytes, u32::to_be_bytes] {
            let bytes: Vec<_> = marked.chars().map(u32::from).flat_map(unit).collect();
            assert_eq!(decode(&bytes, None).unwrap(), SOURCE);
        }
    }

    #[test]
    fn a_code_page_must_be_named() {
        let bytes = b"class A {\n// caf\xE9 \x80\n}";
        let message = decode(bytes, None).unwrap_err().to_string();
        assert!(message.contains("line 2") && message.contains("Windows-1252"), "{message}");
        assert_eq!(decode(bytes, Some(encoding_rs::WINDOWS_1252)).unwrap(), "class A {\n// café €\n}");
    }
}
