//! One run: the image goes down to rank 0, and the console's traffic comes up.

use super::job::Job;
use crate::link::{Answer, Down, Line, MOST_DOWN_BYTES, Question, Segments, Up};
use anyhow::{Error, Result, anyhow, bail};
use rookery_abi::board::Notice;
use rookery_abi::board::registers::END_OF_INPUT;
use rookery_abi::files::MAX_MESSAGE_BYTES;
use rookery_boards::{Console, CoreReport, Host, Report, Run, Stop, Streams};
use std::collections::VecDeque;
use std::time::{Duration, Instant};

const HEARTBEAT: Duration = Duration::from_millis(20);
/// How long ranks may take to stop when asked, even if they have yet to start, and to leave MPI afterwards.
const TIME_TO_STOP: Duration = Duration::from_secs(10);
const TIME_TO_LEAVE: Duration = Duration::from_secs(2);
/// A launcher that takes longer to start the ranks has its words shown, since they may say why.
const QUIET_START: Duration = Duration::from_secs(10);
const MOST_REMARKS: usize = 40;

pub struct Session<'a, 's> {
    run: &'a Run<'a>,
    console: Console<'a, 's>,
    job: Job,
    /// What rank 0 has yet to ask for.
    image: VecDeque<u8>,
    /// The last lines that the launcher and MPI have printed.
    remarks: VecDeque<String>,
    launched: Instant,
    running_since: Option<Instant>,
    overdue_since: Option<Instant>,
    has_sent_stop: bool,
}

impl<'a, 's> Session<'a, 's> {
    pub fn new(run: &'a Run<'a>, streams: Streams<'s>, job: Job) -> Result<Self> {
        let segments =
            run.data_segments().map(|segment| (segment.address, segment.bytes.into_owned().into()));
        Ok(Session {
            run,
            console: Console::new(run, streams).in_real_time(),
            job,
            image: postcard::to_stdvec(&Segments::from(segments))?.into(),
            remarks: VecDeque::new(),
            launched: Instant::now(),
            running_since: None,
            overdue_since: None,
            has_sent_stop: false,
        })
    }

    pub fn serve(mut self) -> Result<Report> {
        let mut last_beat = Instant::now();
        loop {
            match self.job.listen(HEARTBEAT) {
                Ok(None) => {}
                Ok(Some(Line::Message(Up::Stopped { stop, cycles, cores }))) => {
                    self.job.await_end(TIME_TO_LEAVE);
                    let cores = cores.iter().map(|core| CoreReport::new(core.statistics, &core.counters));
                    return Ok(self.console.report(stop, cycles, cores.collect())?);
                }
                Ok(Some(Line::Message(message))) => self.take(message)?,
                Ok(Some(Line::Foreign(text))) => self.remember(text),
                Ok(Some(Line::Damaged)) => {
                    bail!(
                        "{} has garbled rank 0's output; give it no option that reformats that",
                        self.job.name
                    )
                }
                Err(status) => {
                    let when = if self.running_since.is_some() {
                        "in the middle of the run"
                    } else {
                        "before the ranks ran"
                    };
                    return Err(self.failure(format!("{} ended {when} ({status})", self.job.name)));
                }
            }
            if last_beat.elapsed() >= HEARTBEAT {
                last_beat = Instant::now();
                self.beat();
                if self.overdue_since.is_some_and(|since| since.elapsed() > TIME_TO_STOP) {
                    let cycles = self.cycles();
                    return Ok(self.console.report(Stop::Requested, cycles, Vec::new())?);
                }
            }
        }
    }

    fn take(&mut self, message: Up) -> Result<()> {
        match message {
            Up::Joined { ranks } if ranks != self.run.config.cores => {
                let (name, cores) = (&self.job.name, self.run.config.cores);
                let advice = match ranks {
                    1 => "The MPI library may not be its own: set ROOKERY_MPI_LIBRARY to the right one",
                    _ => "Leave the number of ranks out of --launcher, since --cores gives it",
                };
                bail!("{name} made a job of {ranks} instead of {cores} ranks. {advice}")
            }
            Up::Joined { .. } | Up::Stopped { .. } => {}
            Up::MoreImage => {
                let bytes: Vec<_> = self.image.drain(..self.image.len().min(MOST_DOWN_BYTES)).collect();
                self.job.send(&Down::Answer((!bytes.is_empty()).then(|| bytes.into())));
            }
            Up::Running => (self.running_since, self.overdue_since) = (Some(Instant::now()), None),
            Up::Ask { core, question, wants_answer } => {
                let answer = self.answer(core, question);
                if wants_answer {
                    self.job.send(&Down::Answer(answer));
                }
            }
            Up::Failed(text) => {
                let failure = self.failure(text);
                // A launcher that ends the job of its own accord also clears away MPI's files.
                self.job.await_end(TIME_TO_LEAVE);
                return Err(failure);
            }
        }
        Ok(())
    }

    fn answer(&mut self, core: u32, question: Question) -> Answer {
        match question {
            Question::Write { channel, bytes } => {
                self.console.write(core, channel, &bytes);
                None
            }
            Question::Read { bytes } => {
                let mut buffer = vec![0; bytes.min(MOST_DOWN_BYTES)];
                let count = self.console.read(&mut buffer, 0);
                (count != END_OF_INPUT).then(|| buffer[..count as usize].to_vec().into())
            }
            Question::Request { request, room } => {
                let (request_bytes, room, mut window) = (request.len(), room.min(MAX_MESSAGE_BYTES), request);
                window.resize(request_bytes.max(room), 0);
                let reply_bytes = self.console.answer(&mut window, request_bytes, room);
                window.truncate(reply_bytes);
                Some(window)
            }
        }
    }

    fn beat(&mut self) {
        if self.running_since.is_none() {
            if self.run.is_overdue(self.launched) {
                self.overdue_since.get_or_insert_with(Instant::now);
            }
            if self.launched.elapsed() > QUIET_START {
                self.remarks.drain(..).for_each(|text| self.console.note(&text));
            }
        } else if !self.has_sent_stop
            && let Some(notice) = self.console.next_notice(self.cycles())
        {
            self.job.send(&Down::Notice(notice as u32));
            self.has_sent_stop = notice == Notice::Stop;
            self.overdue_since = self.has_sent_stop.then(Instant::now);
        }
    }

    /// Close to the ranks' clock.
    fn cycles(&self) -> u64 {
        self.running_since.map_or(0, |since| since.elapsed().as_micros() as u64)
            * u64::from(self.run.config.clock_mhz)
    }

    fn remember(&mut self, text: String) {
        if text.contains(char::is_alphanumeric) {
            self.remarks.drain(..self.remarks.len().saturating_sub(MOST_REMARKS));
            self.remarks.push_back(text);
        }
    }

    fn failure(&self, cause: String) -> Error {
        anyhow!(self.remarks.iter().fold(cause, |text, remark| format!("{text}\n  {remark}")))
    }
}
