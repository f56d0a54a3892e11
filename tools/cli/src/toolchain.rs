//! From what the user named to an image: compile, link and verify, each only when the cache lacks it.

use crate::cache::{Cache, Key};
use crate::image::Image;
use crate::input::{Input, Kind, read_class_file};
use crate::jdk::compile::{Compiled, Source, class_file};
use crate::jdk::{Jdk, helper::Helper, verify::verify};
use crate::program::Program;
use crate::{fingerprint, progress::Progress};
use anyhow::{Context, Result, bail};
use rookery_builder::{ClassPath, Files, Options, Request};
use std::collections::BTreeSet;
use std::env;
use std::path::PathBuf;

/// Builds any number of programs, with one JVM for them all.
pub struct Toolchain {
    cache: Cache,
    progress: Progress,
    /// Found at first need: a current image runs without one.
    jdk: Option<Jdk>,
    helper: Option<Helper>,
    /// Whether images carry the user's class files, as those that are written out must.
    pub keep_inputs: bool,
    pub options: Options,
    /// The entries of the last class path that were skipped, each with the reason.
    pub skipped: Vec<String>,
}

/// A program's classes, ready to link.
#[derive(Default)]
struct Classes {
    main_class: String,
    /// These come before `paths`.
    in_memory: Files,
    /// Whether javac has just made those in memory, which then need no verifying.
    compiled_here: bool,
    paths: Vec<PathBuf>,
}

impl Toolchain {
    pub fn new(cache: Cache, progress: Progress) -> Toolchain {
        Toolchain {
            cache,
            progress,
            jdk: None,
            helper: None,
            keep_inputs: false,
            options: Options { optimize: true },
            skipped: Vec::new(),
        }
    }

    /// One that uses this JDK, whichever the environment names.
    pub fn with_jdk(self, jdk: Jdk) -> Toolchain {
        Toolchain { jdk: Some(jdk), ..self }
    }

    /// An image of `input` that suits this release's firmware.
    pub fn build(&mut self, input: &Input) -> Result<Image> {
        let image = self.try_build(input);
        if image.is_err() {
            // Its job may be half done.
            self.helper = None;
        }
        image
    }

    fn try_build(&mut self, input: &Input) -> Result<Image> {
        let (kind, path) = (input.kind()?, &input.program);
        let listed =
            input.class_path.clone().or_else(|| env::var_os("CLASSPATH").filter(|_| kind != Kind::Jar));
        let listed = listed.or((kind == Kind::ClassName).then(|| ".".into()));
        let mut classes = Classes {
            paths: listed.as_deref().map(ClassPath::expand).unwrap_or_default(),
            ..Classes::default()
        };
        match kind {
            Kind::Image => return self.load(input),
            Kind::Source => {
                let compiled = self.compile(input, &classes.paths)?;
                (classes.main_class, classes.in_memory) = (compiled.main_class, compiled.classes);
                classes.compiled_here = true;
            }
            Kind::ClassFile => {
                let (name, bytes, root) = read_class_file(path)?;
                classes.paths.insert(0, root.clone());
                if root.join(class_file(&name)).canonicalize().ok() != path.canonicalize().ok() {
                    classes.in_memory.insert(class_file(&name), bytes);
                }
                classes.main_class = name;
            }
            Kind::Jar => {
                classes.main_class = ClassPath::main_class_of(path)?.replace('/', ".");
                classes.paths.insert(0, path.clone());
            }
            Kind::ClassName => classes.main_class = path.to_string_lossy().replace('/', "."),
        }
        classes.in_memory.extend(ClassPath::notes(&input.keep, &input.settings));
        self.link(classes).map(Image::new).map_err(|error| match error.downcast_ref() {
            Some(rookery_builder::Error::NoMainClass(_)) if kind == Kind::ClassName => {
                let skipped: String =
                    self.skipped.iter().map(|entry| format!("\n  skipped {entry}")).collect();
                anyhow::Error::msg(input.explain_missing_class() + &skipped)
            }
            _ if kind == Kind::ClassName || format!("{error:#}").contains(&*path.to_string_lossy()) => error,
            _ => error.context(path.display().to_string()),
        })
    }

    fn load(&mut self, input: &Input) -> Result<Image> {
        let name = input.program.display();
        if input.class_path.is_some() {
            bail!(crate::status::Usage(format!(
                "{name} is an image, so it is linked already; leave out -cp"
            )));
        }
        if !input.keep.is_empty() {
            bail!(crate::status::Usage(format!(
                "{name} is an image, so it is linked already; give --keep to build"
            )));
        }
        let image = Image::read(&input.program)?;
        if image.is_current() {
            return Ok(image);
        }
        let Program { main_class, inputs, .. } = image.program;
        let program = self.link(Classes { main_class, in_memory: inputs, ..Classes::default() });
        let context =
            || format!("{name}: another release ({}) built it, and linking it again failed", image.release);
        program.map(Image::new).with_context(context)
    }

