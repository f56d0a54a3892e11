//! The main section of a jar's manifest.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

pub const NAME: &str = "META-INF/MANIFEST.MF";

#[derive(Default)]
pub struct Manifest {
    attributes: Vec<(String, String)>,
}

impl Manifest {
    pub fn parse(bytes: &[u8]) -> Manifest {
        // Long lines are folded at any byte, so they are joined before they are decoded.
        let mut lines: Vec<Vec<u8>> = Vec::new();
        for line in bytes.split(|&byte| byte == b'\n') {
            match (line.strip_suffix(b"\r").unwrap_or(line), lines.last_mut()) {
                ([], _) => break,
                ([b' ', rest @ ..], Some(last)) => last.extend(rest),
                (line, _) => lines.push(line.into()),
            }
        }
        let attribute = |line: &Vec<u8>| {
            let line = String::from_utf8_lossy(line);
            line.split_once(':').map(|(name, value)| (name.into(), value.trim().into()))
        };
        Manifest { attributes: lines.iter().filter_map(attribute).collect() }
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().rfind(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| &**value)
    }

    pub fn main_class(&self) -> Option<&str> {
        self.get("Main-Class").filter(|name| !name.is_empty())
    }

    pub fn is_multi_release(&self) -> bool {
        self.get("Multi-Release").is_some_and(|value| value.eq_ignore_ascii_case("true"))
    }

    /// The local paths among the URLs of `Class-Path`, relative to the jar's folder or absolute.
    pub fn class_path(&self) -> impl Iterator<Item = PathBuf> {
        self.get("Class-Path").unwrap_or("").split_ascii_whitespace().filter_map(|url| {
            let path = url.strip_prefix("file:").or((!url.contains("://")).then_some(url))?;
            let bytes = percent_encoding::percent_decode_str(path).collect();
            Some(OsString::from_vec(bytes).into())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn joins_folded_lines_and_stops_at_the_first_section() {
        let text =
            b"main-class: a.Caf\xC3\r\n \xA9\r\nClass-Path: my%20lib.jar  x/\r\n\r\nMulti-Release: true\r\n";
        let manifest = Manifest::parse(text);
        assert_eq!(manifest.main_class(), Some("a.Café"));
        assert_eq!(manifest.class_path().collect::<Vec<_>>(), ["my lib.jar", "x/"].map(PathBuf::from));
        assert!(!manifest.is_multi_release());
    }
}
