use super::{Constant, Name};
use std::sync::Arc;

/// A class as reflection sees it.
#[derive(Clone, Debug, Default)]
pub struct Declarations {
    pub class: Declaration,
    pub fields: Vec<Declaration>,
    pub methods: Vec<Declaration>,
    pub components: Vec<Declaration>,
    /// The name and descriptor of the method around a local class.
    pub enclosing_method: Option<(Name, Name)>,
    pub nest_members: Vec<Name>,
}

/// Of a class, field, method or record component.
#[derive(Clone, Debug, Default)]
pub struct Declaration {
    pub access: u16,
    pub name: Name,
    pub descriptor: Name,
    pub signature: Option<Name>,
    pub exceptions: Vec<Name>,
    /// The name and flags of each, if the class file has them.
    pub parameters: Option<Vec<(Option<Name>, u16)>>,
    /// Unparsed: its own, those of its types, those of its parameters, and its default value.
    pub annotations: [Option<Arc<[u8]>>; 4],
    /// By index, the constants that those name, and perhaps a few more.
    pub constants: Vec<(u16, Constant)>,
}
