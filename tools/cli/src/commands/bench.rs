//! `rookery bench`.

use crate::bench::{Bench, Experiment, Results, Size, measure};
use crate::options::PlatformOptions;
use crate::progress::Progress;
use crate::status::Usage;
use crate::{BoardKind, files};
use anyhow::{Context, Result, ensure};
use clap::value_parser;
use rookery_mpi::Launcher;
use std::path::PathBuf;
use std::{fs, thread};

/// More at once would gain little, and 512 cores take gigabytes.
const MOST_JOBS: usize = 4;

#[derive(clap::Args)]
pub struct Benchmarks {
    /// What to measure [default: all that do not say otherwise]
    #[arg(value_enum)]
    experiments: Vec<Experiment>,
    #[command(flatten)]
    platform: PlatformOptions,
    /// The problem sizes
    #[arg(long, value_enum, default_value_t = Size::Quick)]
    size: Size,
    /// Where to write a JSON file for each experiment, and the SVG plots
    #[arg(short, long, value_name = "FOLDER", default_value = "rookery-bench")]
    output: PathBuf,
    /// The thread counts of the speed-up, beside 1 [default: 2,4,...,256,503]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = value_parser!(u32).range(2..=503))]
    threads: Vec<u32>,
    /// How many machines to simulate at once; cycle counts do not depend on it [default: the processors, up to 4]
    #[arg(short, long, value_name = "N", value_parser = value_parser!(u16).range(1..))]
    jobs: Option<u16>,
    /// Starts the ranks of `ranks` and `cluster` [default: mpiexec]
    #[arg(long, value_name = "COMMAND")]
    launcher: Option<Launcher>,
    /// For the `host` experiment: only prints the time and memory of this command of Rookery's
    #[arg(long, hide = true)]
    measure: Option<String>,
}

impl Benchmarks {
    pub fn execute(self, progress: &Progress) -> Result<()> {
        if let Some(line) = &self.measure {
            return super::print(serde_json::to_vec(&measure(line)?)?);
        }
        let mut platform = self.platform.choose(None)?;
        let is_exact = matches!(platform.board, BoardKind::Qemu | BoardKind::Sim);
        ensure!(
            is_exact,
            Usage("bench counts cycles on --board qemu or sim; `bench accuracy` runs the RTL, and `bench ranks` MPI".into())
        );
        if let Some(notice) = platform.notice.take() {
            super::say(notice);
        }
        let processors = thread::available_parallelism().map_or(1, |count| count.get().min(MOST_JOBS));
        let mut bench = Bench::new(
            platform,
            self.size,
            &self.threads,
            self.jobs.map_or(processors, usize::from),
            progress,
        )?;
        bench.launcher = self.launcher.unwrap_or_default();
        let experiments =
            if self.experiments.is_empty() { bench.usual_experiments() } else { self.experiments };

        fs::create_dir_all(&self.output).with_context(|| format!("cannot make {}", self.output.display()))?;
        let path = |name: &str, ending: &str| self.output.join(format!("{name}.{ending}"));
        files::check_writable(&path(&experiments[0].name(), "json"))?;
        for experiment in experiments {
            let (name, engine) = (experiment.name(), bench.engine_of(experiment));
            let with_engine =
                engine.map(|engine| format!("Engine: {}. ", format!("{engine:?}").to_lowercase()));
            let results: Results =
                bench.run(experiment).with_context(|| format!("the {name} benchmark failed"))?;
            files::write(&path(&name, "json"), results.to_json(&name, self.size, engine).as_bytes())?;
            for plot in &results.plots {
                files::write(
                    &path(plot.file, "svg"),
                    plot.draw(&results.rows, results.machine.as_deref().unwrap_or_default())?.as_bytes(),
                )?;
            }
            progress.clear();
            super::print(format!("## {name}\n\n{}{results}\n", with_engine.unwrap_or_default()))?;
        }
        Ok(())
    }
}
