//! The options that describe the machine.

use super::platform::{Platform, PlatformOptions};
use super::sizes::Sizes;
use super::values;
use crate::boards::{Access, BoardKind};
use crate::machine::Machine;
use crate::status::Usage;
use anyhow::{Result, bail, ensure};
use clap::{Args, ValueEnum, value_parser};
use rookery_abi::board::console::Level;
use rookery_abi::config::{Config, MAX_CORES, MIN_SCRATCHPAD_BYTES, Mechanisms, Stress, WritePolicy};
use rookery_fpga::Design;
use rookery_mpi::Launcher;
use std::time::Duration;

const CORES_PER_MANAGER: u32 = 128;

/// Mirrors an enumeration of the firmware's for the parser, which that crate does not know.
macro_rules! choices {
    ($name:ident for $target:ident { $($(#[$doc:meta])* $variant:ident => $value:ident,)* }) => {
        #[derive(Clone, Copy, Debug, ValueEnum)]
        enum $name { $($(#[$doc])* $variant,)* }

        impl From<$name> for $target {
            fn from(choice: $name) -> $target {
                match choice { $($name::$variant => $target::$value,)* }
            }
        }
    };
}
pub(super) use choices;

choices!(ProtocolChoice for Mechanisms {
    /// Reads volatiles without managers, keeps final fields cached, and combines atomics
    Direct => DIRECT,
    /// DiSquawk's: every volatile access goes to a manager, and every acquire drops the whole cache
    Paper => PAPER,
});
choices!(PolicyChoice for WritePolicy {
    /// Asynchronously, whenever the write buffer fills to its threshold
    Buffer => Buffer,
    /// One put for each write
    Through => Through,
    /// Everything at the next release
    Release => Release,
});
choices!(StressChoice for Stress {
    /// Moves threads between cores
    Migrate => MIGRATE,
    /// Collects garbage
    Gc => GC,
    /// Drops cached objects
    Evict => EVICT,
});
choices!(LevelChoice for Level { Error => Error, Warn => Warn, Info => Info, Debug => Debug, Trace => Trace, });

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Machine options")]
pub struct MachineOptions {
    /// Cores, from 2 to 512, managers included [default: 8]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(2..=MAX_CORES.into()))]
    cores: Option<u32>,
    /// Cores that serve monitors and volatiles and run no threads [default: one per 128 cores]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..MAX_CORES.into()))]
    managers: Option<u32>,
    /// Each core's scratchpad [default: 16M, or what fits]
    #[arg(long, value_name = "SIZE", value_parser = values::scratchpad_size)]
    memory: Option<u32>,
    #[command(flatten)]
    sizes: Sizes,
    #[command(flatten)]
    pub(crate) platform: PlatformOptions,
    /// 0 is the plain timing model; others jitter deliveries and time slices. Equal seeds give equal runs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Turns cycles into Java's time; at 1000, System.nanoTime() counts cycles [default: 100]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=100_000))]
    clock_mhz: Option<u32>,
    /// How cores keep their caches coherent
    #[arg(long, value_enum, default_value_t = ProtocolChoice::Direct)]
    protocol: ProtocolChoice,
    /// When writes to other cores' objects go home
    #[arg(long, value_name = "POLICY", value_enum, default_value_t = PolicyChoice::Buffer)]
    write_policy: PolicyChoice,
    /// Disturbs the program at safepoints that the seed picks; separate several by commas
    #[arg(long, value_name = "LIST", value_enum, value_delimiter = ',')]
    stress: Vec<StressChoice>,
    /// Stops the run after this much real time, and dumps the threads
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    timeout: Option<Duration>,
    /// Shows the firmware's log, by core, from this level up
    #[arg(long, value_name = "LEVEL", value_enum, ignore_case = true)]
    log: Option<LevelChoice>,
    /// Waits for a debugger of the firmware on this port of localhost
    #[arg(long, value_name = "PORT", value_parser = value_parser!(u16).range(1..))]
    gdb: Option<u16>,
    /// Starts the ranks of --board mpi, given `-n CORES` and their command. No shell reads it [default: mpiexec]
    #[arg(long, value_name = "COMMAND")]
    launcher: Option<Launcher>,
}

impl MachineOptions {
    /// Parses options as the command line gives them: `["--cores", "16"]`.
    pub fn parse(words: &[&str]) -> Result<MachineOptions> {
        let command = Self::augment_args(clap::Command::new("machine").no_binary_name(true));
        Ok(clap::FromArgMatches::from_arg_matches(&command.try_get_matches_from(words)?)?)
    }

    /// Fills in the defaults that depend on other options, and checks that they all fit together.
    pub fn machine(&self) -> Result<Machine> {
        let launched = self.launcher.as_ref().map(|_| BoardKind::Mpi);
        self.on(&self.platform.choose(self.gdb.map(|_| BoardKind::Qemu).or(launched))?)
    }

    /// The same, whatever `--board` and `--machine` say.
    pub(crate) fn on(&self, platform: &Platform) -> Result<Machine> {
        let cores = self.cores.unwrap_or(platform.description.most_cores().min(8));
        let (name, most) = (platform.board.name(), platform.board.facts().most_cores);
        ensure!(
            cores <= most,
            Usage(format!("--board {name} has at most {most} cores; use fewer, or --board qemu"))
        );
        self.complete(platform, cores, self.clock_mhz.unwrap_or(100))
    }

    /// QEMU's usual scratchpads take all that a usual program leaves of its memory.
    pub(crate) fn make_room(&self, machine: &mut Machine, program_bytes: usize) {
        if self.memory.is_none() && machine.board == BoardKind::Qemu {
            let room = rookery_qemu::Qemu::scratchpad_beside(program_bytes as u32, machine.config.cores);
            machine.config.scratchpad_bytes = machine.config.scratchpad_bytes.min(room);
        }
    }

    /// The same for a real board, whose design gives the defaults.
    pub(crate) fn on_fpga(&self, Design { tiles, clock_mhz }: Design) -> Result<Machine> {
        ensure!(
            self.platform.board.is_none(),
            Usage("flash runs on a real board; for --board, use run".into())
        );
        let cores = self.cores.unwrap_or(tiles);
        ensure!(cores <= tiles, Usage(format!("the board has {tiles} tiles; use --cores {tiles} or fewer")));
        self.complete(
            &self.platform.choose(Some(BoardKind::Fpga))?,
            cores,
            self.clock_mhz.unwrap_or(clock_mhz),
        )
    }

    fn complete(&self, platform: &Platform, cores: u32, clock_mhz: u32) -> Result<Machine> {
        let Platform { board, description, engine, notice } = platform.clone();
        let managers = self.managers.unwrap_or(cores.div_ceil(CORES_PER_MANAGER));
        ensure!(
            managers < cores,
            Usage(format!(
                "--managers {managers} leaves none of the {cores} cores for threads; raise --cores"
            ))
        );
        ensure!(self.gdb.is_none() || board.facts().takes_gdb, Usage("--gdb needs --board qemu".into()));
        ensure!(
            self.launcher.is_none() || board == BoardKind::Mpi,
            Usage("--launcher needs --board mpi".into())
        );
        let (name, most) = (&description.name, description.most_cores());
        ensure!(
            cores <= most,
            Usage(format!(
                "mesh.boards and mesh.cores_per_board give {name} {most} cores; use --cores {most} or fewer"
            ))
        );
        let (largest, share) = (board.largest_scratchpad(cores), description.largest_scratchpad(cores));
        let usual = share.map_or((board.facts().usual_scratchpad)(cores), |share| share.min(largest));
        let scratchpad_bytes = self.memory.unwrap_or(usual);
        ensure!(
            scratchpad_bytes <= largest,
            Usage(format!(
                "with {cores} cores, this board has room for at most --memory {}",
                values::size_name(largest.into())
            ))
        );
        if let Some(share) = share.filter(|&share| share < scratchpad_bytes.max(MIN_SCRATCHPAD_BYTES)) {
            let [share, needed] =
                [share, scratchpad_bytes.max(MIN_SCRATCHPAD_BYTES)].map(|it| values::size_name(it.into()));
            bail!(Usage(format!(
                "run.board_mib leaves each core of {name} {share}, but --memory is {needed}"
            )));
        }
        let mut config = Config {
            cores,
            managers,
            scratchpad_bytes,
            clock_mhz,
            seed: self.seed,
            engine,
            mechanisms: self.protocol.into(),
            write_policy: self.write_policy.into(),
            stress: self.stress.iter().map(|&choice| Stress::from(choice)).collect(),
            ..Config::default()
        };
        let max_heap = self.sizes.apply(&mut config)?;
        let log_level = self.log.map(Level::from);
        Ok(Machine {
            board,
            description,
            config,
            max_heap,
            timeout: self.timeout,
            log_level,
            stretch: None,
            notice,
            access: Access {
                gdb: self.gdb,
                launcher: self.launcher.clone().unwrap_or_default(),
                ..Access::default()
            },
        })
    }
}
