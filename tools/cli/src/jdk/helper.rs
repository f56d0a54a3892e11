//! The JVM that runs `java/rookery/helper`, and the pipes to it. `Channel.java` is the other end.

use super::Jdk;
use crate::cache::Cache;
use crate::files;
use anyhow::{Context, Result, anyhow};
use std::ffi::OsString;
use std::io::{self, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use tempfile::{TempDir, TempPath};

const JAR: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/helper.jar"));
/// A JVM that lives for a second does best with a quick compiler, a simple collector and no logging.
const FLAGS: [&str; 7] = [
    "-XX:TieredStopAtLevel=1",
    "-XX:+UseSerialGC",
    "-Xmn64m",
    "-XX:-UsePerfData",
    "-Xshare:auto",
    "-Xlog:disable",
    "-XX:+DisplayVMOutputToStderr",
];
/// Options from these could make the JVM write to our pipe, or turn its verifier off.
const OPTION_VARIABLES: [&str; 3] = ["JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"];

pub struct Helper {
    jvm: Child,
    requests: Option<BufWriter<ChildStdin>>,
    replies: BufReader<ChildStdout>,
    /// Where the JVM dumps its loaded classes when it exits, and where later ones look for them.
    pending_archive: Option<(TempPath, PathBuf)>,
    _scratch: Option<TempDir>,
}

impl Helper {
    /// Starts the JVM without waiting for it. One that will compile may leave an archive of its classes.
    pub fn start(jdk: &Jdk, cache: &Cache, compiles: bool) -> Result<Helper> {
        let mut java = Command::new(jdk.home.join("bin/java"));
        java.args(FLAGS).env("LC_ALL", "C.UTF-8");
        OPTION_VARIABLES.iter().for_each(|name| _ = java.env_remove(name));

        let name = blake3::hash(&[JAR, &crate::cache::encode(&jdk.identity())].concat()).to_hex();
        let cached = cache.folder().map(|folder| folder.join(&name[..40]).with_extension("jar"));
        let (mut scratch, mut pending_archive) = (None, None);
        // The class path is split at colons.
        let jar = match cached.filter(|jar| !jar.as_os_str().as_encoded_bytes().contains(&b':')) {
            // An archive halves javac's time but takes a second to dump, so a cache used once gets none.
            Some(jar) if std::fs::read(&jar).is_ok_and(|bytes| bytes == JAR) => {
                let archive = jar.with_extension("jsa");
                if archive.exists() {
                    java.arg(flag("-XX:SharedArchiveFile=", &archive));
                } else if compiles && let Ok(dump) = files::temporary_beside(&archive) {
                    java.arg(flag("-XX:ArchiveClassesAtExit=", dump.path()));
                    pending_archive = Some((dump.into_temp_path(), archive));
                }
                jar
            }
            Some(jar) if files::write(&jar, JAR).is_ok() => {
                std::fs::remove_file(jar.with_extension("jsa")).ok();
                jar
            }
            _ => {
                let folder = tempfile::tempdir().context("cannot make a temporary folder; set TMPDIR")?;
                let jar = scratch.insert(folder).path().join("helper.jar");
                files::write(&jar, JAR)?;
                jar
            }
        };
        java.arg("-cp").arg(jar).arg("rookery.helper.Helper");
        java.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut jvm = java.spawn().with_context(|| format!("cannot run {}", java.get_program().display()))?;
        let requests = jvm.stdin.take().map(BufWriter::new);
        let replies = BufReader::new(jvm.stdout.take().expect("it is piped"));
        Ok(Helper { jvm, requests, replies, pending_archive, _scratch: scratch })
    }

    pub fn send(&mut self, field: impl AsRef<[u8]>) {
        self.send_length(field.as_ref().len());
        self.write(field.as_ref());
    }

    pub fn send_list(&mut self, fields: impl ExactSizeIterator<Item: AsRef<[u8]>>) {
        self.send_length(fields.len());
        fields.for_each(|field| self.send(field));
    }

    fn send_length(&mut self, length: usize) {
        self.write(&(length as u32).to_be_bytes());
    }

    /// A broken pipe shows, with its cause, at the next [`Helper::receive`].
    fn write(&mut self, bytes: &[u8]) {
        self.requests.as_mut().map(|pipe| pipe.write_all(bytes));
    }

    /// The next message of the current job, or `None` at its end.
    pub fn receive(&mut self) -> Result<Option<Message>> {
        self.requests.as_mut().map(BufWriter::flush);
        let fields = self.read_fields().map_err(|_| self.cause_of_death())?;
        let mut message = Message(fields.into_iter(), String::new());
        message.1 = message.text();
        Ok(Some(message).filter(|message| message.kind() != "done"))
    }

    fn read_fields(&mut self) -> io::Result<Vec<Vec<u8>>> {
        let mut fields = Vec::new();
        for _ in 0..self.read_length()? {
            let (length, mut field) = (self.read_length()?, Vec::new());
            if self.replies.by_ref().take(length.into()).read_to_end(&mut field)? != length as usize {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            fields.push(field);
        }
        Ok(fields)
    }

    fn read_length(&mut self) -> io::Result<u32> {
        let mut length = [0; 4];
        self.replies.read_exact(&mut length).map(|()| u32::from_be_bytes(length))
    }

    fn cause_of_death(&mut self) -> anyhow::Error {
        self.requests = None;
        let mut words = String::new();
        self.jvm.stderr.take().map(|mut pipe| pipe.read_to_string(&mut words));
        let status = self.jvm.wait().map_or_else(|error| error.to_string(), |status| status.to_string());
        anyhow!("the JDK's java stopped ({status}) {}", words.trim())
    }
}

impl Drop for Helper {
    fn drop(&mut self) {
        self.requests = None;
        let archive = self.pending_archive.take();
        if archive.is_none() {
            self.jvm.kill().ok();
        }
        // The JVM may still be sending, if its job was abandoned.
        io::copy(&mut self.replies, &mut io::sink()).ok();
        if self.jvm.wait().is_ok_and(|status| status.success())
            && let Some((dump, archive)) = archive
            && dump.metadata().is_ok_and(|dump| dump.len() > 0)
        {
            dump.persist(archive).ok();
        }
    }
}

fn flag(name: &str, path: &Path) -> OsString {
    [name.as_ref(), path.as_os_str()].into_iter().collect()
}

/// The fields still unread, and the first one.
pub struct Message(std::vec::IntoIter<Vec<u8>>, String);

impl Message {
    pub fn kind(&self) -> &str {
        &self.1
    }

    pub fn bytes(&mut self) -> Vec<u8> {
        self.0.next().unwrap_or_default()
    }

    pub fn text(&mut self) -> String {
        String::from_utf8_lossy(&self.bytes()).into()
    }
}
