//! `rookery litmus`.

use super::{print, say};
use crate::cache::Cache;
use crate::litmus::Batch;
use crate::options::MachineOptions;
use crate::progress::Progress;
use crate::status::{self, Usage};
use crate::{Machine, Toolchain, files};
use anyhow::{Context, Result, ensure};
use clap::{ValueHint, value_parser};
use rookery_jdmm::djc::{self, Search};
use rookery_jdmm::litmus::{self, Judgement, Row, Test, Verdict};
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

const MAX_FILE_BYTES: u64 = 1 << 20;
/// For one seed. A test that spins on a plain variable never ends.
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(60);

#[derive(clap::Args)]
pub struct Litmus {
    /// Files of your own (.litmus, or .djc to explore), or built-in tests: sb-plain, or sb for every sb-*
    /// [default: all the built-in tests]
    #[arg(value_name = "TEST", value_hint = ValueHint::FilePath)]
    tests: Vec<PathBuf>,
    /// How many seeds to try, from --seed on [default: 200 on the host board, else 20]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    seeds: Option<u64>,
    /// Also checks each run's trace against the memory model's rules
    #[arg(long)]
    check: bool,
    /// Prints the tests' texts instead of running them
    #[arg(long)]
    list: bool,
    #[command(flatten)]
    machine: MachineOptions,
}

impl Litmus {
    pub fn execute(self, progress: &Progress) -> Result<u8> {
        let mut machine = self.machine.machine()?;
        if self.check {
            machine.board.require_model("--check")?;
        }
        machine.config.trace = self.check;
        machine.timeout.get_or_insert(DEFAULT_TIMEOUT);
        let (mut texts, mut names) = (Vec::new(), Vec::new());
        for test in &self.tests {
            match test.extension() {
                Some(ending) if ending == "djc" => explore(test, progress)?,
                None if !test.is_file() => names.push(test.to_string_lossy()),
                _ => texts.push((test.display().to_string(), read_text(test)?)),
            }
        }
        let mut tests = if self.tests.is_empty() { litmus::suite() } else { built_in(&names)? };
        for (file, text) in &texts {
            tests.extend(litmus::parse(file, text).context(file.clone())?);
        }
        if self.list {
            print(tests.iter().map(|test| format!("{}\n", test.text())).collect::<Vec<_>>().join("\n"))?;
        }
        if self.list || tests.is_empty() {
            return Ok(0);
        }
        let seeds = self.seeds.unwrap_or(machine.board.facts().litmus_seeds);
        let batch = Batch::build(tests, &mut Toolchain::new(Cache::of_user(), progress.clone()))?;
        run(&batch, &machine, seeds, progress)
    }
}

fn read_text(path: &Path) -> Result<String> {
    let bytes = files::read(path, MAX_FILE_BYTES, "a litmus test")?;
    let text =
        String::from_utf8(bytes).ok().with_context(|| format!("{}: not UTF-8 text", path.display()))?;
    Ok(text.trim_start_matches('\u{feff}').into())
}

fn built_in(names: &[impl AsRef<str>]) -> Result<Vec<Test<'static>>> {
    let picks = |name: &str, test: &Test| {
        test.name.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
    };
    let mut tests = litmus::suite();
    for name in names.iter().map(AsRef::as_ref) {
        ensure!(
            tests.iter().any(|test| picks(name, test)),
            Usage(format!(
                "{name} is neither a file nor a built-in test; `rookery litmus --list` shows those"
            ))
        );
    }
    tests.retain(|test| names.iter().any(|name| picks(name.as_ref(), test)));
    Ok(tests)
}

/// Lists the outcomes of a program in the calculus.
fn explore(path: &Path, progress: &Progress) -> Result<()> {
    let name = || path.display().to_string();
    let program = djc::parse(&read_text(path)?).with_context(name)?;
    progress.show(format!("exploring {}", name()));
    let found = djc::explore(&program, Search::SharedCores).with_context(name)?;
    progress.clear();
    let mut text = format!("{}: {} states; {} traces keep the rules\n", name(), found.states, found.traces);
    for outcome in &found.outcomes {
        let fields = program.observed_names().into_iter().zip(outcome);
        let pairs: Vec<_> =
            fields.map(|(field, &value)| format!("{field}={}", program.show(value))).collect();
        writeln!(text, "  {}", pairs.join(" "))?;
    }
    if found.outcomes.is_empty() {
        text +=
            "  no execution ends: in each, a thread deadlocks or meets an expression that no rule reduces\n";
    }
    print(text)
}

fn run(batch: &Batch, machine: &Machine, seeds: u64, progress: &Progress) -> Result<u8> {
    let tally =
        batch.run(machine, seeds, |begun| progress.show(format!("running seed {begun} of {seeds}")))?;
    let (mut failed, mut weak, mut weak_seen) = (Vec::new(), 0, 0);
    for (index, test) in batch.tests.iter().enumerate() {
        progress.show(format!("exploring {}", test.name));
        let judgement = tally.judge(index, test).context(test.name.clone())?;
        progress.clear();
        print(table(test, &judgement))?;
        if judgement.failures().next().is_some() {
            failed.push(&*test.name);
        }
        weak += usize::from(!test.weak.is_empty());
        weak_seen +=
            usize::from(judgement.rows.iter().any(|row| row.verdict == Verdict::Weak && row.count > 0));
    }
    print(format!(
        "tests: {}, seeds: {seeds}, failed: {}, weak outcome seen: in {weak_seen} of {weak}\n",
        batch.tests.len(),
        failed.len()
    ))?;
    if failed.is_empty() {
        return Ok(0);
    }
    say(format_args!("an outcome that must not appear did, in {}", failed.join(", ")));
    Ok(status::BROKEN_RULE)
}

fn table(test: &Test, judgement: &Judgement) -> String {
    let calculus = judgement.calculus_outcomes.map(|count| format!(" (outcomes in DJC: {count})"));
    let width = judgement.rows.iter().map(|row| row.outcome.len()).max().unwrap_or(0);
    let line = |Row { outcome, count, verdict, seed }: &Row| {
        let verdict = match (verdict, seed) {
            (Verdict::Allowed, _) => "allowed".into(),
            (Verdict::Weak, _) => "allowed, weak".into(),
            (Verdict::Forbidden | Verdict::OutsideCalculus, None) => "forbidden".into(),
            (Verdict::Forbidden, Some(seed)) => format!("FORBIDDEN, first with --seed {seed}"),
            (Verdict::OutsideCalculus, Some(seed)) => format!("IMPOSSIBLE IN DJC, first with --seed {seed}"),
        };
        format!("  {outcome:width$} {count:>7}  {verdict}\n")
    };
    let lines: String = judgement.rows.iter().map(line).collect();
    format!("{}{}\n{lines}\n", test.name, calculus.unwrap_or_default())
}
