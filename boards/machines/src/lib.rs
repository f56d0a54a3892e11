//! Descriptions of machines, and their file format, which `docs/machines.md` explains. Internal to Rookery.

mod core;
mod reader;

pub use self::core::{Cache, Content, Core, Instructions, Memory};
pub use rookery_fabric::{Network, Rate};

use reader::{Section, Settings};
use rookery_abi::board::map::PAGE_BYTES;
use rookery_abi::config::{MAX_CORES, MAX_SCRATCHPAD_BYTES};
use std::sync::LazyLock;

/// Files of every earlier format must stay readable, and keep their meaning.
const FORMAT: u32 = 1;
const MOST_CYCLES: u32 = 100_000;
/// For what a packet pays once. A cluster's network is that slow, in the cycles of a fast processor.
const MOST_LATENCY_CYCLES: u32 = 10_000_000;

/// The machines that Rookery knows by name, with their files.
pub const BUILT_IN: [(&str, &str); 3] = [
    ("ideal", include_str!("../ideal.toml")),
    ("ulx3s", include_str!("../ulx3s.toml")),
    ("formic", include_str!("../formic.toml")),
];

static DESCRIPTIONS: LazyLock<[Description; BUILT_IN.len()]> = LazyLock::new(|| {
    BUILT_IN
        .map(|(name, text)| Description::parse(name, text).unwrap_or_else(|error| panic!("{name}: {error}")))
});

#[derive(Clone, Debug)]
pub struct Description {
    pub name: String,
    pub network: Network,
    pub core: Core,
    /// What the scratchpads of one board share, if that is limited.
    board_mib: Option<u32>,
    stretch_cycles: Option<u32>,
    settings: Settings,
}

