//! The annotations of `rookery.link`, by which overlays instruct the linker.

use crate::names::text_of;
use rookery_compiler::model::{Annotation, Constant, Name};

const PREFIX: &str = "Lrookery/link/";

pub trait Marks {
    fn mark(&self, name: &str) -> Option<&Annotation>;

    fn add_mark(&mut self, name: &str, value: &str);

    fn has(&self, name: &str) -> bool {
        self.mark(name).is_some()
    }

    fn element(&self, name: &str, element: &str) -> Option<&Constant> {
        self.mark(name)?.elements.iter().find(|(key, _)| &**key == element).map(|(_, value)| value)
    }

    /// The annotation's `value`.
    fn text(&self, name: &str) -> Option<Name> {
        self.element(name, "value").and_then(text_of).map(Name::from)
    }
}

impl Marks for Vec<Annotation> {
    fn mark(&self, name: &str) -> Option<&Annotation> {
        self.iter()
            .find(|it| it.descriptor.strip_prefix(PREFIX).and_then(|it| it.strip_suffix(';')) == Some(name))
    }

    fn add_mark(&mut self, name: &str, value: &str) {
        let elements = vec![("value".into(), Constant::string(value))];
        self.push(Annotation { descriptor: format!("{PREFIX}{name};").into(), elements });
    }
}
