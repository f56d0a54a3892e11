//! Man pages and shell completions, derived from the parser.

use crate::files;
use anyhow::{Context, Result};
use clap::Command;
use clap_complete::Shell;
use std::fs;
use std::path::Path;

/// Where each shell looks, below a `share` folder.
const COMPLETIONS: [(Shell, &str); 3] = [
    (Shell::Bash, "bash-completion/completions/rookery"),
    (Shell::Fish, "fish/vendor_completions.d/rookery.fish"),
    (Shell::Zsh, "zsh/site-functions/_rookery"),
];

pub fn completions(mut cli: Command, shell: Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut cli, "rookery", &mut script);
    script
}

pub fn write_all(cli: Command, share: &Path) -> Result<()> {
    let make = |folder: &Path| fs::create_dir_all(folder).with_context(|| folder.display().to_string());
    for (shell, name) in COMPLETIONS {
        let path = share.join(name);
        make(files::folder_of(&path))?;
        files::write(&path, &completions(cli.clone(), shell))?;
    }
    let pages = share.join("man/man1");
    make(&pages)?;
    clap_mangen::generate_to(cli, &pages).with_context(|| pages.display().to_string())
}
