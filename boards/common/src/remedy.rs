//! The command that installs a tool on the user's system, from the table that `./x` also reads.

const TABLE: &str = include_str!("../../../tools/scripts/remedies.txt");
const NAMING_KEYS: [&str; 5] = ["VERSION_CODENAME", "UBUNTU_CODENAME", "DEBIAN_CODENAME", "ID", "ID_LIKE"];

/// `tool` is as the table names it.
pub fn remedy(tool: &str) -> &'static str {
    let release = match cfg!(target_os = "macos") {
        true => "ID=macos".into(),
        false => std::fs::read_to_string("/etc/os-release").unwrap_or_default(),
    };
    remedy_on(&release, tool)
}

/// The same for the system that has this `os-release` file.
pub fn remedy_on(release: &str, tool: &str) -> &'static str {
    let value = |key: &str| {
        let found = release.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix('='));
        found.unwrap_or_default().trim_matches(['"', '\''])
    };
    let version = format!("{}-{}", value("ID"), value("VERSION_ID").split('.').next().unwrap_or_default());
    let names = NAMING_KEYS.into_iter().flat_map(|key| value(key).split_whitespace());
    let names: Vec<_> = names.chain([&version, "any"]).collect();
    let command = |row: &'static str| {
        let (systems, command) = row.strip_prefix(tool)?.strip_prefix(" | ")?.split_once(" | ")?;
        systems.split(' ').any(|system| names.contains(&system)).then_some(command)
    };
    TABLE.lines().find_map(command).expect("each tool has a row for any system")
}
