//! Has the JDK's verifier check users' bytecode, which the firmware trusts to be type-safe.

use super::compile::class_file;
use super::helper::Helper;
use anyhow::{Result, bail};
use rookery_builder::ClassPath;
use std::collections::BTreeSet;

/// A class that cannot be verified, since that needs one that is missing. HotSpot throws where it is used.
pub struct Unlinkable {
    pub class: String,
    pub cause: String,
}

/// Fails if one of `classes` is not type-safe.
pub fn verify(jvm: &mut Helper, path: &ClassPath, classes: &BTreeSet<&str>) -> Result<Vec<Unlinkable>> {
    jvm.send("verify");
    jvm.send_list(classes.iter());
    let mut unlinkable = Vec::new();
    while let Some(mut message) = jvm.receive()? {
        let (class, cause) = (message.text(), message.text());
        let find = || path.find(&class_file(&class));
        match message.kind() {
            "load" => jvm.send(find()?.map(|found| found.bytes).unwrap_or_default()),
            "unlinkable" => unlinkable.push(Unlinkable { class, cause }),
            _ => {
                let file = find()?.map_or(class.clone(), |found| found.origin);
                bail!("{file}: refused by the JDK's verifier: {}", summary(&cause));
            }
        }
    }
    Ok(unlinkable)
}

/// Keeps the place and the reason, without the dump of frames and bytes that follows them.
fn summary(cause: &str) -> String {
    let lines = cause.lines().map(str::trim).filter(|line| *line != "Exception Details:");
    let is_dump = |line: &&str| ["Current Frame:", "Bytecode:"].contains(line);
    lines.take_while(|line| !is_dump(line)).collect::<Vec<_>>().join(" ")
}
