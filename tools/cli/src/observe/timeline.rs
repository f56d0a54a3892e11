//! Spans in the Trace Event format, which Perfetto opens. Each core is a process there, with one track for
//! what it does and others for its blocked threads, whose waits overlap.

use super::names::Names;
use rookery_abi::config::Config;
use rookery_abi::message::event::{Activity, Event, Subject};
use serde_json::{Value, json};
use std::collections::HashMap;
use std::rc::Rc;

/// Perfetto opens a file of this many in seconds.
const MAX_SPANS: usize = 1_000_000;
/// A thread's turns that follow each other more closely than this are shown as one.
const TURN_GAP_CYCLES: u64 = 2000;

pub struct Timeline {
    spans: Vec<Span>,
    /// For each core, the turn that its next may continue.
    last_turn: Vec<Option<usize>>,
    /// Where the first span that found no room began.
    full_at: Option<u64>,
}

struct Span {
    core: u32,
    activity: Activity,
    thread: Option<Rc<str>>,
    subject: Subject,
    start: u64,
    end: u64,
    bytes: u32,
}

impl Timeline {
    pub fn new(cores: u32) -> Timeline {
        Timeline { spans: Vec::new(), last_turn: vec![None; cores as usize], full_at: None }
    }

    pub fn take(&mut self, core: u32, event: Event, names: &Names) {
        let Event::Span { activity, thread, subject, start, end, bytes } = event else { return };
        let Some(last_turn) = self.last_turn.get_mut(core as usize) else { return };
        let thread = (activity == Activity::Running || is_blocked(activity)).then(|| names.thread(thread));
        if activity == Activity::Running
            && let Some(last) = last_turn.map(|index| &mut self.spans[index])
            && last.thread == thread
            && start < last.end + TURN_GAP_CYCLES
        {
            last.end = end;
        } else if self.spans.len() == MAX_SPANS {
            self.full_at.get_or_insert(end);
        } else {
            if thread.is_some() {
                *last_turn = (activity == Activity::Running).then_some(self.spans.len());
            }
            self.spans.push(Span { core, activity, thread, subject, start, end, bytes });
        }
    }

    pub fn shortfall(&self) -> Option<String> {
        self.full_at
            .map(|cycle| format!("the timeline holds {MAX_SPANS} spans at most, so it ends at cycle {cycle}"))
    }

    pub fn to_json(&self, names: &Names, config: &Config) -> String {
        let mut text = String::from("{\"displayTimeUnit\": \"ns\", \"traceEvents\": [");
        let mut separator = "";
        let mut write =
            |event: Value| text.extend([std::mem::replace(&mut separator, ","), "\n", &event.to_string()]);
        for core in 0..config.cores {
            let (id, role) = (core + 1, config.role_of(core));
            let describe =
                |kind, args| json!({ "ph": "M", "pid": id, "tid": id, "name": kind, "args": args });
            write(describe("process_name", json!({ "name": format!("core {core} ({role})") })));
            write(describe("process_sort_index", json!({ "sort_index": core })));
            write(describe("thread_name", json!({ "name": format!("core {core}") })));
        }

        // Rounding both ends to nanoseconds keeps spans nested.
        let nanos = |cycles: u64| cycles.saturating_mul(1000) / u64::from(config.clock_mhz);
        let micros = |nanos: u64| nanos as f64 / 1000.0;
        let mut subjects = HashMap::new();
        for (number, span) in self.spans.iter().enumerate() {
            let (id, start, end) = (span.core + 1, nanos(span.start), nanos(span.end));
            let (category, name) = span.title(names);
            let mut event =
                json!({ "pid": id, "tid": id, "cat": category, "name": name, "ts": micros(start) });
            if !span.subject.object.is_null() {
                let subject = subjects.entry(span.subject).or_insert_with(|| names.subject(span.subject));
                event["args"]["object"] = subject.as_str().into();
            }
            if span.activity == Activity::Fetch {
                event["args"]["from core"] = span.subject.object.home().into();
                event["args"]["bytes"] = span.bytes.into();
            }
            if is_blocked(span.activity) {
                event["args"]["thread"] = span.thread.as_deref().into();
                (event["ph"], event["id2"]) = ("b".into(), json!({ "local": format!("{number:#x}") }));
                write(event.clone());
                (event["ph"], event["ts"], event["args"]) = ("e".into(), micros(end).into(), json!({}));
            } else {
                (event["ph"], event["dur"]) = ("X".into(), micros(end.saturating_sub(start)).into());
            }
            write(event);
        }
        text + "\n]}\n"
    }
}

fn is_blocked(activity: Activity) -> bool {
    activity >= Activity::Watch
}

impl Span {
    /// Its category and name.
    fn title(&self, names: &Names) -> (&str, &str) {
        match self.activity {
            Activity::Running => ("thread", self.thread.as_deref().unwrap_or_default()),
            Activity::Serving => ("manager", "serving requests"),
            Activity::LocalCollection => ("collection", "local collection"),
            Activity::GlobalCollection => ("collection", "global collection"),
            Activity::Fetch => ("transfer", "fetch"),
            Activity::WriteBack => ("transfer", "write-back"),
            Activity::Access => ("transfer", "volatile access"),
            _ if names.is_lock_wait(self.activity, self.subject) => ("lock", "waiting for a lock"),
            Activity::Watch => ("wait", "waiting for a volatile to change"),
            Activity::Sleep => ("wait", "sleeping"),
            Activity::Park | Activity::TimedPark => ("wait", "parked"),
            Activity::AwaitLast => ("wait", "waiting for the last thread"),
            Activity::Lock | Activity::Wait | Activity::TimedWait => ("wait", "in wait or join"),
        }
    }
}
