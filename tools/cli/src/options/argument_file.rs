//! `@file`: words of the command line, kept in a file as `java` reads it.

use crate::files;
use anyhow::{Result, ensure};
use encoding_rs::Encoding;
use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::Path;

const MAX_BYTES: u64 = 16 << 20;

pub fn read(path: &Path) -> Result<Vec<OsString>> {
    let mut bytes = files::read(path, MAX_BYTES, "an argument file")?;
    if let Some((encoding, _)) = Encoding::for_bom(&bytes) {
        bytes = encoding.decode(&bytes).0.into_owned().into();
    }
    ensure!(!bytes.contains(&0), "{}: is not text; save it as UTF-8", path.display());
    Ok(split(&bytes))
}

/// White space parts words, and `#` starts a comment. Quotes of either kind protect both, up to the end of the
/// line. Only within them does a backslash escape, or join the next line on without its indentation.
pub fn split(text: &[u8]) -> Vec<OsString> {
    let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
    let (mut words, mut word, mut quote) = (Vec::new(), None::<Vec<u8>>, None);
    let mut bytes = text.iter().copied().peekable();
    while let Some(byte) = bytes.next() {
        match byte {
            _ if is_line_end(&byte) || quote.is_none() && byte.is_ascii_whitespace() => {
                words.extend(word.take());
                quote = None;
            }
            b'#' if quote.is_none() => {
                // `java` drops a word that runs into a comment.
                word = None;
                while bytes.next_if(|byte| !is_line_end(byte)).is_some() {}
            }
            b'"' | b'\'' if quote.is_none_or(|open| open == byte) => {
                quote = quote.xor(Some(byte));
                word.get_or_insert_default();
            }
            b'\\' if quote.is_some() => match bytes.next() {
                Some(b'\n' | b'\r') => while bytes.next_if(u8::is_ascii_whitespace).is_some() {},
                escaped => word.get_or_insert_default().extend(escaped.map(unescaped)),
            },
            _ => word.get_or_insert_default().push(byte),
        }
    }
    words.into_iter().chain(word).map(OsString::from_vec).collect()
}

fn unescaped(byte: u8) -> u8 {
    match byte {
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        b'f' => 0x0C,
        _ => byte,
    }
}
