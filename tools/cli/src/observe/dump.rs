//! The `jstack`-style account of a machine that was stopped.

use super::entries::Entries;
use super::names::Names;
use rookery_abi::message::event::{Activity, Event, MAX_FRAMES, Subject};
use rookery_abi::object::Ref;
use rookery_abi::program::SourceFlags;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashMap};

const STALE_VARIABLES_SHOWN: usize = 4;
const HINTS_SHOWN: usize = 3;
/// Of a larger crowd of daemons in one place, as virtual threads make, only a few are named.
const MOST_HEADINGS: usize = 1000;
const FEW_HEADINGS: usize = 10;

pub struct Dump<'a> {
    names: Names<'a>,
    entries: RefCell<Entries<'a>>,
    has_begun: bool,
    cores_heard: BTreeSet<u32>,
    /// How many cores have gone on after a signal's dump.
    pub cores_resumed: u32,
    /// A thread that was moving may be on two cores; the later word counts.
    threads: BTreeMap<Ref, Thread>,
    entrants: BTreeSet<Ref>,
    stale: BTreeMap<u32, BTreeSet<String>>,
}

struct Thread {
    core: u32,
    daemon: bool,
    activity: Activity,
    subject: Subject,
    owner: Ref,
    stack: Vec<u8>,
    /// The latest first, re-entries too.
    entered: Vec<Subject>,
    /// Whether it still stands at the instruction that enters the first of those.
    is_entering: bool,
}

impl Thread {
    fn holds(&self) -> impl Iterator<Item = Subject> {
        let is_after_monitor = matches!(self.activity, Activity::Lock | Activity::Wait | Activity::TimedWait);
        self.entered.iter().copied().filter(move |&monitor| !(is_after_monitor && monitor == self.subject))
    }
}

