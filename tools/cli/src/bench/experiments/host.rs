//! What Rookery costs the host: simulating many cores, checking a run, and linking.

use crate::bench::results::ratio;
use crate::bench::runs::{Usage, time};
use crate::bench::{Bench, Results};
use anyhow::{Context, Result};
use serde_json::{Value, json};
use std::fmt::Write;
use std::process::Command;
use std::{env, fs};

/// A process, and how much it did.
struct Case {
    name: String,
    usage: Usage,
    work: f64,
}

/// A row for each case, whose time for a unit of work is given as a multiple of the first's.
fn rows(cases: &[Case]) -> impl Iterator<Item = Value> {
    let cost = |case: &Case| case.usage.seconds / case.work;
    cases.iter().map(move |case| {
        json!({
            "case": case.name, "seconds": ratio(case.usage.seconds, 1.0), "megabytes": case.usage.peak_bytes >> 20,
            "relative_cost": ratio(cost(case), cost(&cases[0])),
        })
    })
}

/// A program whose `main` reaches this many classes.
fn many_classes(count: u32) -> Result<String> {
    let mut text =
        "public class Many { public static void main(String[] a) { C0.make(a.length); } }\n".to_string();
    for class in 0..count {
        let children = (2 * class + 1..count.min(2 * class + 3)).map(|child| format!(" + C{child}.make(n)"));
        writeln!(
            text,
            "class C{class} implements Runnable {{ long sum; int[] cells = new int[{class}];
               public void run() {{ for (int cell : cells) sum = sum * 31 + cell; }}
               public String toString() {{ return \"C{class} \" + sum; }}
               static int make(int n) {{ Runnable task = new C{class}(); task.run(); return task.toString().length(){}; }} }}",
            children.collect::<String>()
        )?;
    }
    Ok(text)
}

impl Bench {
    pub(in crate::bench) fn host(&self) -> Result<Results> {
        let groups = [self.simulating()?, self.checking()?, self.linking()?];
        let groups: Vec<_> = groups.into_iter().chain(self.checking_more()?).collect();
        Ok(Results {
            board: format!("{} for Series, host for Handover and CheckGrowth", self.board_name()), machine: None,
            method: "Wall time and peak memory of whole processes, each started by a small one of its own. \
                     `relative_cost` is the time for an instruction, a round, an element, a thread, a task \
                     or a class, as a multiple of the first of its kind; only that carries over to other hosts."
                .into(),
            rows: groups.iter().flat_map(|cases| rows(cases)).collect(),
            plots: Vec::new(),
        })
    }

    /// Runs Rookery in the benchmarks' folder; `line` is separated by spaces.
    fn rookery(&self, line: &str) -> Result<Usage> {
        self.progress.show(format!("timing rookery {line}"));
        let mut command = Command::new(env::current_exe()?);
        command.args(["bench", &format!("--measure={line}")]);
        let (printed, _) = time(command.current_dir(self.sources.folder()).env("ROOKERY_CACHE", "off"))?;
        Ok(serde_json::from_str(&printed.0)?)
    }

    fn write_image(&self, class: &str) -> Result<()> {
        self.sources.build(class)?.write(&self.sources.folder().join("program.img"))
    }

    fn simulating(&self) -> Result<Vec<Case>> {
        self.write_image("Series")?;
        let (most, steps) = self.size.pick([((8, 7), 10), ((512, 508), 200), ((512, 508), 400)]);
        let case = |(cores, threads): (u32, u32)| {
            let arguments = format!("{threads} {} {steps}", most.1);
            let board = self.platform.board.name();
            let usage = self.rookery(&format!(
                "run --board {board} --cores {cores} --stats stats.json program.img {arguments}"
            ))?;
            let stats: Value = serde_json::from_slice(&fs::read(self.sources.folder().join("stats.json"))?)?;
            let counts = stats["cores"].as_array().context("statistics without cores")?;
            let work = counts.iter().filter_map(|core| core["instructions"].as_f64()).sum();
            Ok(Case { name: format!("Series {arguments}, {cores} cores"), usage, work })
        };
        [(2, 1), most].into_iter().map(case).collect()
    }

    fn checking(&self) -> Result<Vec<Case>> {
        self.write_image("Handover")?;
        let usual = self.size.pick([5, 1000, 2000]);
        let case = |(command, rounds): (&str, u32)| {
            let usage = self.rookery(&format!("{command} --board host program.img {rounds}"))?;
            Ok(Case { name: format!("{command} Handover {rounds}"), usage, work: rounds.into() })
        };
        [("run", 10 * usual), ("check", usual), ("check", 10 * usual)].into_iter().map(case).collect()
    }

    /// For each way in which a program can be large: a plain run, a check, and a check of ten times as much.
    fn checking_more(&self) -> Result<Vec<Vec<Case>>> {
        self.write_image("CheckGrowth")?;
        let group = |(way, full): (&str, u32)| {
            let usual = full / self.size.pick([1000, 10, 1]);
            let case = |(command, size): (&str, u32)| {
                let usage = self.rookery(&format!("{command} --board host program.img {way} {size}"))?;
                Ok(Case { name: format!("{command} CheckGrowth {way} {size}"), usage, work: size.into() })
            };
            [("run", usual), ("check", usual), ("check", 10 * usual)].into_iter().map(case).collect()
        };
        let ways =
            [("array", 2_000_000), ("live", 5000), ("threads", 20_000), ("pool", 20_000), ("locks", 50_000)];
        ways.into_iter().map(group).collect()
    }

    fn linking(&self) -> Result<Vec<Case>> {
        let usual = self.size.pick([2, 500, 1000]);
        let case = |classes: u32| {
            let folder = self.sources.compile("Many", &many_classes(classes)?)?;
            let usage = self.rookery(&format!("build -cp {folder} Many -o program.img"))?;
            Ok(Case { name: format!("build {classes} classes"), usage, work: classes.into() })
        };
        [usual, 10 * usual].into_iter().map(case).collect()
    }
}
