//! A failing run, told in a few lines.

use crate::follow::Shown;
use crate::run::journal::Entry;
use rustc_hash::FxHashMap;

/// How many lines are shown from the start and the end of a long turn, and how many turns of a long story.
const LINES: [usize; 2] = [2, 6];
const TURNS: [usize; 2] = [4, 16];

/// Gives the number of switches, and a line for each action: thread, source line, and what it did.
pub fn tell(shown: &Shown) -> (usize, String) {
    let journal = &shown.journal;
    // A variable matters if it is written, and more than one thread uses it.
    let mut uses = FxHashMap::default();
    for (thread, (key, writes)) in
        journal.entries.iter().filter_map(|entry| Some((entry.thread, entry.access?)))
    {
        let (first, is_shared, is_written) = uses.entry(key).or_insert((thread, false, false));
        (*is_shared, *is_written) = (*is_shared || *first != thread, *is_written || writes);
    }
    let is_dull = |entry: &Entry| entry.access.is_some_and(|(key, _)| !matches!(uses[&key], (_, true, true)));
    // What a thread has not seen may matter as much, so the last few stay.
    let recent = journal.entries.len().saturating_sub(3);
    let entries = journal
        .entries
        .iter()
        .enumerate()
        .filter(|&(index, entry)| entry.is_vital || index >= recent || !is_dull(entry));
    let entries: Vec<_> = entries.map(|(_, entry)| entry).collect();

    let turns: Vec<_> = entries.chunk_by(|one, next| one.thread == next.thread).collect();
    let mut rows = Vec::new();
    for turn in abridged(&turns, TURNS, |turn| turn.iter().any(|entry| entry.is_vital)) {
        let Ok(turn) =
            turn.inspect_err(|count| rows.push(["".into(), "".into(), format!("... {count} more turns")]))
        else {
            continue;
        };
        for (index, entry) in abridged(turn, LINES, |entry| entry.is_vital).into_iter().enumerate() {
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