impl<'a> Dump<'a> {
    pub fn new(program: &'a [u8]) -> Dump<'a> {
        let (has_begun, cores_heard, cores_resumed, threads, entrants, stale) = Default::default();
        let (names, entries) = (Names::new(program), Entries::new(program).into());
        Dump { names, entries, has_begun, cores_heard, cores_resumed, threads, entrants, stale }
    }

    /// Tells whether the record means anything to others. Those that dumping itself causes do not.
    pub fn take(&mut self, core: u32, record: &[u8]) -> bool {
        let Some((event, payload)) = Event::parse(record) else { return !self.has_begun };
        match event {
            Event::Stopping {} => self.has_begun = true,
            Event::Dumped {} => _ = self.cores_heard.insert(core),
            Event::Resumed {} => self.cores_resumed += 1,
            Event::Entrant { thread } => _ = self.entrants.insert(thread),
            Event::Thread { thread, daemon, activity, subject, owner } => {
                let (stack, entered, is_entering) = (payload.into(), Vec::new(), false);
                let described =
                    Thread { core, daemon, activity, subject, owner, stack, entered, is_entering };
                self.threads.insert(thread, described);
            }
            Event::Holds { thread, monitor, is_entering } => {
                self.threads.entry(thread).and_modify(|thread| {
                    thread.entered.push(monitor);
                    thread.is_entering |= is_entering;
                });
            }
            Event::Stale { subject, offset } => {
                self.stale.entry(core).or_default().extend(self.names.plain_variable(subject, offset));
            }
            _ if self.has_begun => self.names.take(event, payload),
            _ => {}
        }
        true
    }

    /// Paragraphs, each after an empty line: the threads, any cycles among them, and hints.
    pub fn describe(&self, cores: u32) -> String {
        let blockers = self.blockers();
        let mut threads: Vec<_> =
            self.threads.iter().filter(|(_, at)| at.activity != Activity::AwaitLast).collect();
        threads.sort_by_key(|&(&id, thread)| (thread.core, self.names.thread(id)));

        // Hundreds of threads may stand in one place, which is then shown once.
        let (mut groups, mut places) = (Vec::<(Vec<String>, String, bool)>::new(), HashMap::new());
        for (&id, thread) in threads {
            let group =
                *places.entry(self.place(id, thread, blockers.get(&id))).or_insert_with_key(|place| {
                    groups.push((Vec::new(), place.clone(), true));
                    groups.len() - 1
                });
            let daemon = if thread.daemon { " daemon" } else { "" };
            let heading =
                format!("{}{daemon} on core {}: {}\n", self.quoted(id), thread.core, self.state(id));
            groups[group].0.push(heading);
            groups[group].2 &= thread.daemon;
        }

        let paragraph = |(mut headings, place, are_daemons): (Vec<String>, String, bool)| {
            if are_daemons && headings.len() > MOST_HEADINGS {
                let more = format!("... and {} more threads\n", headings.len() - FEW_HEADINGS);
                headings.splice(FEW_HEADINGS.., [more]);
            }
            headings.concat() + &place
        };
        let mut paragraphs: Vec<_> = groups.into_iter().map(paragraph).collect();
        paragraphs.extend(cycles(&blockers).iter().map(|cycle| self.describe_cycle(cycle, &blockers)));
        paragraphs
            .extend(self.stale.iter().filter_map(|(&core, stale)| self.hint(core, stale)).take(HINTS_SHOWN));
        if self.cores_heard.len() < cores as usize {
            paragraphs
                .push(format!("Only {} of the {cores} cores answered in time.\n", self.cores_heard.len()));
        }
        paragraphs.into_iter().map(|paragraph| format!("\n{paragraph}")).collect()
    }

    fn quoted(&self, thread: Ref) -> String {
        format!("\"{}\"", escaped(&self.names.thread(thread)))
    }

    fn wants_monitor(&self, id: Ref) -> bool {
        self.threads[&id].activity == Activity::Lock || self.entrants.contains(&id)
    }

    /// For each thread that needs another to let go of something, that other.
    fn blockers(&self) -> BTreeMap<Ref, Ref> {
        let held =
            self.threads.iter().flat_map(|(&id, thread)| thread.holds().map(move |at| (at.object, id)));
        let holders: HashMap<_, _> = held.collect();
        let blocker = |(&id, thread): (&Ref, &Thread)| {
            let other =
                if self.wants_monitor(id) { *holders.get(&thread.subject.object)? } else { thread.owner };
            (!other.is_null()).then_some((id, other))
        };
        self.threads.iter().filter_map(blocker).collect()
    }

    fn state(&self, id: Ref) -> &'static str {
        match self.threads[&id].activity {
            _ if self.wants_monitor(id) => "BLOCKED (on object monitor)",
            Activity::Wait => "WAITING (on object monitor)",
            Activity::TimedWait => "TIMED_WAITING (on object monitor)",
            Activity::Park => "WAITING (parking)",
            Activity::TimedPark => "TIMED_WAITING (parking)",
            Activity::Sleep => "TIMED_WAITING (sleeping)",
            _ => "RUNNABLE",
        }
    }

    /// A thread's stack, what it wants and what it holds.
    fn place(&self, id: Ref, thread: &Thread, blocker: Option<&Ref>) -> String {
        let mut lines = self.frames_and_monitors(thread);
        if !thread.subject.object.is_null() {
            let verb = match thread.activity {
                _ if thread.subject.is_statics => "waiting for the initialisation of",
                Activity::Lock => "waiting to lock",
                _ if self.wants_monitor(id) => "waiting to re-lock in wait()",
                Activity::Wait | Activity::TimedWait => "waiting on",
                _ => "parking to wait for",
            };
            let held =
                blocker.map(|&other| format!(", held by {}", self.name_of_holder(other))).unwrap_or_default();
            lines
                .insert(lines.len().min(1), format!("- {verb} {}{held}", self.names.subject(thread.subject)));
        }
        lines.into_iter().map(|line| format!("\t{}\n", line.replace(char::is_control, "?"))).collect()
    }

