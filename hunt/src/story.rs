//! A failing run, told in a few lines.

use crate::follow::Shown;
use crate::run::journal::{Entry, Journal, Topic};
use rustc_hash::FxHashMap;

/// How many lines are shown from the start and the end of a long turn, and how many turns of a long story.
const LINES: [usize; 2] = [2, 6];
const TURNS: [usize; 2] = [4, 16];
const RECENT: usize = 12;

/// Gives the number of switches, and a line for each action: thread, source line, and what it did.
pub fn tell(shown: &Shown) -> (usize, String) {
    let journal = &shown.journal;
    let entries = with_starts_joined(journal, of_interest(journal));
    let turns: Vec<_> = entries.chunk_by(|one, next| one.thread == next.thread).collect();
    let mut rows = Vec::new();
    for turn in abridged(&turns, TURNS, |turn| turn.iter().any(|entry| entry.topic == Topic::Vital)) {
        let Ok(turn) =
            turn.inspect_err(|count| rows.push(["".into(), "".into(), format!("... {count} more turns")]))
        else {
            continue;
        };
        for (index, entry) in
            abridged(turn, LINES, |entry| entry.topic == Topic::Vital).into_iter().enumerate()
        {
            let name = if index == 0 { format!("{:?}", journal.name(turn[0].thread)) } else { String::new() };
            rows.push(match entry {
                Ok(entry) => [
                    name,
                    entry.line.replace(char::is_control, "?"),
                    entry.text.replace(char::is_control, "?"),
                ],
                Err(count) => [name, "".into(), format!("... {count} more actions")],
            });
        }
    }
    let [names, lines] =
        [0, 1].map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    let text =
        rows.iter().map(|[name, line, text]| format!("  {name:names$}  {line:lines$}  {text}\n")).collect();
    (turns.len().saturating_sub(1), text)
}

/// A variable matters if it is written, and more than one thread uses it. Near the end, so does a value that has
/// yet to be written.
fn of_interest(journal: &Journal) -> impl Iterator<Item = &Entry> {
    let mut uses = FxHashMap::default();
    for entry in &journal.entries {
        if let Topic::Access { key, writes, .. } = entry.topic {
            let (first, is_shared, is_written) = uses.entry(key).or_insert((entry.thread, false, false));
            (*is_shared, *is_written) = (*is_shared || *first != entry.thread, *is_written || writes);
        }
    }
    let recent = journal.entries.len().saturating_sub(RECENT);
    let matters = move |&(index, entry): &(usize, &Entry)| match entry.topic {
        Topic::Access { key, is_link, .. } => {
            matches!(uses[&key], (_, true, true)) || index >= recent && !is_link
        }
        _ => true,
    };
    journal.entries.iter().enumerate().filter(matters).map(|(_, entry)| entry)
}

fn with_starts_joined<'a>(journal: &Journal, entries: impl Iterator<Item = &'a Entry>) -> Vec<Entry> {
    let entries: Vec<_> = entries.collect();
    let is_start = |entry: &Entry| matches!(entry.topic, Topic::Start(_));
    let rows = entries.chunk_by(|one, next| {
        is_start(one) && is_start(next) && (one.thread, &one.line) == (next.thread, &next.line)
    });
    let join = |row: &[&Entry]| match (row[0].topic, row[row.len() - 1].topic) {
        (Topic::Start(first), Topic::Start(last)) if row.len() > 2 => {
            let (count, first, last) = (row.len(), journal.name(first), journal.name(last));
            vec![Entry { text: format!("starts {count} threads, {first:?} to {last:?}"), ..row[0].clone() }]
        }
        _ => row.iter().copied().cloned().collect(),
    };
    rows.flat_map(join).collect()
}

/// The first and last items and a few that are vital, and in the place of the others their number.
fn abridged<T>(
    items: &[T],
    [head, tail]: [usize; 2],
    is_vital: impl Fn(&T) -> bool,
) -> Vec<Result<&T, usize>> {
    let mut kept = Vec::new();
    for (index, item) in items.iter().enumerate() {
        let is_at_end = index < head || index + tail >= items.len() || items.len() <= head + tail + 1;
        match kept.last_mut() {
            _ if is_at_end || is_vital(item) && index < 64 => kept.push(Ok(item)),
            Some(Err(count)) => *count += 1,
            _ => kept.push(Err(1)),
        }
    }
    kept
}
