//! `rookery build`.

use crate::cache::Cache;
use crate::input::Kind;
use crate::options::InputOptions;
use crate::progress::Progress;
use crate::status::Usage;
use crate::{Image, Toolchain, files};
use anyhow::{Result, bail};
use std::io::{self, Write};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Build {
    /// The image to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Lists reachable code that is unsupported, with the calls that lead to it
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
        let image = toolchain.build(&self.input.input())?;
        if self.verbose {
            list_unsupported(&image, progress);
        }
        image.write(&self.output)
    }
}

pub(super) fn list_unsupported(image: &Image, progress: &Progress) {
    progress.clear();
    io::stderr().write_all(image.program.reasons.list_unsupported().as_bytes()).ok();
}
