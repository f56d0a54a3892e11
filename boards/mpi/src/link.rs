//! What the front and the ranks say to each other, through the launcher's standard streams.
//!
//! Launchers forward text, label it, and mix their own words in. So a message is a line: a mark, then base64.

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD as BASE64;
use rookery_abi::counters::COUNTER_BYTES;
use rookery_fabric::{Statistics, Stop};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use std::io::{self, Write};

/// It ends with the version of these messages.
const MARK: &str = "@rookery-1:";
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
    /// At most [`COUNTER_BYTES`].
    pub counters: ByteBuf,
}

const _: () = assert!(COUNTER_BYTES <= 1024, "a tally must fit a packet");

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
    let mut line = String::from(MARK);
    BASE64.encode_string(postcard::to_stdvec(message).map_err(io::Error::other)?, &mut line);
    line.push('\n');
    stream.write_all(line.as_bytes())
}

#[derive(Debug, PartialEq)]
pub enum Line<T> {
    Message(T),
    /// It has the mark, but something has broken into it.
    Damaged,
    Foreign(String),
}

pub fn parse<T: DeserializeOwned>(line: &[u8]) -> Line<T> {
    let line = String::from_utf8_lossy(line);
    let Some((_, text)) = line.split_once(MARK) else { return Line::Foreign(line.trim_end().into()) };
    let message = BASE64.decode(text.trim_end()).ok().and_then(|bytes| postcard::from_bytes(&bytes).ok());
    message.map_or(Line::Damaged, Line::Message)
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

    fn sample() -> (Up, Vec<u8>) {
        let question = Question::Write { channel: 1, bytes: (0..=255).collect::<Vec<u8>>().into() };
        let (message, mut line) = (Up::Ask { core: 3, question, wants_answer: true }, Vec::new());
        send(&mut line, &message).unwrap();
        (message, line)
    }

    #[test]
    fn a_line_survives_labels_and_terminals() {
        let (message, line) = sample();
        assert_eq!(
            parse(&[b"[1,0]<stdout>:", line.trim_ascii_end(), b"\r\n"].concat()),
            Line::Message(message)
        );
        assert_eq!(parse::<Up>(&line[..line.len() / 2]), Line::Damaged);
        assert_eq!(parse::<Up>(b"srun: job 7 queued\n"), Line::Foreign("srun: job 7 queued".into()));
    }

    #[test]
    fn fuzzed_lines_are_parsed_or_refused() {
        let (mut random, (_, line)) = (fastrand::Rng::with_seed(1), sample());
        let mut damaged = 0;
        for _ in 0..20_000 {
            let mut line = line[..random.usize(MARK.len() + 1..=line.len())].to_vec();
            for _ in 0..random.usize(1..4) {
                let at = random.usize(MARK.len()..line.len().min(MARK.len() + 12));
                line[at] = if random.bool() { random.alphanumeric() as u8 } else { random.u8(..) };
            }
            assert!(!matches!(parse::<Down>(&line), Line::Foreign(_)));
            damaged += usize::from(parse::<Up>(&line) == Line::Damaged);
        }
        assert!((1..20_000).contains(&damaged), "{damaged}");
    }
}
