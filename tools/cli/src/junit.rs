//! A program that lists the test methods of a JUnit class, or runs one of them with the user's own JUnit.

use crate::Input;
use crate::input::{Kind, read_class_file};
use crate::jdk::compile::{Source, class_file};
use crate::status::Usage;
use anyhow::{Result, bail, ensure};
use rookery_builder::ClassPath;
use std::path::{Path, PathBuf};

/// What stands for PROGRAM when there is none.
pub const NO_PROGRAM: &str = "-";
const DRIVER: &str = "RookeryTestDriver.java";
/// Leads each line of the listing, among whatever else the tests' classes print.
const LISTED: &str = "rookery-test ";

pub struct Tests {
    /// The class or its file, as the user named it.
    pub named: String,
    method: Option<String>,
    pub driver: Input,
}

impl Tests {
    /// `given` may have a program, which then holds the class.
    pub fn find(text: &str, given: Input) -> Result<Tests> {
        let (named, method) =
            text.rsplit_once('#').map_or((text, None), |(named, method)| (named, Some(method.into())));
        let is_file = Kind::by_extension(named.as_ref()).is_some() && Path::new(named).is_file();
        let holder = Some(if is_file { named.into() } else { given.program.clone() })
            .filter(|it| it != Path::new(NO_PROGRAM));
        let listed = given.class_path.clone().or_else(|| std::env::var_os("CLASSPATH"));
        let mut paths = ClassPath::expand(&listed.unwrap_or(".".into()));
        // No source is found beside a driver in a folder that does not exist.
        let (mut class, mut folder, mut source) =
            (named.to_string(), PathBuf::from("/nonexistent"), String::new());
        match holder.as_deref().map(|path| (path, Kind::by_extension(path))) {
            None => {}
            Some((path, Some(Kind::Source))) => {
                source = Source::read(path, given.encoding)?.text;
                folder = path.parent().unwrap_or(path).into();
                let simple = if is_file {
                    path.file_stem().unwrap_or_default().to_string_lossy()
                } else {
                    named.into()
                };
                class = package_of(&source)
                    .filter(|_| !simple.contains('.'))
                    .map_or(simple.to_string(), |it| format!("{it}.{simple}"));
            }
            Some((path, Some(Kind::ClassFile))) => {
                let (declared, _, root) = read_class_file(path)?;
                class = declared;
                paths.insert(0, root);
            }
            Some((path, Some(Kind::Jar))) if !is_file => paths.insert(0, path.into()),
            Some((path, _)) => bail!(Usage(format!(
                "--junit takes a class's name, source or class file, not {}",
                path.display()
            ))),
        }
        let is_name =
            |part: &str| !part.is_empty() && part.chars().all(|it| it.is_alphanumeric() || "_$".contains(it));
        ensure!(
            class.split('.').all(is_name),
            Usage(format!("--junit {named}: neither a file nor the name of a class"))
        );

        let mut class_path = ClassPath::default();
        paths.iter().try_for_each(|path| class_path.add(path))?;
        if source.is_empty() {
            let Some(found) = class_path.find(&class_file(&class))? else {
                bail!(Usage(format!(
                    "could not find the test class {class}; name its jar or the root of its folders with -cp"
                )));
            };
            source = String::from_utf8_lossy(&found.bytes).replace('/', ".");
        }
        let (package, simple) = class
            .rsplit_once('.')
            .map_or((String::new(), &*class), |(it, simple)| (format!("package {it};"), simple));
        let text =
            package + &template(&class_path, &source)?.replace("TEST_CLASS", &simple.replace('$', "."));
        let (class_path, keep) =
            (Some(std::env::join_paths(paths)?), [given.keep.clone(), vec![class]].concat());
        let driver = Input { program: folder.join(DRIVER), text: Some(text), class_path, keep, ..given };
        Ok(Tests { named: named.into(), method, driver })
    }

    /// The methods to hunt in, given what the driver prints when it has no arguments.
    pub fn methods(&self, output: &[u8]) -> Result<Vec<String>> {
        let output = String::from_utf8_lossy(output);
        let all: Vec<_> =
            output.lines().filter_map(|line| Some(line.split_once(LISTED)?.1.to_string())).collect();
        ensure!(!all.is_empty(), Usage(format!("JUnit finds no test in {}", self.named)));
        let Some(method) = &self.method else { return Ok(all) };
        ensure!(
            all.contains(method),
            Usage(format!("{} has no test {method}; it has {}", self.named, all.join(", ")))
        );
        Ok(vec![method.clone()])
    }
}

fn package_of(source: &str) -> Option<&str> {
    source.lines().find_map(|line| Some(line.trim().strip_prefix("package ")?.split_once(';')?.0.trim()))
}

/// The driver for the JUnit that the class seems to be written for.
fn template(class_path: &ClassPath, class_text: &str) -> Result<&'static str> {
    let has = |class: &str| Ok::<_, anyhow::Error>(class_path.find(&class_file(class))?.is_some());
    let has_four = has("org.junit.runner.JUnitCore")?;
    let is_four =
        ["org.junit.Test", "org.junit.*", "junit.framework"].iter().any(|it| class_text.contains(it));
    if !class_text.contains("org.junit.jupiter")
        && has_four
        && (is_four || !has("org.junit.jupiter.api.Test")?)
    {
        return Ok(include_str!("../java/junit/Four.java"));
    }
    ensure!(
        has("org.junit.platform.launcher.Launcher")? && has("org.junit.jupiter.engine.JupiterTestEngine")?,
        Usage("--junit needs JUnit on the class path: give -cp the jars of junit 4, or those of junit-jupiter-engine and junit-platform-launcher, with what they depend on".into())
    );
    Ok(include_str!("../java/junit/Five.java"))
}
