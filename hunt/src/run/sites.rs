//! What is known of each place at which a thread can stop.

use rookery_abi::trace::Site;
use rookery_jdmm::places::{Place, Places, Standing};
use rookery_jdmm::symbols::{Frame, Linked, Symbols};
use rustc_hash::{FxHashMap, FxHashSet};

const THREAD: &str = "java.lang.Thread";

#[derive(Clone, Copy)]
pub struct Spot {
    pub place: u32,
    pub standing: Standing,
    /// The same for all that one line of the user's does or calls; 0 if it is none of the user's doing.
    pub line: u32,
    pub purpose: Purpose,
}

/// What the library is doing there, where that matters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Other,
    /// Making or starting a thread.
    Starting,
    /// Counting a thread in or out of its group.
    Census,
    /// Looking for the handler of uncaught exceptions.
    FindingHandler,
    /// A wait or a park of the user's, which may end for no reason.
    Waiting,
    /// The same for a `Condition`, before it has done anything.
    Awaiting,
}

impl Spot {
    pub const NOWHERE: Spot =
        Spot { place: 0, standing: Standing::Library, line: 0, purpose: Purpose::Other };
}

pub struct Sites<'a> {
    pub symbols: Linked<'a>,
    places: Places,
    spots: FxHashMap<Site, Spot>,
    /// The pairs of places, each with a class and an offset, whose races have been found to be known ones.
    pub known_races: FxHashSet<([u32; 2], u32, u32)>,
    /// The first look at the interrupt flag in `Condition.await`. No other can be met before it.
    await_entry: Option<u32>,
}

impl<'a> Sites<'a> {
    pub fn new(program: &'a [u8]) -> Sites<'a> {
        let (places, spots, known_races, await_entry) = Default::default();
        Sites { symbols: Linked(program), places, spots, known_races, await_entry }
    }

    pub fn place(&self, place: u32) -> &Place {
        self.places.get(place)
    }

    #[inline]
    pub fn spot(&mut self, site: Site) -> Spot {
        self.spots.get(&site).copied().unwrap_or_else(|| self.add(site))
    }

    #[cold]
    fn add(&mut self, site: Site) -> Spot {
        let (place, standing) = self.places.find(site, &self.symbols);
        let frames = self.symbols.frames(site.code);
        let Place { user, callee, .. } = self.places.get(place);
        let is =
            |frame: &Frame, class: &str, method: &str| frame.class.ends_with(class) && frame.method == method;
        let is_in_await = frames.first().is_some_and(|first| is(first, THREAD, "interrupted"))
            && frames.last().is_some_and(|last| is(last, "Synchronizer$ConditionObject", "await"));
        let is_await_entry = is_in_await && *self.await_entry.get_or_insert(site.code) == site.code;
        let purpose = match callee.as_ref().map(|callee| (&*callee.class, &*callee.method)) {
            _ if frames.iter().any(|frame| is(frame, "java.lang.ThreadGroup", "count")) => Purpose::Census,
            _ if frames.iter().any(|frame| is(frame, THREAD, "getUncaughtExceptionHandler")) => {
                Purpose::FindingHandler
            }
            Some((_, "await")) if is_await_entry && site.entry == 0 => Purpose::Awaiting,
            Some((THREAD, "<init>" | "start")) => Purpose::Starting,
            Some(("java.lang.Object", "wait") | ("java.util.concurrent.TimeUnit", "timedWait")) => {
                Purpose::Waiting
            }
            Some(("java.util.concurrent.locks.LockSupport", _)) => Purpose::Waiting,
            _ => Purpose::Other,
        };
        let line = match user {
            None => 0,
            Some(_) if site.user != 0 => site.user,
            Some(_) => site.code,
        };
        *self.spots.entry(site).or_insert(Spot { place, standing, line, purpose })
    }

    /// Whether a thread that looks for its handler with this stack has an exception to give it.
    pub fn is_dispatching(&self, stack: &[u32]) -> bool {
        let mut frames = stack.iter().take(4).flat_map(|&code| self.symbols.frames(code));
        let caller = frames.find(|frame| frame.method != "getUncaughtExceptionHandler");
        caller.is_some_and(|it| {
            it.method == "dispatchUncaught" || it.class.starts_with("java.util.concurrent.TaskAdapters")
        })
    }
}
