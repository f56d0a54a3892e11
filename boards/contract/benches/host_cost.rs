//! Prints the processor time that the models take for each kind of load. Arguments filter the rows.

use rookery_contract::Subject;
use rookery_contract::firmware::{Program, ROUNDS};

const LOADS: [Program; 5] =
    [Program::Compute, Program::PollAlone, Program::AllGet, Program::AskAlone, Program::AllAsk];

/// Microseconds so far, for this process and the children that it has reaped.
fn processor_time() -> f64 {
    let total = [libc::RUSAGE_SELF, libc::RUSAGE_CHILDREN].into_iter().flat_map(|who| {
        // SAFETY: the structure is plain numbers, and the call only fills it.
        let usage = unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            libc::getrusage(who, &mut usage);
            usage
        };
        [usage.ru_utime, usage.ru_stime]
    });
    total.map(|time| time.tv_sec as f64 * 1e6 + time.tv_usec as f64).sum()
}

fn main() {
    let filters: Vec<_> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    for (subject, cores) in
        [Subject::QEMU, Subject::HOST].into_iter().flat_map(|subject| [(subject, 2), (subject, 512)])
    {
        let measure = |program| {
            let start = processor_time();
            let report = subject.attempt(program).with(|attempt| attempt.config.cores = cores).run().report;
            (
                processor_time() - start,
                report.cores.iter().map(|core| core.statistics.instructions).sum::<u64>(),
            )
        };
        for program in LOADS {
            let row = format!("{} {cores:3} cores {program:?}", subject.name);
            if filters.iter().all(|filter| row.contains(filter)) {
                let ((boot, _), (time, instructions)) = (measure(Program::RollCall), measure(program));
                let (round, rate) = ((time - boot) / f64::from(ROUNDS), instructions as f64 / (time - boot));
                println!(
                    "{row:26} {round:7.2} µs a round {rate:8.1} M instructions/s   boot {:.2} s",
                    boot / 1e6
                );
            }
        }
    }
}
