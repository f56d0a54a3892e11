//! The MPI board: what real processors gain, what a miss and a lock cost there, and what that predicts.

use super::speedup::{WORKLOADS, Workload};
use crate::bench::results::ratio;
use crate::bench::runs::{cores_for, machine_on, run};
use crate::bench::{Bench, Results};
use crate::options::{MachineOptions, Platform};
use crate::{BoardKind, Machine};
use anyhow::{Result, anyhow, ensure};
use rookery_abi::config::{Engine, Mechanisms};
use rookery_machines::Description;
use serde_json::{Value, json};
use std::time::Instant;

/// Of so many timings, the median counts.
const REPEATS: [usize; 3] = [1, 3, 3];

/// In nanoseconds.
#[derive(Clone, Copy)]
struct Costs {
    miss: u64,
    lock: u64,
}

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

impl Bench {
    /// It has one manager.
    fn natively(&self, board: BoardKind, workers: u32) -> Result<Machine> {
        let options = MachineOptions::parse(&["--cores", &(workers + 1).to_string()])?;
        let mut machine = options.on(&Platform::new(board, Description::ideal()))?;
        machine.access.launcher = self.launcher.clone();
        Ok(machine)
    }

    pub(in crate::bench) fn ranks(&self) -> Result<Results> {
        let (image, size) =
            (self.sources.build("Series")?, self.size.pick(["8 20", "500 10000", "1500 10000"]));
        let cases = [(BoardKind::Host, 1), (BoardKind::Mpi, 1), (BoardKind::Mpi, 2)];
        let (mut times, mut results) = (cases.map(|_| Vec::new()), Vec::new());
        for _ in 0..self.size.pick(REPEATS) {
            for ((board, workers), times) in cases.into_iter().zip(&mut times) {
                self.progress
                    .show(format!("timing Series on {workers} of the {} board's workers", board.name()));
                let start = Instant::now();
                let printed =
                    run(&self.natively(board, workers)?, &image, &format!("{workers} {size}"))?.printed;
                times.push(start.elapsed().as_secs_f64());
                results.push(printed.text("result")?.to_owned());
            }
        }
        ensure!(results.iter().all(|result| *result == results[0]), "the results differ: {results:?}");
        let times = times.map(median);
        let row = |((board, workers), seconds): ((BoardKind, u32), f64)| {
            json!({
                "board": board, "workers": workers, "seconds": ratio(seconds, 1.0),
                "time_over_host": ratio(seconds, times[0]), "speedup_over_one_rank": ratio(times[1], seconds),
            })
        };
        Ok(Results {
            board: format!("host, and mpi under {}", self.launcher),
            machine: None,
            method: format!(
                "Wall time of whole runs of Series (pairs, steps: {size}), the launcher's included; medians."
            ),
            rows: cases.into_iter().zip(times).map(row).collect(),
            plots: Vec::new(),
        })
    }

    /// Under the paper's protocol, where each takes one round trip and no shortcut hides it.
    fn remote_costs(&self) -> Result<Costs> {
        let mut machine = self.natively(BoardKind::Mpi, 2)?;
        machine.config.mechanisms = Mechanisms::PAPER;
        self.progress.show("timing misses and locks".into());
        let count = self.size.pick(["20", "2000", "5000"]);
        let printed = run(&machine, &self.sources.build("RemoteCosts")?, count)?.printed;
        Ok(Costs { miss: printed.number("miss")?, lock: printed.number("lock")? })
    }

    /// A rank does in a nanosecond what takes the model's cores many cycles, and how many depends on the workload:
    /// they have no floating-point unit. So each workload has a description of its own.
    fn predict(&self, workload: &Workload, costs: Costs, threads: u32) -> Result<Value> {
        let on_sim = |description: &Description, threads| -> Result<f64> {
            let platform =
                Platform { engine: Engine::Interpreter, ..Platform::new(BoardKind::Sim, description) };
            Ok(self.measure_workload(workload, &[(threads, machine_on(&platform, cores_for(threads))?)])?[0]
                as f64)
        };
        let on_a_rank =
            |_| Ok(self.measure_workload(workload, &[(1, self.natively(BoardKind::Mpi, 1)?)])?[0] as f64);
        let alone = median((0..self.size.pick(REPEATS)).map(on_a_rank).collect::<Result<_>>()?);
        let rate = on_sim(Description::ideal(), 1)? / alone;
        let [message, memory] =
            [costs.lock / 2, costs.miss.saturating_sub(costs.lock)].map(|it| (it as f64 * rate) as u32);
        let text = format!(
            "format = 1\nmesh = {{ message_cycles = {message}, hop_cycles = 0 }}\ntransfers.memory_cycles = {memory}"
        );
        let predicted =
            on_sim(&Description::parse("cluster", &text).map_err(|problem| anyhow!(problem))?, threads)?
                / rate;
        Ok(json!({
            "workload": workload.name, "miss_ns": costs.miss, "lock_ns": costs.lock, "cycles_per_ns": ratio(rate, 1.0),
            "message_cycles": message, "memory_cycles": memory, "one_rank_ms": ratio(alone, 1e6), "threads": threads,
            "predicted_ms": ratio(predicted, 1e6), "predicted_speedup": ratio(alone, predicted),
        }))
    }

    pub(in crate::bench) fn cluster(&self) -> Result<Results> {
        let (costs, workloads) = (self.remote_costs()?, &WORKLOADS[..self.size.pick([1, 4, 4])]);
        let threads = self.threads[self.threads.len() - 1];
        let sizes: String = workloads.iter().map(|workload| self.size_of(workload)).collect();
        Ok(Results {
            board: format!("mpi under {} for what is measured, and sim for the prediction", self.launcher),
            machine: None,
            method: format!(
                "The real time of a miss, of a lock and of each workload on one rank. Then a prediction, not a \
                 measurement: the workload on a machine that differs from ideal in those latencies.{sizes}"
            ),
            rows: workloads
                .iter()
                .map(|workload| self.predict(workload, costs, threads))
                .collect::<Result<_>>()?,
            plots: Vec::new(),
        })
    }
}
