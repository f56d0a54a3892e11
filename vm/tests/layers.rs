//! Each module of the VM may use only those that `lib.rs` lists before it.

use std::fs;
use std::path::Path;

fn sources(path: &Path) -> Vec<String> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => vec![fs::read_to_string(path.with_extension("rs")).unwrap()],
    }
}

#[test]
fn modules_use_only_lower_layers_and_add_no_methods_to_the_worker() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let listing = fs::read_to_string(root.join("lib.rs")).unwrap();
    let layers: Vec<_> =
        listing.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')).collect();
    let mut uses = 0;
    for (height, module) in layers.iter().enumerate() {
        for source in sources(&root.join(module)) {
            for rest in source.split("crate::").skip(1) {
                let used = rest.split(|letter: char| !letter.is_alphanumeric()).next().unwrap();
                assert!(layers[..=height].contains(&used), "{module} uses {used}");
                uses += 1;
            }
            assert!(*module == "worker" || !source.contains("> Worker<B> {"), "{module} extends the worker");
        }
    }
    assert!(uses > 100);
}
