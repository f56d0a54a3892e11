//! What the front and the ranks say to each other, through the launcher's standard streams.
//!
//! Launchers forward text, label it, and mix their own words in. So a message is lines of a mark, base64 and
//! a last character, which says whether more follow.

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD as BASE64;
use rookery_fabric::{Statistics, Stop};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use std::io::{self, BufRead, Write};

/// It ends with the version of these messages.
const MARK: &str = "@rookery-1:";
const MORE: char = ',';
const END: char = '.';
/// Slurm breaks lines of over 1,024 characters.
const LINE_BYTES: usize = 720;
/// The most data in a message to rank 0, which asks for each. MPICH gives up if that rank's pipe is ever full.
pub const MOST_DOWN_BYTES: usize = 32 << 10;

/// What a core wants of the host, and waits for.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub enum Question {
    /// `channel` is as the register has it.
    Write {
        channel: u32,
        bytes: ByteBuf,
    },
    Read {
        bytes: usize,
    },
    Request {
        request: ByteBuf,
        room: usize,
    },
}

/// `None` is the end of the input.
pub type Answer = Option<ByteBuf>;

/// What a core has counted when it stops.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    pub statistics: Statistics,
    /// The start of its scratchpad.
    pub counters: ByteBuf,
}

/// The image: each segment's address and bytes.
pub type Segments = Vec<(u32, ByteBuf)>;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub enum Up {
    Joined {
        ranks: u32,
    },
    /// Asks for the next bytes of the [`Segments`]. The answer to the last is `None`.
    MoreImage,
    Running,
    Ask {
        core: u32,
        question: Question,
        wants_answer: bool,
    },
    Stopped {
        stop: Stop,
        cycles: u64,
        cores: Vec<Tally>,
    },
    /// The only one that any rank may send. It goes to standard error.
    Failed(String),
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub enum Down {
    Answer(Answer),
    /// A `Notice`, for every core.
    Notice(u32),
}

pub fn send(stream: &mut impl Write, message: &impl Serialize) -> io::Result<()> {
    let (bytes, mut text) = (postcard::to_stdvec(message).map_err(io::Error::other)?, String::new());
    let mut pieces = bytes.chunks(LINE_BYTES).peekable();
    while let Some(piece) = pieces.next() {
        text.push_str(MARK);
        BASE64.encode_string(piece, &mut text);
        text.extend([if pieces.peek().is_some() { MORE } else { END }, '\n']);
    }
    stream.write_all(text.as_bytes())
}

#[derive(Debug, PartialEq)]
pub enum Line<T> {
    Message(T),
    /// It has the mark, but something has broken into it.
    Damaged,
    Foreign(String),
}

/// What a stream brings, until it ends.
pub fn receive<T: DeserializeOwned>(stream: impl BufRead) -> impl Iterator<Item = Line<T>> {
    let mut bytes = Vec::new();
    stream.split(b'\n').map_while(Result::ok).filter_map(move |line| {
        let line = String::from_utf8_lossy(line.trim_ascii_end());
        let Some((_, text)) = line.split_once(MARK) else { return Some(Line::Foreign(line.into())) };
        let is_sound =
            text.strip_suffix([MORE, END]).is_some_and(|text| BASE64.decode_vec(text, &mut bytes).is_ok());
        if is_sound && text.ends_with(MORE) {
            return None;
        }
        let message = postcard::from_bytes(&std::mem::take(&mut bytes)).ok().filter(|_| is_sound);
        Some(message.map_or(Line::Damaged, Line::Message))
    })
}

/// Ends a rank's process at once. MPI's own handlers of an exit could wait for the other ranks.
pub fn report_failure(text: String) -> ! {
    send(&mut io::stderr(), &Up::Failed(text)).ok();
    // SAFETY: it has no preconditions.
    unsafe { libc::_exit(125) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample() -> (Up, String) {
        let question =
            Question::Write { channel: 1, bytes: Vec::from_iter((0..=255).cycle().take(1000)).into() };
        let (message, mut text) = (Up::Ask { core: 3, question, wants_answer: true }, Vec::new());
        send(&mut text, &message).unwrap();
        (message, String::from_utf8(text).unwrap())
    }

    #[test]
    fn a_message_survives_labels_terminals_and_remarks() {
        let (message, text) = sample();
        assert!(text.lines().count() == 2 && text.lines().all(|line| line.len() < 1000));
        let mixed: String = text.lines().map(|line| format!("srun: queued\n 0: {line}\r\n")).collect();
        let remark = || Line::Foreign("srun: queued".into());
        assert_eq!(Vec::from_iter(receive(mixed.as_bytes())), [remark(), remark(), Line::Message(message)]);
        assert_eq!(Vec::from_iter(receive::<Up>(&text.as_bytes()[..50])), [Line::Damaged]);
    }

    #[test]
    fn fuzzed_lines_are_parsed_or_refused() {
        let (mut random, (_, text)) = (fastrand::Rng::with_seed(1), sample());
        let mut damaged = 0;
        for _ in 0..5000 {
            let mut text = text.clone().into_bytes();
            for _ in 0..random.usize(1..4) {
                let end = if random.bool() { MARK.len() + 12 } else { text.len() };
                text[random.usize(..end)] =
                    if random.bool() { random.alphanumeric() as u8 } else { random.u8(..) };
            }
            assert!(receive::<Down>(&text[..]).count() <= 5);
            damaged += usize::from(receive::<Up>(&text[..]).any(|line| line == Line::Damaged));
        }
        assert!((1..5000).contains(&damaged), "{damaged}");
    }
}
