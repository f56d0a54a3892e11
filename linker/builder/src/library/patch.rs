//! Merges a patch into the JDK's class. What the linker must remember stays on the members, as marks.

use super::marks::Marks;
use crate::names::{CONSTRUCTOR, INITIALIZER, binary_name, signature};
use rookery_compiler::model::{AccessFlags, Class, Constant, Field, FieldOp, Insn, Method, return_type};

/// The flags that a replacement takes from the patch; the others stay the target's.
const IMPLEMENTATION: AccessFlags =
    AccessFlags::SYNCHRONIZED.union(AccessFlags::NATIVE).union(AccessFlags::ABSTRACT);

/// Makes all the code of a class unsupported, until patches replace some.
pub fn refuse(class: &mut Class, what: &str) {
    drop_initializer(class, what);
    for method in class.methods.iter_mut().filter(|method| !method.access.contains(AccessFlags::ABSTRACT)) {
        method.annotations.add_mark("Unsupported", what);
    }
}

/// Reading a static that only the initialiser set is then unsupported, so that no default passes for a value.
fn drop_initializer(class: &mut Class, what: &str) {
    class.methods.retain(|method| *method.name != *INITIALIZER);
    for field in &mut class.fields {
        if &*field.name == "$assertionsDisabled" {
            field.constant = Some(Constant::Int(1));
        } else if field.access.contains(AccessFlags::STATIC | AccessFlags::FINAL) && field.constant.is_none()
        {
            field.annotations.add_mark("Unsupported", &format!("{what} (its field {})", field.name));
        }
    }
}

/// Fails with all the members that the patch expects and the target lacks.
pub fn merge(target: &mut Class, mut patch: Class) -> Result<(), Vec<String>> {
    let mut missing = keep_originals(target, &mut patch);
    let initializes = patch.methods.iter().any(|method| *method.name == *INITIALIZER);
    if initializes || patch.annotations.element("Patch", "dropInitializer") == Some(&Constant::Int(1)) {
        drop_initializer(target, &binary_name(&target.name));
    }
    let added: Vec<_> = patch.interfaces.into_iter().filter(|it| !target.interfaces.contains(it)).collect();
    target.interfaces.extend(added);
    for field in patch.fields {
        missing.extend(merge_field(target, field).err());
    }
    for mut method in patch.methods {
        method.annotations.add_mark("Patch", patch.source_file.as_deref().unwrap_or_default());
        method.annotations.extend(patch.annotations.mark("Hidden").cloned());
        missing.extend(merge_method(target, method).err());
    }
    if missing.is_empty() { Ok(()) } else { Err(missing) }
}

/// Gives each `@Original` of the patch the code of the target's method, which the patch may then replace.
fn keep_originals(target: &Class, patch: &mut Class) -> Vec<String> {
    let mut missing = Vec::new();
    for stub in &mut patch.methods {
        let Some(name) = stub.annotations.text("Original") else { continue };
        let original = target.methods.iter().find(|it| it.name == name && it.descriptor == stub.descriptor);
        match original {
            Some(original) => stub.code = original.code.clone(),
            None => missing.push(signature(&name, &stub.descriptor)),
        }
        stub.access.remove(AccessFlags::NATIVE);
        stub.annotations.add_mark("Added", "");
    }
    missing
}

fn merge_field(target: &mut Class, field: Field) -> Result<(), String> {
    let marks = &field.annotations;
    match target.fields.iter_mut().find(|it| it.name == field.name && it.descriptor == field.descriptor) {
        Some(own) if marks.has("Constant") => {
            own.constant = Some(field.constant.unwrap_or(Constant::Null));
            own.access |= AccessFlags::FINAL;
        }
        Some(_) => {}
        None if marks.has("Optional") => {}
        None if marks.has("Shadow") || marks.has("Constant") => return Err(field.name.to_string()),
        None => target.fields.push(field),
    }
    Ok(())
}

fn merge_method(target: &mut Class, mut method: Method) -> Result<(), String> {
    for insn in method.code.iter().flat_map(|code| &code.insns) {
        if let Insn::Field(FieldOp::PutStatic, written) = insn
            && written.class == target.name
        {
            let fields = target.fields.iter_mut().filter(|field| field.name == written.name);
            fields.for_each(|field| field.annotations.clear());
        }
    }
    let marks = &method.annotations;
    if let Some(field) = marks.text("Getter")
        && !marks.has("Optional")
        && !target
            .fields
            .iter()
            .any(|it| it.name == field && *it.descriptor == *return_type(&method.descriptor))
    {
        return Err(field.to_string());
    }
    let is_placeholder = *method.name == *CONSTRUCTOR
        && &*method.descriptor == "()V"
        && method.access.contains(AccessFlags::PRIVATE)
        && !marks.has("Added")
        && !marks.has("Named");
    let is_new = marks.has("Added")
        || marks.has("Getter")
        || marks.has("Replaces")
        || *method.name == *INITIALIZER
        || method.access.contains(AccessFlags::SYNTHETIC);
    let is_static = |method: &Method| method.access.contains(AccessFlags::STATIC);
    let same = |it: &&mut Method| {
        it.name == method.name && it.descriptor == method.descriptor && is_static(it) == is_static(&method)
    };
    match target.methods.iter_mut().find(same) {
        _ if is_placeholder => {}
        Some(_) if marks.has("Shadow") => {}
        Some(own) => {
            method.access =
                own.access.difference(IMPLEMENTATION) | method.access.intersection(IMPLEMENTATION);
            *own = method;
        }
        None if is_new => target.methods.push(method),
        None if marks.has("Optional") => {}
        None => return Err(signature(&method.name, &method.descriptor)),
    }
    Ok(())
}
