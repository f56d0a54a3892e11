//! What the user asked to run: the PROGRAM of the command line, and its class path.

use crate::{files, image};
use anyhow::{Context, Result, bail, ensure};
use encoding_rs::Encoding;
use std::ffi::OsString;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

const MAX_CLASS_BYTES: u64 = 64 << 20;
const MAX_SHEBANG_BYTES: u64 = 256;

#[derive(Clone, Debug, Default)]
pub struct Input {
    /// A source file, a class file, a jar, an image or the name of a class.
    pub program: PathBuf,
    /// As `java` takes it after `-cp`.
    pub class_path: Option<OsString>,
    /// The encoding of sources that have no byte-order mark.
    pub encoding: Option<&'static Encoding>,
    /// Whether the program is a source file, whatever its name and contents.
    pub is_source: bool,
    /// The source itself, if Rookery has written it. The program's path then says only where its siblings are.
    pub text: Option<String>,
    /// The patterns of `--keep`.
    pub keep: Vec<String>,
    /// The arguments and properties that it is about to run with, which may name classes.
    pub settings: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Source,
    ClassFile,
    Jar,
    Image,
    ClassName,
}

impl Kind {
    pub fn by_extension(path: &Path) -> Option<Kind> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "java" => Some(Kind::Source),
            "class" => Some(Kind::ClassFile),
            "jar" => Some(Kind::Jar),
            "img" => Some(Kind::Image),
            _ => None,
        }
    }

    fn by_contents(path: &Path) -> Option<Kind> {
        let mut start = [0; 8];
        path.is_file().then(|| File::open(path).ok())??.read_exact(&mut start).ok()?;
        match start {
            image::MAGIC => Some(Kind::Image),
            [b'P', b'K', 3, 4, ..] => Some(Kind::Jar),
            _ => None,
        }
    }

    /// A shell script that is named after a class, and starts it, is not that class's source.
    fn by_shebang(path: &Path) -> Option<Kind> {
        let mut start = Vec::new();
        path.is_file()
            .then(|| File::open(path).ok())??
            .take(MAX_SHEBANG_BYTES)
            .read_to_end(&mut start)
            .ok()?;
        let start = String::from_utf8_lossy(&start);
        let line = start.trim_start_matches('\u{FEFF}').lines().next()?.strip_prefix("#!")?;
        let is_for_java = |word: &str| {
            word == "--source" || matches!(word.rsplit('/').next(), Some("java" | "rookery" | "x"))
        };
        line.split_whitespace().any(is_for_java).then_some(Kind::Source)
    }
}

impl Input {
    pub fn new(program: impl Into<PathBuf>) -> Input {
        Input { program: program.into(), ..Input::default() }
    }

    pub(crate) fn kind(&self) -> Result<Kind> {
        let (path, name) = (&self.program, self.program.display());
        if self.text.is_some() {
            return Ok(Kind::Source);
        }
        let kind = self.is_source.then_some(Kind::Source).or_else(|| Kind::by_contents(path));
        let kind = kind.or(Kind::by_extension(path)).or_else(|| Kind::by_shebang(path));
        // `com.example.Jar` is a class, as is any name that is not a file's and has no usual ending.
        let has_usual_ending = path.extension().is_some_and(|end| end == end.to_ascii_lowercase());
        match (kind, path.metadata()) {
            (Some(_), Ok(found)) if found.is_dir() => bail!("{name}: is a folder, not a program"),
            (Some(kind), Ok(_)) => Ok(kind),
            (Some(_), Err(error)) if has_usual_ending || self.is_source => {
                Err(error).context(name.to_string())
            }
            _ => Ok(Kind::ClassName),
        }
    }

    /// Why no class of this name was found, with the likeliest way out.
    pub(crate) fn explain_missing_class(&self) -> String {
        let (path, name) = (&self.program, self.program.display());
        let source = path.with_added_extension("java");
        let hint = if source.is_file() {
            format!("to run its source, name {}", source.display())
        } else if path.exists() {
            "a program is a .java, .class, .jar or .img file, or the name of a class; for a source of \
             another name, pass --source 17"
                .into()
        } else {
            "name its jar or the root of its folders with -cp".into()
        };
        format!("could not find the main class {name} on the class path; {hint}")
    }
}

/// The class that a file declares, its bytes, and the folder at which its package's folders start.
pub(crate) fn read_class_file(path: &Path) -> Result<(String, Vec<u8>, PathBuf)> {
    let bytes = files::read(path, MAX_CLASS_BYTES, "a class file")?;
    let name = declared_name(&bytes).with_context(|| path.display().to_string())?;
    let mut root = files::folder_of(path).to_path_buf();
    if let Some((package, _)) = name.rsplit_once('/')
        && root.canonicalize()?.ends_with(package)
    {
        root.extend(package.split('/').map(|_| ".."));
    }
    Ok((name.replace('/', "."), bytes, root))
}

fn declared_name(bytes: &[u8]) -> Result<String> {
    ensure!(bytes.starts_with(&[0xCA, 0xFE, 0xBA, 0xBE]), "not a class file");
    let read = || -> Result<_, noak::error::DecodeError> {
        let class = noak::reader::Class::new(bytes)?;
        Ok(class.pool().retrieve(class.this_class())?.name.chars_lossy().collect())
    };
    read().context("truncated or damaged class file")
}