    /// Each frame, and under it the monitors that it entered, the latest first. Those of a hidden frame go to
    /// its caller, and those of frames that are cut off come last.
    fn frames_and_monitors(&self, thread: &Thread) -> Vec<String> {
        let locked = |monitor: &Subject| format!("- locked {}", self.names.subject(*monitor));
        let (mut lines, mut monitors) = (Vec::new(), thread.entered.iter());
        let mut owed = usize::from(thread.is_entering);
        if thread.is_entering && thread.activity == Activity::Lock {
            monitors.next();
            owed = 0;
        }
        let sites = thread.stack.as_chunks().0;
        for site in sites.iter().map(|&site| u32::from_le_bytes(site)) {
            // Calls may have been inlined, so a depth tells which of the frames at this site it was.
            let depth_of = |&entry: &u32| self.names.frames(entry).len();
            let mut depths: Vec<_> = self.entries.borrow_mut().open_at(site).iter().map(depth_of).collect();
            for (callers, frame) in self.names.frames(site).iter().rev().enumerate().rev() {
                owed += std::iter::from_fn(|| depths.pop_if(|depth| *depth > callers)).count();
                if !frame.flags.contains(SourceFlags::HIDDEN) {
                    lines.push(format!("at {frame}"));
                    lines.extend(monitors.by_ref().take(std::mem::take(&mut owed)).map(locked));
                }
            }
        }
        lines.extend((sites.len() == MAX_FRAMES).then(|| "... more".into()));
        let mut shown: BTreeSet<_> = thread.entered[..thread.entered.len() - monitors.len()].iter().collect();
        lines.extend(monitors.filter(|monitor| shown.insert(monitor)).map(locked));
        lines
    }

    fn name_of_holder(&self, id: Ref) -> String {
        match self.threads.get(&id) {
            Some(thread) if thread.activity != Activity::AwaitLast => self.quoted(id),
            _ => "a thread that has ended".into(),
        }
    }

    fn describe_cycle(&self, cycle: &[Ref], blockers: &BTreeMap<Ref, Ref>) -> String {
        let link = |id: &Ref| {
            let wanted = self.names.subject(self.threads[id].subject).replace(char::is_control, "?");
            format!("  {} waits for {wanted}, held by {}\n", self.quoted(*id), self.quoted(blockers[id]))
        };
        format!(
            "These threads wait for each other in a cycle:\n{}",
            cycle.iter().map(link).collect::<String>()
        )
    }

    fn hint(&self, core: u32, stale: &BTreeSet<String>) -> Option<String> {
        // Neither sleeping nor yielding refreshes the cache.
        let may_spin =
            |at: &Thread| at.core == core && matches!(at.activity, Activity::Running | Activity::Sleep);
        let (&id, _) = self.threads.iter().find(|(_, thread)| may_spin(thread) && !stale.is_empty())?;
        let variables: Vec<_> = stale.iter().take(STALE_VARIABLES_SHOWN).map(|name| escaped(name)).collect();
        Some(format!(
            "hint: {} may be spinning on a stale value: core {core} has an outdated copy of {}.\n      \
             Without volatile or a lock it need never see the change. `rookery check` finds such data races.\n",
            self.quoted(id),
            variables.join(", ")
        ))
    }
}

/// A name as it was written, but for what would end its quotes, break its line or turn the line round.
fn escaped(name: &str) -> String {
    let escape = |character: char| match character {
        '"' | '\\' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => {
            character.escape_debug().to_string()
        }
        _ if character.is_control() => character.escape_debug().to_string(),
        _ => character.to_string(),
    };
    name.chars().map(escape).collect()
}

/// The cycles of a graph in which no node has more than one successor.
fn cycles(next: &BTreeMap<Ref, Ref>) -> Vec<Vec<Ref>> {
    let (mut seen, mut cycles) = (BTreeSet::new(), Vec::new());
    for &start in next.keys() {
        let walk = std::iter::successors(Some(start), |node| next.get(node).copied());
        let mut path: Vec<_> = walk.take_while(|&node| seen.insert(node)).collect();
        let end = path.last().and_then(|last| next.get(last));
        if let Some(first) = path.iter().position(|node| Some(node) == end) {
            cycles.push(path.split_off(first));
        }
    }
    cycles
}

#[test]
fn a_cycle_is_found_once_and_without_its_tails() {
    let edges = [(1, 2), (2, 3), (3, 2), (4, 3), (5, 6), (7, 7)].map(|(from, to)| (Ref(from), Ref(to)));
    assert_eq!(cycles(&edges.into()), [vec![Ref(2), Ref(3)], vec![Ref(7)]]);
}
