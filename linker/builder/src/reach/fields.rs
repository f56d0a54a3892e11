//! Keeps what reflection on fields needs: their types, the statics, and the values of constants.

use super::Reach;
use crate::Result;
use crate::names::{FIELD, class_of};
use crate::symbols::OrderedSet;
use crate::universe::ClassId;
use rookery_compiler::model::AccessFlags;

impl Reach<'_> {
    /// Whether the program can list fields, or find one by name.
    pub fn reflects_fields(&self) -> bool {
        self.is_called(FIELD, "declaredBy") || self.is_called(FIELD, "find")
    }

    pub(super) fn keep_fields(&mut self, exposed: &[ClassId]) -> Result<()> {
        if !self.reflects_fields() {
            return Ok(());
        }
        let supertypes = exposed.iter().flat_map(|&class| &self.lowerer.universe[class].supertypes);
        for owner in supertypes.copied().collect::<OrderedSet<_>>() {
            let is_exposed = !self.lowerer.universe[owner].is_library() || exposed.contains(&owner);
            if is_exposed {
                for field in self.lowerer.universe[owner].fields.clone() {
                    let descriptor = self.lowerer.universe[field].descriptor.clone();
                    self.keep_class(class_of(&descriptor));
                }
            }
            if self.has_visible_statics(owner) {
                self.initialize(owner);
            }
            if self.is_read("constants")?
                && self.mention(owner).constants.is_none()
                && let Some(insns) = self.lowerer.list_constants(owner)
            {
                self.classes[&owner].constants = Some(self.add_entry("constants", insns));
            }
        }
        Ok(())
    }

    /// HotSpot lets nobody read the other statics of `java.base`.
    fn has_visible_statics(&self, class: ClassId) -> bool {
        let universe = &self.lowerer.universe;
        let mut fields = universe[class].fields.iter().map(|&field| &universe[field]);
        universe[class].module() != Some("java.base")
            || fields
                .any(|it| it.is_stored() && it.access.contains(AccessFlags::PUBLIC | AccessFlags::STATIC))
    }
}