impl Description {
    pub fn built_in(name: &str) -> Option<&'static Description> {
        DESCRIPTIONS.iter().find(|description| description.name == name)
    }

    pub fn ideal() -> &'static Description {
        &DESCRIPTIONS[0]
    }

    /// Rookery's RTL.
    pub fn ulx3s() -> &'static Description {
        &DESCRIPTIONS[1]
    }

    /// Stands in on a board that models nothing, where only its name and its number of cores count.
    pub fn real() -> Description {
        Description { name: "real".into(), ..Description::ideal().clone() }
    }

    /// A key that is left out has the value of `ideal`. An error names its key or its line.
    pub fn parse(name: &str, text: &str) -> Result<Description, String> {
        let mut settings = Settings::default();
        let mut file = Section::of_file(text, &mut settings)?;
        match file.optional_number("format", 1..=u32::MAX)? {
            Some(FORMAT) => {}
            Some(newer) => {
                return Err(format!("format is {newer}, but this release reads {FORMAT}; upgrade Rookery"));
            }
            None => {
                return Err(format!("format is missing; put `format = {FORMAT}` before the first [section]"));
            }
        }

        let mut mesh = file.section("mesh")?;
        let cores_per_board = mesh.number("cores_per_board", 1..=MAX_CORES, 8)?;
        let boards = mesh.triple("boards", 1..=MAX_CORES, [4; 3])?;
        let message_cycles = mesh.number("message_cycles", 0..=MOST_LATENCY_CYCLES, 20)?;
        let hop_cycles = mesh.number("hop_cycles", 0..=MOST_CYCLES, 5)?;
        let link = mesh.rate("link_bytes_per_cycle", f64::INFINITY)?;
        let bus = mesh.rate("bus_bytes_per_cycle", f64::INFINITY)?;
        let header_bytes = mesh.number("header_bytes", 0..=1024, 0)?;
        mesh.finish()?;

        let mut transfers = file.section("transfers")?;
        let network = Network {
            cores_per_board,
            boards,
            message_cycles,
            hop_cycles,
            link,
            bus,
            header_bytes,
            memory_cycles: transfers.number("memory_cycles", 0..=MOST_LATENCY_CYCLES, 50)?,
            port: transfers.rate("port_bytes_per_cycle", 4.0)?,
            transfers_in_flight: transfers.number("in_flight", 1..=Network::MOST_TRANSFERS_IN_FLIGHT, 16)?,
        };
        transfers.finish()?;
        if network.capacity() < 2 {
            return Err("mesh.boards and mesh.cores_per_board make one core, but a machine needs two".into());
        }

        let mut run = file.section("run")?;
        let board_mib = run.optional_number("board_mib", 1..=1 << 20)?;
        let stretch_cycles = run.optional_number("stretch_cycles", 1..=100_000_000)?;
        run.finish()?;

        let core = Core::read(&mut file)?;
        file.finish()?;
        Ok(Description { name: name.into(), network, core, board_mib, stretch_cycles, settings })
    }

    pub fn most_cores(&self) -> u32 {
        self.network.capacity().min(MAX_CORES)
    }

    /// Each core's share of its board's memory, if that is limited.
    pub fn largest_scratchpad(&self, cores: u32) -> Option<u32> {
        let share = (u64::from(self.board_mib?) << 20) / u64::from(cores.min(self.network.cores_per_board));
        Some(share.min(MAX_SCRATCHPAD_BYTES.into()) as u32 / PAGE_BYTES * PAGE_BYTES)
    }

    /// How many cycles a core may run ahead. A hand-over in QEMU costs more the more harts there are, so by
    /// default larger machines make fewer.
    pub fn stretch(&self, cores: u32) -> u32 {
        self.stretch_cycles.unwrap_or((200 * cores).max(10_000))
    }

    /// The first key whose value is not the same as in `other`.
    pub fn first_difference<'a>(&'a self, other: &'a Description) -> Option<&'a str> {
        self.settings.differences(&other.settings).next()
    }

    /// The first key that makes an instruction cost anything but one cycle.
    pub fn first_core_setting(&self) -> Option<&str> {
        let is_of_core = |key: &&str| Core::SECTIONS.iter().any(|section| key.starts_with(section));
        self.settings.differences(&Self::ideal().settings).find(is_of_core)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Description, String> {
        Description::parse("mine", &format!("format = 1\n{text}"))
    }

    #[test]
    fn what_is_left_out_is_ideal() {
        assert_eq!(parse("").unwrap().first_difference(Description::ideal()), None);
        let slow = parse("[mesh]\nhop_cycles = 50.0").unwrap();
        assert_eq!(slow.first_difference(Description::ideal()), Some("mesh.hop_cycles"));
        assert_eq!((slow.network.hop_cycles, slow.first_core_setting()), (50, None));
        assert_eq!(
            parse("instructions.divide = 34").unwrap().first_core_setting(),
            Some("instructions.divide")
        );
    }

    #[test]
    fn the_examples_in_ideals_comments_are_valid() {
        let text = BUILT_IN[0].1.replace("\n#|", "\n");
        let machine = Description::parse("mine", &text).unwrap();
        assert_eq!((machine.core.caches.len(), machine.stretch(512)), (1, 10_000));
    }

    #[test]
    fn a_mistake_is_named_by_its_key() {
        let cache = |keys| format!("[[cache]]\nholds = ['code']\nbytes = 4096\n{keys}");
        for (text, parts) in [
            ("[mesh]\nhop_cycle = 1".into(), &["mesh.hop_cycle ", "hop_cycles"][..]),
            ("hop_cycles = 1".into(), &["hop_cycles", "mesh"]),
            ("mesh = 3".into(), &["mesh must be a section"]),
            ("mesh.hop_cycles = -1".into(), &["mesh.hop_cycles", "0 to 100000", "-1"]),
            ("mesh.hop_cycles = 1.5".into(), &["mesh.hop_cycles", "whole"]),
            ("mesh.hop_cycles = '5'".into(), &["mesh.hop_cycles", "quotes"]),
            ("mesh.hop_cycles = fast".into(), &["line 2", "mesh.hop_cycles"]),
            ("mesh.boards = [4, 0, 4]".into(), &["mesh.boards"]),
            ("mesh.boards = [1, 1, 1]\nmesh.cores_per_board = 1".into(), &["mesh.boards", "two"]),
            ("mesh.link_bytes_per_cycle = 0".into(), &["mesh.link_bytes_per_cycle", "inf"]),
            ("mesh.link_bytes_per_cycle = nan".into(), &["mesh.link_bytes_per_cycle"]),
            ("transfers.in_flight = 0".into(), &["transfers.in_flight"]),
            ("instructions.plain = 0".into(), &["instructions.plain"]),
            ("[cache]\nbytes = 1".into(), &["[[cache]]"]),
            ("[[cache]]\nholds = ['code']".into(), &["cache[1].bytes is missing"]),
            ("[[cache]]\nholds = ['data']".into(), &["cache[1].holds", "scratchpad"]),
            (cache("ways = 3"), &["cache[1].bytes", "power of two"]),
            (cache("line_bytes = 48"), &["cache[1].line_bytes"]),
            (cache("shared = true").replace("code", "scratchpad"), &["cache[1].shared"]),
        ] {
            let error = parse(&text).unwrap_err();
            assert!(parts.iter().all(|part| error.contains(part)), "{text}: {error}");
        }
        assert!(Description::parse("", "").unwrap_err().contains("format = 1"));
        assert!(Description::parse("", "format = 2\nnew = 1").unwrap_err().contains("upgrade"));
    }
}