    fn compile(&mut self, input: &Input, paths: &[PathBuf]) -> Result<Compiled> {
        let source = match &input.text {
            Some(text) => Source::new(&input.program, input.encoding, text.clone()),
            None => Source::read(&input.program, input.encoding)?,
        };
        let location = std::path::absolute(&input.program)?;
        let class_path = self.open(Files::new(), paths)?;
        let key = self.key("compile", paths, &class_path)?;
        let key = key.map(|key| key.with(&(location.as_os_str(), &source.text)));
        let cached = key.as_ref().and_then(|key| self.cache.get(key));
        if let Some(compiled) = cached.filter(|compiled| source.still_gives(compiled)) {
            return Ok(compiled);
        }
        self.progress.show(format!("compiling {}", input.program.display()));
        let compiled = source.compile(self.helper(true)?, &class_path.in_order())?;
        key.inspect(|key| self.cache.put(key, &compiled));
        Ok(compiled)
    }

    fn link(&mut self, classes: Classes) -> Result<Program> {
        let mut class_path = self.open(classes.in_memory.clone(), &classes.paths)?;
        let settings = (&classes.main_class, &classes.in_memory, classes.compiled_here, self.keep_inputs);
        let key = self
            .key("link", &classes.paths, &class_path)?
            .map(|key| key.with(&settings).with(&self.options.optimize));
        if let Some(program) = key.as_ref().and_then(|key| self.cache.get(key)) {
            return Ok(program);
        }
        self.progress.show(format!("linking {}", classes.main_class));
        let has_foreign_code = !classes.compiled_here || !classes.paths.is_empty();
        if has_foreign_code {
            // The verifier boots while we link.
            self.helper(false)?;
        }
        let mut program = self.link_once(&classes.main_class, &class_path)?;
        if has_foreign_code && self.hide_unlinkable(&classes, &program, &mut class_path)? {
            program = self.link_once(&classes.main_class, &class_path)?;
        }
        key.inspect(|key| self.cache.put(key, &program));
        Ok(program)
    }

    fn link_once(&mut self, main_class: &str, class_path: &ClassPath) -> Result<Program> {
        let (keep_inputs, options, overlays) = (self.keep_inputs, self.options, rookery_classlib::OVERLAYS);
        let jdk = self.jdk()?;
        let request = Request { jdk: &jdk.home, overlays, class_path, main_class, keep_inputs, options };
        Ok(Program::new(rookery_builder::link(&request)?, main_class, &jdk.version))
    }

    /// Verifies the user's classes that have code in `program`, and tells whether any had to go.
    fn hide_unlinkable(
        &mut self,
        classes: &Classes,
        program: &Program,
        path: &mut ClassPath,
    ) -> Result<bool> {
        self.progress.show(format!("verifying {}", classes.main_class));
        let mut suspects = BTreeSet::new();
        for class in program.reasons.methods.iter().map(|method| method.class()).collect::<BTreeSet<_>>() {
            let file = class_file(class);
            if !(classes.compiled_here && classes.in_memory.contains_key(&file))
                && path.find(&file)?.is_some()
            {
                suspects.insert(class);
            }
        }
        let unlinkable = verify(self.helper(false)?, path, &suspects)?;
        for refused in &unlinkable {
            if refused.class == classes.main_class {
                bail!("cannot load the main class {}: {}", refused.class, refused.cause);
            }
            path.hide(class_file(&refused.class));
        }
        Ok(!unlinkable.is_empty())
    }

    /// A key for work on this JDK and class path, unless the class path is too large to hash.
    fn key(&mut self, kind: &str, listed: &[PathBuf], opened: &ClassPath) -> Result<Option<Key>> {
        let order: Vec<_> =
            listed.iter().filter_map(|path| Some(path.canonicalize().ok()?.into_os_string())).collect();
        let key = Key::new(kind).with(&self.jdk()?.identity()).with(&order);
        Ok(fingerprint::of_paths(opened.paths()).map(|contents| key.with(&contents)))
    }

    fn open(&mut self, in_memory: Files, paths: &[PathBuf]) -> Result<ClassPath> {
        let mut class_path = ClassPath::for_release(self.jdk()?.release());
        class_path.add_files(in_memory);
        paths.iter().try_for_each(|path| class_path.add(path))?;
        self.skipped = class_path.skipped().iter().map(ToString::to_string).collect();
        Ok(class_path)
    }

    fn jdk(&mut self) -> Result<&Jdk> {
        let jdk = self.jdk.take().map_or_else(Jdk::find, Ok)?;
        Ok(self.jdk.insert(jdk))
    }

    fn helper(&mut self, compiles: bool) -> Result<&mut Helper> {
        let jdk = self.jdk()?.clone();
        let helper = self.helper.take().map_or_else(|| Helper::start(&jdk, &self.cache, compiles), Ok)?;
        Ok(self.helper.insert(helper))
    }
}
