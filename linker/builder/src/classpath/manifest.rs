//! The main section of a jar's manifest.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};

pub const NAME: &str = "META-INF/MANIFEST.MF";

/// An entry of `Class-Path`.
#[derive(Debug, PartialEq)]
pub struct Neighbour {
    pub path: PathBuf,
    /// Whether its URL ends in a slash. Any other names a jar, whatever lies there.
    pub is_folder: bool,
}

#[derive(Default)]
pub struct Manifest {
    attributes: Vec<(String, String)>,
}

impl Manifest {
    pub fn parse(bytes: &[u8]) -> Manifest {
        // Long lines are folded at any byte, so they are joined before they are decoded.
        let mut lines: Vec<Vec<u8>> = Vec::new();
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        let ended_by_lf = bytes.split(|&byte| byte == b'\n').map(|it| it.strip_suffix(b"\r").unwrap_or(it));
        for line in ended_by_lf.flat_map(|lines| lines.split(|&byte| byte == b'\r')) {
            match (line, lines.last_mut()) {
                ([], _) => break,
                ([b' ', rest @ ..], Some(last)) => last.extend(rest),
                (line, _) => lines.push(line.into()),
            }
        }
        let attribute = |line: &Vec<u8>| {
            let line = String::from_utf8_lossy(line);
            line.split_once(':').map(|(name, value)| (name.into(), value.trim_start().into()))
        };
        Manifest { attributes: lines.iter().filter_map(attribute).collect() }
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().rfind(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| &**value)
    }

    pub fn main_class(&self) -> Option<&str> {
        self.get("Main-Class").map(str::trim_end).filter(|name| !name.is_empty())
    }

    pub fn is_multi_release(&self) -> bool {
        self.get("Multi-Release").is_some_and(|value| value.eq_ignore_ascii_case("true"))
    }

    /// The URLs of `Class-Path`.
    pub fn class_path(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.get("Class-Path").unwrap_or("").split_ascii_whitespace()
    }
}

impl Neighbour {
    /// What a URL names for a jar in `folder`, unless that is no file of this machine.
    pub fn at(url: &str, folder: &Path) -> Option<Neighbour> {
        let url = url.split('#').next()?;
        let rest = match url.split_once(':').filter(|(scheme, _)| !scheme.contains('/')) {
            Some((scheme, rest)) => scheme.eq_ignore_ascii_case("file").then_some(rest)?,
            None => url,
        };
        let rest = match rest.strip_prefix("//") {
            Some(rest) => {
                let (host, rest) = rest.split_at(rest.find('/')?);
                (host.is_empty() || host.eq_ignore_ascii_case("localhost")).then_some(rest)?
            }
            None => rest,
        };
        let named = PathBuf::from(OsString::from_vec(percent_encoding::percent_decode_str(rest).collect()));
        // In a relative URL, `..` takes away the name before it, even that of a link or of nothing.
        let mut path = folder.to_path_buf();
        for part in &named {
            if part == ".." && named.is_relative() { _ = path.pop() } else { path.push(part) }
        }
        let is_folder = !rest.is_empty() && matches!(rest.rsplit('/').next(), Some("" | "." | ".."));
        Some(Neighbour { path, is_folder })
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
        assert_eq!(manifest.class_path().collect::<Vec<_>>(), ["my%20lib.jar", "x/"]);
        assert!(!manifest.is_multi_release());
    }
}
