//! The places in the source where actions happen, and whose business a race at each one is.

use crate::symbols::{Frame, Symbols};
use rookery_abi::program::SourceFlags;
use rookery_abi::trace::Site;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    User,
    /// In a JDK class that leaves synchronization to its caller, called by the user.
    OnBehalf,
    /// In the rest of the JDK, which races on purpose in places.
    Library,
    /// In an access that the user asked to be atomic and no more.
    Opaque,
    /// In `StampedLock`, at the start of an optimistic read or anywhere else.
    Stamped {
        optimistic: bool,
    },
}

impl Standing {
    pub fn is_users(self) -> bool {
        matches!(self, Standing::User | Standing::OnBehalf)
    }

    /// Whether a race that a volatile or atomic access here is in would be the user's.
    pub fn is_users_atomic(self) -> bool {
        self.is_users() || self == Standing::Opaque
    }
}

pub struct Place {
    pub standing: Standing,
    /// As a report shows it; empty if unknown.
    pub text: String,
    /// Equal for places that share the line of the user's code.
    pub line: u32,
    /// The innermost frame of the user's, and the library's method that it calls.
    pub user: Option<Frame>,
    pub callee: Option<Frame>,
}

#[derive(Default)]
pub struct Places {
    places: Vec<Place>,
    by_site: FxHashMap<Site, (u32, Standing)>,
    lines: FxHashMap<(String, String, i32), u32>,
}

impl Places {
    #[inline]
    pub fn find(&mut self, site: Site, symbols: &dyn Symbols) -> (u32, Standing) {
        match self.by_site.get(&site) {
            Some(&found) => found,
            None => self.add(site, symbols),
        }
    }

    pub fn get(&self, place: u32) -> &Place {
        &self.places[place as usize]
    }

    #[cold]
    fn add(&mut self, site: Site, symbols: &dyn Symbols) -> (u32, Standing) {
        let codes = [site.code, site.entry, site.user].into_iter().filter(|&code| code != 0);
        let mut frames: Vec<Frame> = codes.flat_map(|code| symbols.frames(code)).collect();
        let is_users = |frame: &Frame| !frame.flags.contains(SourceFlags::LIBRARY);
        let called = frames.iter().position(is_users).and_then(|user| frames[..user].last());
        let is_opaque = called.is_some_and(orders_nothing);
        // Lambda glue stands in for the user only when nothing better does.
        let glue_counts = !frames.iter().any(|frame| frame.flags.is_empty());
        frames.retain(|frame| !frame.flags.contains(SourceFlags::HIDDEN) || glue_counts && is_users(frame));
        let user = frames.iter().position(is_users);
        let (standing, text) = match (user, frames.first()) {
            (_, None) => (if site.code == 0 { Standing::User } else { Standing::Library }, String::new()),
            (Some(0), Some(own)) => (Standing::User, own.to_string()),
            (Some(user), Some(own)) => {
                (standing(&frames[..user]), format!("{own}, called from {}", frames[user]))
            }
            (None, Some(own)) => (Standing::Library, own.to_string()),
        };
        let standing = if is_opaque { Standing::Opaque } else { standing };
        let line =
            user.map(|user| &frames[user]).map(|at| (package(&at.class).into(), at.file.clone(), at.line));
        let count = self.lines.len() as u32;
        let line = *self.lines.entry(line.unwrap_or_default()).or_insert(count);
        let found = (self.places.len() as u32, standing);
        let callee = user.and_then(|user| frames[..user].last().cloned());
        self.places.push(Place { standing, text, line, user: user.map(|user| frames[user].clone()), callee });
        self.by_site.insert(site, found);
        found
    }
}

/// Judges the library frames, innermost first, that lie above a frame of the user's.
fn standing(frames: &[Frame]) -> Standing {
    if let Some(frame) = frames.last().filter(|frame| frame.class == "java.util.concurrent.locks.StampedLock")
    {
        let optimistic = matches!(frame.method.as_str(), "tryOptimisticRead" | "tryConvertToOptimisticRead");
        return Standing::Stamped { optimistic };
    }
    if frames.iter().all(relies_on_caller) { Standing::OnBehalf } else { Standing::Library }
}

/// Whether it is such a mode of a `VarHandle` or an atomic class. The builder's glue has a number after the mode.
fn orders_nothing(frame: &Frame) -> bool {
    let mode = frame.method.split('$').next().unwrap_or_default();
    mode.ends_with("Opaque") || mode == "weakCompareAndSetPlain"
}

fn relies_on_caller(Frame { class, method, .. }: &Frame) -> bool {
    /// Methods that cache a view without a lock, which is harmless.
    const VIEWS: &[&str] =
        &["keySet", "values", "entrySet", "navigableKeySet", "descendingKeySet", "descendingMap"];
    const THREAD_SAFE: &[&str] = &[
        "Currency",
        "Hashtable",
        "Locale",
        "Properties",
        "Random",
        "ResourceBundle",
        "ServiceLoader",
        "TimeZone",
        "Timer",
        "TimerTask",
        "UUID",
        "Vector",
        "MessageFormat",
        "Collator",
        "DateFormatSymbols",
        "DecimalFormatSymbols",
    ];
    let outer = class.rsplit('.').next().and_then(|name| name.split('$').next()).unwrap_or_default();
    match package(class) {
        "java.util" | "java.text" => !THREAD_SAFE.contains(&outer) && !VIEWS.contains(&method.as_str()),
        "java.nio" => outer.ends_with("Buffer"),
        "java.lang" => outer.ends_with("StringBuilder") || matches!(method.as_str(), "arraycopy" | "clone"),
        "java.lang.invoke" => matches!(outer, "Variables" | "FieldHandle" | "ElementHandle" | "ViewHandle"),
        "jdk.internal.misc" => matches!(outer, "Unsafe" | "ScopedMemoryAccess"),
        _ => false,
    }
}

fn package(class: &str) -> &str {
    class.rsplit_once('.').map_or("", |(package, _)| package)
}
