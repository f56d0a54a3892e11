//! One HTML page about a run. It has no script, and loads nothing.

use super::cube;
use super::names::Names;
use crate::Machine;
use indicatif::HumanCount;
use rookery_abi::counters::Counter;
use rookery_abi::message::event::{Activity, Event, Subject};
use rookery_boards::{Outcome, Report};
use rookery_machines::Network;
use std::cmp::Reverse;
use std::collections::HashMap;

const ROWS_SHOWN: usize = 10;
/// Past this, the subjects that have cost least so far are forgotten.
const MAX_SUBJECTS: usize = 200_000;
/// With fewer sampled lookups than this, a rate would be noise.
const FEWEST_LOOKUPS: u64 = 20;

pub struct Summary {
    locks: Tallies,
    objects: Tallies,
    volatiles: Tallies,
    cores: Vec<Core>,
}

#[derive(Clone, Copy, Default)]
struct Core {
    /// What others fetched from it.
    bytes_served: u64,
    hits: u64,
    misses: u64,
}

#[derive(Default)]
struct Tallies(HashMap<Subject, Tally>);

#[derive(Clone, Copy, Default)]
struct Tally {
    count: u64,
    cycles: u64,
    longest: u64,
}

impl Tallies {
    fn add(&mut self, subject: Subject, cycles: u64) {
        if self.0.len() == MAX_SUBJECTS {
            self.0 = self.dearest(MAX_SUBJECTS / 2).into_iter().collect();
        }
        let tally = self.0.entry(subject).or_default();
        *tally = Tally {
            count: tally.count + 1,
            cycles: tally.cycles + cycles,
            longest: tally.longest.max(cycles),
        };
    }

    fn dearest(&self, count: usize) -> Vec<(Subject, Tally)> {
        let mut rows: Vec<_> = self.0.iter().map(|(&subject, &tally)| (subject, tally)).collect();
        rows.sort_unstable_by_key(|&(subject, tally)| (Reverse(tally.cycles), subject));
        rows.truncate(count);
        rows
    }

    fn section(&self, names: &Names, title: &str, meaning: &str, counted: &str) -> String {
        let row = |(subject, tally): (Subject, Tally)| {
            let home =
                if subject.object.is_heap() { subject.object.home().to_string() } else { "image".into() };
            [names.subject(subject), home, count(tally.count), count(tally.cycles), count(tally.longest)]
        };
        let headings = ["Object", "Home core", counted, "Cycles waited", "Longest wait"];
        let body = match self.0.is_empty() {
            true => "<p>None.</p>".into(),
            false => table(headings, self.dearest(ROWS_SHOWN).into_iter().map(row)),
        };
        format!("<h2>{title}</h2><p>{meaning}</p>{body}\n")
    }
}

impl Summary {
    pub fn new(cores: u32) -> Summary {
        let (locks, objects, volatiles) = Default::default();
        Summary { locks, objects, volatiles, cores: vec![Core::default(); cores as usize] }
    }

    pub fn take(&mut self, core: u32, event: Event, names: &Names) {
        match event {
            Event::Lookups { hits, misses } => {
                let core = &mut self.cores[core as usize];
                (core.hits, core.misses) = (core.hits + u64::from(hits), core.misses + u64::from(misses));
            }
            Event::Span { activity, subject, start, end, bytes, .. } => {
                let tallies = match activity {
                    Activity::Fetch => &mut self.objects,
                    Activity::Access => &mut self.volatiles,
                    _ if names.is_lock_wait(activity, subject) => &mut self.locks,
                    _ => return,
                };
                tallies.add(subject, end.saturating_sub(start));
                if let Some(home) = self.cores.get_mut(subject.object.home() as usize) {
                    home.bytes_served += u64::from(bytes);
                }
            }
            _ => {}
        }
    }

    pub fn to_html(&self, names: &Names, title: &str, machine: &Machine, report: &Report) -> String {
        let (title, style) = (escape(title), include_str!("report.css"));
        [
            &format!(
                "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\"><title>{title} on Rookery</title>\n\
                 <meta name=\"viewport\" content=\"width=device-width\">\n<meta http-equiv=\"Content-Security-Policy\" \
                 content=\"default-src 'none'; style-src 'unsafe-inline'\">\n<style>\n{style}</style>\n<h1>{title}</h1>\n"
            ),
            &self.overview(machine, report),
            &self.cubes(machine, report),
            &self.locks.section(names, "Hottest locks", "Shared monitors, and locks that threads parked for.", "Waits"),
            &self.objects.section(names, "Hottest objects", "Objects that other cores had to fetch.", "Fetches"),
            &self.volatiles.section(names, "Hottest volatiles and atomics", "Each access goes to a manager.", "Accesses"),
            &self.each_core(machine, report),
        ]
        .map(String::as_str)
        .concat()
    }

