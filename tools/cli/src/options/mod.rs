//! Groups of options that subcommands share.

pub mod argument_file;
pub(crate) mod java_style;
mod machine;
mod platform;
mod sizes;
pub(crate) mod values;

pub use machine::MachineOptions;
pub use platform::{Platform, PlatformOptions};

use crate::{Input, Launch};
use clap::{ArgAction, Args, ValueHint};
use encoding_rs::Encoding;
use rookery_boards::{FileAccess, Sandbox};
use rookery_jdmm::KnownRaces;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

/// The program, and where its classes are.
#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Program options")]
pub struct InputOptions {
    /// Main.java, Main.class, app.jar, app.img, or the name of a class on the class path
    #[arg(help_heading = "Arguments", value_hint = ValueHint::FilePath)]
    pub program: PathBuf,
    /// Jars and folders of classes, separated by colons; 'lib/*' is every jar in lib [also: -cp]
    #[arg(long, alias = "classpath", value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub class_path: Option<OsString>,
    /// The encoding of source files that are not Unicode, such as windows-1252
    #[arg(long, value_name = "NAME", value_parser = values::encoding)]
    pub encoding: Option<&'static Encoding>,
    /// PROGRAM is a source file, whatever its name. It is compiled as the JDK's own release
    #[arg(long, value_name = "VERSION", value_parser = values::source_version)]
    pub source: Option<u32>,
    /// Keeps classes or resources that only reflection finds: a.b.Name, 'a.b.*', 'a.**', 'data/*.txt'
    #[arg(long, value_name = "PATTERN", action = ArgAction::Append, value_parser = clap::builder::NonEmptyStringValueParser::new())]
    pub keep: Vec<String>,
}

impl InputOptions {
    pub fn input(&self) -> Input {
        Input {
            program: self.program.clone(),
            class_path: self.class_path.clone(),
            encoding: self.encoding,
            is_source: self.source.is_some(),
            keep: self.keep.clone(),
            ..Input::default()
        }
    }
}

#[derive(Args, Clone, Debug)]
pub struct RaceOptions {
    /// Goes past races whose variable or place holds this: Cache.hits, 'Cache.*', Cache.java:12, or '*' for all
    #[arg(long, value_name = "PATTERN", action = ArgAction::Append, value_parser = clap::builder::NonEmptyStringValueParser::new())]
    ignore_race: Vec<String>,
}

impl RaceOptions {
    pub fn known(&self) -> KnownRaces {
        KnownRaces(self.ignore_race.clone())
    }
}

/// What the program is told when it starts. Flatten it after [`InputOptions`].
#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Program options")]
pub struct LaunchOptions {
    /// Passed to main, untouched
    #[arg(help_heading = "Arguments", display_order = 1000, value_name = "ARGS")]
    arguments: Vec<OsString>,
    /// Sets a system property
    #[arg(short = 'D', value_name = "NAME=VALUE", action = ArgAction::Append, value_parser = values::property)]
    properties: Vec<String>,
    /// Runs the program's assert statements [also: -ea; and -ea:CLASS, -ea:PACKAGE..., -da likewise]
    #[arg(long)]
    enable_assertions: bool,
    #[arg(long, hide = true, overrides_with = "enable_assertions")]
    disable_assertions: bool,
    #[arg(long, hide = true, action = ArgAction::Append, value_parser = values::assertion_scope)]
    assertions: Vec<String>,
    /// Confines the program's files to this folder, which no '..' or symbolic link leads out of
    #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath, value_parser = values::sandbox())]
    sandbox: Option<Arc<Sandbox>>,
    /// Gives the program no files at all
    #[arg(long, conflicts_with = "sandbox")]
    no_files: bool,
    /// Lets reflection into a package of the JDK, as in java.base/java.lang=ALL-UNNAMED
    #[arg(long, value_name = "MODULE/PACKAGE=TARGET", action = ArgAction::Append)]
    add_opens: Vec<String>,
    #[arg(long, hide = true, action = ArgAction::Append)]
    add_exports: Vec<String>,
}

impl LaunchOptions {
    pub fn launch(&self) -> Launch {
        let opens = self.add_opens.iter().map(|it| format!("rookery.opens.{it}"));
        let exports = self.add_exports.iter().map(|it| format!("rookery.exports.{it}"));
        Launch {
            arguments: self.arguments.iter().map(|argument| argument.to_string_lossy().into()).collect(),
            properties: self.properties.iter().cloned().chain(opens).chain(exports).collect(),
            assertions: self.enable_assertions,
            assertion_scopes: self.assertions.clone(),
            files: match &self.sandbox {
                Some(sandbox) => FileAccess::Within(sandbox.clone()),
                None if self.no_files => FileAccess::Nothing,
                None => FileAccess::Everything,
            },
        }
    }
}
