//! `rookery inspect`.

use crate::image::{FORMAT, Image};
use crate::listing::Listing;
use crate::options::InputOptions;
use crate::program::Method;
use crate::progress::Progress;
use anyhow::{Result, ensure};
use rookery_native::{Disassembler, machine_code_bytes};
use std::cmp::Reverse;
use std::collections::BTreeMap;

const PACKAGES_SHOWN: usize = 10;

#[derive(clap::Args)]
pub struct Inspect {
    /// Lists the classes that have code, with its size
    #[arg(long)]
    classes: bool,
    /// Lists the methods, with the size of their code
    #[arg(long)]
    methods: bool,
    /// Shows the register code and the machine code of a method (Main.main), of a class, or of all whose name holds NAME
    #[arg(long, value_name = "NAME")]
    disassemble: Option<String>,
    /// Shows the calls that bring a method or a class into the image
    #[arg(long, value_name = "NAME")]
    why: Option<String>,
    /// Lists reachable code that is unsupported, with the calls that lead to it
    #[arg(long)]
    unsupported: bool,
    #[command(flatten)]
    input: InputOptions,
}

impl Inspect {
    pub fn execute(self, progress: &Progress) -> Result<()> {
        let image = super::image_of(&self.input.input(), progress)?;
        progress.clear();
        let (listing, reasons) = (Listing::new(&image.program.code), &image.program.reasons);
        let methods = &reasons.methods;
        let mut parts = Vec::new();
        if self.classes {
            parts.push(table(code_sizes(&listing, methods, Method::class)));
        }
        if self.methods {
            parts.push(table(code_sizes(&listing, methods, |method| &method.name)));
        }
        if let Some(name) = &self.disassemble {
            let disassembler = Disassembler::new(&image.program.code);
            let names: BTreeMap<_, _> =
                methods.iter().map(|method| (method.code, method.qualified_name())).collect();
            parts.extend(select(methods, name)?.into_iter().map(|index| match &methods[index] {
                Method { name, code: Some(code), .. } => {
                    let machine_code = listing.disassemble_machine_code(&disassembler, *code, |callee| {
                        names.get(&Some(callee)).copied()
                    });
                    format!("{name}:\n{}{machine_code}", listing.disassemble(*code))
                }
                Method { name, .. } => format!("{name}: inlined wherever it is called\n"),
            }));
        }
        if let Some(name) = &self.why {
            let explain = |index: usize| match methods[index].caller {
                Some(caller) => format!("{} is reached\n{}", methods[index].name, reasons.call_path(caller)),
                None => format!("{} is an entry point of the VM\n", methods[index].name),
            };
            parts.extend(select(methods, name)?.into_iter().map(explain));
        }
        if self.unsupported {
            parts.push(reasons.list_unsupported());
        }
        super::print(if parts.is_empty() { summary(&image, &listing) } else { parts.join("\n") })
    }
}

fn summary(image: &Image, listing: &Listing) -> String {
    let (program, methods) = (&image.program, &image.program.reasons.methods);
    let sections = image.sections().into_iter().map(|(name, contents)| (name, contents.len()));
    let package =
        code_sizes(listing, methods, |at| at.class().rsplit_once('.').map_or("(unnamed)", |split| split.0));
    let mut largest: Vec<_> = package.into_iter().collect();
    largest.sort_by_key(|&(_, bytes)| Reverse(bytes));
    largest.truncate(PACKAGES_SHOWN);
    format!(
        "Main class {}, linked against JDK {} by Rookery {} (format {FORMAT}, interface {})\n\
         {} methods in {} classes; {} unsupported paths\n\n\
         Bytes in each section:\n{}\nOf the program, {} bytes are machine code.\n\nBytes of register code in the largest packages:\n{}",
        program.main_class,
        program.jdk,
        image.release,
        image.interface,
        methods.len(),
        code_sizes(listing, methods, Method::class).len(),
        program.reasons.unsupported.len(),
        table(sections),
        machine_code_bytes(&program.code),
        table(largest),
    )
}

fn code_sizes<'a>(
    listing: &Listing,
    methods: &'a [Method],
    group: fn(&Method) -> &str,
) -> BTreeMap<&'a str, usize> {
    let mut sizes = BTreeMap::new();
    for method in methods {
        *sizes.entry(group(method)).or_default() += method.code.map_or(0, |code| listing.code(code).len());
    }
    sizes
}

fn table(rows: impl IntoIterator<Item = (impl std::fmt::Display, usize)>) -> String {
    rows.into_iter().map(|(name, bytes)| format!("{bytes:>10}  {name}\n")).collect()
}

/// The methods that `name` or its class names, with or without the package; else those that mention it.
fn select(methods: &[Method], name: &str) -> Result<Vec<usize>> {
    let name = name.replace("::", ".").replace(['#', '/'], ".");
    let is_named =
        |full: &str| full.strip_suffix(&name).is_some_and(|rest| rest.is_empty() || rest.ends_with('.'));
    let matching =
        |test: &dyn Fn(&Method) -> bool| (0..methods.len()).filter(|&at| test(&methods[at])).collect();
    let mut found: Vec<_> = matching(&|method| is_named(method.qualified_name()) || is_named(method.class()));
    if found.is_empty() {
        found = matching(&|method| method.name.contains(&name));
    }
    ensure!(!found.is_empty(), "no method in the image matches {name}; --methods lists them all");
    Ok(found)
}