    fn overview(&self, machine: &Machine, report: &Report) -> String {
        let config = &machine.config;
        let board = machine.board.facts().description;
        let ending = match &report.outcome {
            Outcome::Exit(status) => format!("exited with status {status}"),
            Outcome::Crash(_) => "crashed".into(),
            Outcome::Asleep => "deadlocked".into(),
            Outcome::Timeout => "timed out".into(),
            Outcome::Cancelled => "was interrupted".into(),
        };
        let total =
            |figure: fn(&rookery_boards::CoreReport) -> u64| report.cores.iter().map(figure).sum::<u64>();
        let (hits, misses) =
            self.cores.iter().fold((0, 0), |(hits, misses), at| (hits + at.hits, misses + at.misses));
        let figures = [
            ("Cycles", count(report.cycles)),
            (
                "Mean load",
                percent(total(|core| core.statistics.instructions), report.cycles * u64::from(config.cores)),
            ),
            ("Bytes moved", count(total(|core| core.statistics.dma_bytes))),
            ("Messages", count(total(|core| core.statistics.messages_sent))),
            ("Cache misses", count(total(|core| core.counter(Counter::CacheMisses)))),
            ("Cache hit rate, sampled", hit_rate(hits, misses)),
        ];
        format!(
            "<p>It {ending} on {board}. Workers: {}; managers: {}; seed: {}. Observing a run adds to its cycles and \
             its traffic.</p>\n<dl>{}</dl>\n",
            config.workers(),
            config.managers,
            config.seed,
            figures.map(|(name, value)| format!("<div><dt>{name}</dt><dd>{value}</dd></div>")).concat()
        )
    }

    fn cubes(&self, machine: &Machine, report: &Report) -> String {
        let network = &machine.description.network;
        let ([x, y, z], seats) = (network.boards, network.cores_per_board);
        let name = escape(&machine.description.name);
        let statistics = || report.cores.iter().map(|core| core.statistics);
        let load: Vec<_> = statistics().map(|core| core.instructions).collect();
        let bytes = statistics().zip(&self.cores).map(|(own, core)| own.dma_bytes + core.bytes_served);
        let cubes = [
            figure(network, "Load: the share of the run spent executing", &load, |value| {
                percent(value, report.cycles)
            }),
            figure(network, "Traffic: bytes moved or fetched by others", &bytes.collect::<Vec<_>>(), count),
            figure(
                network,
                "Traffic: messages sent",
                &statistics().map(|core| core.messages_sent).collect::<Vec<_>>(),
                count,
            ),
        ];
        format!(
            "<h2>The machine</h2><p>It is {name}: {x} × {y} × {z} boards, each with {seats} cores. Core 0 is at the top left \
             and the managers come last. Point at a core for its figure.</p>\n<div class=\"cubes\">{}</div>\n",
            cubes.concat()
        )
    }

    fn each_core(&self, machine: &Machine, report: &Report) -> String {
        let rows = (0..).zip(&report.cores).zip(&self.cores).map(|((id, core), sampled)| {
            [
                format!("{id} ({})", machine.config.role_of(id)),
                count(core.counter(Counter::ThreadsRun)),
                percent(core.statistics.instructions, report.cycles),
                count(core.statistics.dma_bytes),
                count(core.statistics.messages_sent),
                count(core.counter(Counter::CacheMisses)),
                hit_rate(sampled.hits, sampled.misses),
            ]
        });
        let headings =
            ["Core", "Threads", "Load", "Bytes moved", "Messages", "Cache misses", "Hit rate, sampled"];
        let open = if report.cores.len() <= 2 * ROWS_SHOWN { " open" } else { "" };
        format!(
            "<h2>Each core</h2><details{open}><summary>Load, traffic and caches</summary>{}</details>\n",
            table(headings, rows)
        )
    }
}

fn figure(network: &Network, caption: &str, values: &[u64], spell: impl Fn(u64) -> String) -> String {
    let most = values.iter().copied().max().unwrap_or(0);
    let cube = cube::draw(network, |core| {
        let value = *values.get(core as usize)?;
        Some((value as f64 / most.max(1) as f64, format!("core {core}: {}", spell(value))))
    });
    let ramp = [0.0, 1.0, 2.0, 3.0].map(|step| cube::colour(step / 3.0)).join(",");
    format!(
        "<figure><figcaption>{caption}</figcaption>{cube}<div class=\"scale\">{}\
         <span style=\"background:linear-gradient(to right,{ramp})\"></span>{}</div></figure>\n",
        spell(0),
        spell(most)
    )
}

fn table<const N: usize>(headings: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    let row = |tag, cells: [String; N]| {
        format!("<tr>{}</tr>\n", cells.map(|cell| format!("<{tag}>{}</{tag}>", escape(&cell))).concat())
    };
    let rows: String = rows.map(|cells| row("td", cells)).collect();
    format!("<table>{}{rows}</table>", row("th", headings.map(String::from)))
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn count(value: u64) -> String {
    HumanCount(value).to_string()
}

fn percent(part: u64, whole: u64) -> String {
    format!("{:.1}%", 100.0 * part.min(whole) as f64 / whole.max(1) as f64)
}

fn hit_rate(hits: u64, misses: u64) -> String {
    if hits + misses < FEWEST_LOOKUPS { "–".into() } else { percent(hits, hits + misses) }
}
