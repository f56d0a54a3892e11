//! `rookery build`.

use crate::cache::Cache;
use crate::input::Kind;
use crate::options::InputOptions;
use crate::progress::Progress;
use crate::status::Usage;
use crate::{Image, Input, Toolchain, files};
use anyhow::{Result, bail};
use std::io::{self, Write};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Build {
    /// The image to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Lists skipped class-path entries, and reachable code that is unsupported, with the calls that lead to it
    #[arg(short, long)]
    verbose: bool,
    #[command(flatten)]
    input: InputOptions,
}

impl Build {
    pub fn execute(self, progress: &Progress) -> Result<()> {
        if Kind::by_extension(&self.output).is_some_and(|kind| kind != Kind::Image) && self.output.exists() {
            let name = self.output.display();
            bail!(Usage(format!("the image would overwrite {name}; give -o a name such as app.img")));
        }
        files::check_writable(&self.output)?;
        let mut toolchain = Toolchain::new(Cache::of_user(), progress.clone());
        toolchain.keep_inputs = true;
        build(toolchain, &self.input.input(), self.verbose, progress)?.write(&self.output)
    }
}

/// With `verbose`, says what was skipped, which may be why the build fails, and what is unsupported.
pub(super) fn build(
    mut toolchain: Toolchain,
    input: &Input,
    verbose: bool,
    progress: &Progress,
) -> Result<Image> {
    let image = toolchain.build(input);
    if verbose {
        progress.clear();
        toolchain.skipped.iter().for_each(|entry| super::say(format_args!("the class path skips {entry}")));
        let unsupported = image.iter().map(|image| image.program.reasons.list_unsupported());
        io::stderr().write_all(unsupported.collect::<String>().as_bytes()).ok();
    }
    image
}
