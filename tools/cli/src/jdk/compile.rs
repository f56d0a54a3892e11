//! Compiles a source file, with the sibling sources that it uses.

use super::helper::Helper;
use super::siblings::{Lookups, Siblings, read_source};
use anyhow::{Context, Result, bail};
use encoding_rs::Encoding;
use rookery_builder::Files;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt;
use std::iter::once;
use std::path::{Path, PathBuf};

const OPTIONS: [&str; 3] = ["-proc:none", "-Xprefer:source", "-implicit:class"];

/// javac's diagnostics, to be shown as they are.
#[derive(Debug)]
pub struct CompileErrors(pub String);

impl fmt::Display for CompileErrors {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.0.trim_end())
    }
}

impl std::error::Error for CompileErrors {}

#[derive(Serialize, Deserialize)]
pub struct Compiled {
    pub main_class: String,
    pub classes: Files,
    lookups: Lookups,
    digest: [u8; 32],
}

pub struct Source<'a> {
    siblings: Siblings<'a>,
    pub text: String,
}

impl<'a> Source<'a> {
    pub fn read(path: &'a Path, encoding: Option<&'static Encoding>) -> Result<Source<'a>> {
        Ok(Source::new(path, encoding, read_source(path, encoding)?))
    }

    pub fn new(path: &'a Path, encoding: Option<&'static Encoding>, text: String) -> Source<'a> {
        Source { text, siblings: Siblings { program: path, encoding } }
    }

    /// Whether the siblings are still those from which `compiled` was made.
    pub fn still_gives(&self, compiled: &Compiled) -> bool {
        let lookups = &compiled.lookups;
        let read = |class: &String| self.siblings.read(&lookups.package, class);
        let texts: Result<Vec<_>> = lookups.read_classes.iter().map(read).collect();
        texts.is_ok_and(|texts| self.digest(lookups, &texts) == compiled.digest)
    }

    fn digest<'t>(&'t self, lookups: &Lookups, siblings: impl IntoIterator<Item = &'t String>) -> [u8; 32] {
        let texts: Vec<_> = once(&self.text).chain(siblings).map(String::as_str).collect();
        self.siblings.digest(lookups, &texts)
    }

    pub fn compile(&self, javac: &mut Helper, class_path: &[PathBuf]) -> Result<Compiled> {
        let path = self.siblings.program;
        javac.send("compile");
        javac.send_list(OPTIONS.iter());
        javac.send_list(class_path.iter().map(|entry| entry.as_os_str().as_encoded_bytes()));
        javac.send(&*path.to_string_lossy());
        javac.send(&self.text);

        let (mut lookups, mut texts, mut classes) = (Lookups::default(), BTreeMap::new(), Files::new());
        let (mut declared, mut with_main) = (Vec::new(), Vec::new());
        while let Some(mut message) = javac.receive()? {
            let subject = message.text();
            match message.kind() {
                "package" => lookups.package = subject,
                "declares" => declared.push(subject),
                "main" => with_main.push(subject),
                "list" => {
                    let sources = self.siblings.list(&lookups.package, &subject);
                    javac.send_list(sources.keys());
                    javac.send_list(sources.values().map(|path| path.to_string_lossy().into_owned()));
                    lookups.listed_packages.insert(subject);
                }
                "read" => {
                    let text = self.siblings.read(&lookups.package, &subject)?;
                    javac.send(&text);
                    lookups.read_classes.insert(subject.clone());
                    texts.insert(subject, text);
                }
                "class" => _ = classes.insert(class_file(&subject), message.bytes()),
                "errors" => bail!(CompileErrors(subject)),
                other => bail!("unexpected message from javac: {other}"),
            }
        }
        let main_class = choose_main(path, &declared, &with_main).with_context(|| {
            format!("{}: no class in it has a method `public static void main(String[])`", path.display())
        })?;
        let digest = self.digest(&lookups, texts.values());
        Ok(Compiled { main_class: main_class.clone(), classes, lookups, digest })
    }
}

/// The name of a class's file on the class path.
pub fn class_file(class: &str) -> String {
    format!("{}.class", class.replace('.', "/"))
}

/// The first class, as with `java Main.java`; else the one named after the file; else any that can run.
fn choose_main<'a>(path: &Path, declared: &'a [String], with_main: &[String]) -> Option<&'a String> {
    let stem = path.file_stem().and_then(|stem| stem.to_str());
    let named = declared.iter().filter(|class| class.rsplit('.').next() == stem);
    declared.first().into_iter().chain(named).chain(declared).find(|class| with_main.contains(class))
}
