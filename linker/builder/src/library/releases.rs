//! The releases of Java that the overlays know, and the parts of an overlay that are for some only.

use super::marks::Marks;
use rookery_compiler::model::{AccessFlags, Annotation, Class, Constant, Insn};

pub const RELEASES: [u32; 3] = [17, 21, 25];

/// As in `17, 21 or 25`.
pub fn listed_releases() -> String {
    let [earlier @ .., last] = RELEASES.map(|release| release.to_string());
    format!("{} or {last}", earlier.join(", "))
}

/// Whether `@Since` and `@Before` admit a release.
pub fn admit(marks: &Vec<Annotation>, release: u32) -> bool {
    let bound = |mark| match marks.element(mark, "value") {
        Some(&Constant::Int(bound)) => Some(bound as u32),
        _ => None,
    };
    bound("Since").is_none_or(|first| release >= first) && bound("Before").is_none_or(|end| release < end)
}

/// Removes the members that are for other releases, and their lambdas.
pub fn narrow(class: &mut Class, release: u32) {
    class.fields.retain(|field| admit(&field.annotations, release));
    let mut count = class.methods.len();
    class.methods.retain(|method| admit(&method.annotations, release));
    while class.methods.len() < count {
        count = class.methods.len();
        let insns = class.methods.iter().flat_map(|method| &method.code).flat_map(|code| &code.insns);
        let sites = insns.filter_map(|it| if let Insn::InvokeDynamic(site) = it { Some(site) } else { None });
        let used: Vec<_> = sites
            .flat_map(|site| &site.arguments)
            .filter_map(
                |it| if let Constant::MethodHandle(it) = it { Some(it.member.name.clone()) } else { None },
            )
            .collect();
        class.methods.retain(|it| {
            !(it.access.contains(AccessFlags::SYNTHETIC) && it.name.starts_with("lambda$"))
                || used.contains(&it.name)
        });
    }
}
