//! What the cores' events become: a thread dump, a timeline, a report and a profile.

mod cube;
mod dump;
mod entries;
mod memory;
mod names;
mod profile;
mod report;
mod timeline;

pub(crate) use dump::Dump;
pub(crate) use memory::memory_advice;

use crate::{Image, Machine, files};
use anyhow::Result;
use names::Names;
use profile::Profile;
use report::Summary;
use rookery_abi::config::Config;
use rookery_abi::message::event::Event;
use rookery_boards::Report;
use std::path::PathBuf;
use timeline::Timeline;

/// The files that show where a run's time went.
#[derive(clap::Args)]
#[command(next_help_heading = "Output options")]
pub(crate) struct Views {
    /// Writes a trace for ui.perfetto.dev, with a track for each core
    #[arg(long, value_name = "FILE")]
    timeline: Option<PathBuf>,
    /// Writes an HTML page of load, traffic, hot locks, hot objects and cache hit rates
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Writes cycles by Java method as collapsed stacks, for a flame graph
    #[arg(long, value_name = "FILE")]
    profile: Option<PathBuf>,
}

/// Gathers events for the [`Views`] that were asked for.
pub(crate) struct Recorder<'a> {
    names: Names<'a>,
    timeline: Option<Timeline>,
    summary: Option<Summary>,
    profile: Option<Profile>,
}

impl Views {
    pub fn check_writable(&self) -> Result<()> {
        let paths = [&self.timeline, &self.report, &self.profile];
        paths.into_iter().flatten().try_for_each(|path| files::check_writable(path))
    }

    /// Asks the firmware for the events that the views need.
    pub fn begin<'a>(&self, config: &mut Config, image: &'a Image) -> Recorder<'a> {
        config.spans = self.timeline.is_some() || self.report.is_some();
        config.lookups = self.report.is_some();
        config.profile_period = if self.profile.is_some() { profile::PERIOD } else { 0 };
        Recorder {
            names: Names::new(&image.program.code),
            timeline: self.timeline.as_ref().map(|_| Timeline::new(config.cores)),
            summary: self.report.as_ref().map(|_| Summary::new(config.cores)),
            profile: self.profile.as_ref().map(|_| Profile::default()),
        }
    }

    /// Writes every file that can be written, and returns anything that the user should be told.
    pub fn write(
        &self,
        recorded: Recorder,
        title: &str,
        machine: &Machine,
        report: &Report,
    ) -> Result<Option<String>> {
        let Recorder { names, timeline, summary, profile } = recorded;
        let note = timeline.as_ref().and_then(Timeline::shortfall);
        let texts = [
            (&self.timeline, timeline.map(|timeline| timeline.to_json(&names, &machine.config))),
            (&self.report, summary.map(|summary| summary.to_html(&names, title, machine, report))),
            (&self.profile, profile.map(|profile| profile.to_text(&names))),
        ];
        let written = texts.map(|(path, text)| Some(files::write(path.as_ref()?, text?.as_bytes())));
        written.into_iter().flatten().collect::<Result<()>>().map(|()| note)
    }
}

impl Recorder<'_> {
    pub fn take(&mut self, core: u32, record: &[u8]) {
        let Some((event, payload)) = Event::parse(record) else { return };
        self.names.take(event, payload);
        self.timeline.iter_mut().for_each(|timeline| timeline.take(core, event, &self.names));
        self.summary.iter_mut().for_each(|summary| summary.take(core, event, &self.names));
        self.profile.iter_mut().for_each(|profile| profile.take(event, payload, &self.names));
    }
}
