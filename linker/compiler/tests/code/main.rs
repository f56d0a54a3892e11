//! The shape of the code that comes out. Whether it computes the right thing is tested by running it, in the
//! `rookery` package.

mod world;

use rookery_abi::isa::Opcode;
use rookery_compiler::model::Kind::{Ref, Wide, Word};
use rookery_compiler::model::{AccessFlags, Code, Condition, Constant, Insn, Invoke, Member};
use rookery_compiler::{Body, Compiled, Error, Inlining, Options, compile, disassemble};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use world::Folder;

const OPTIMIZED: Options = Options { optimize: true };

static CLASSES: LazyLock<PathBuf> = LazyLock::new(|| {
    let classes = Path::new(env!("CARGO_TARGET_TMPDIR")).join("shapes");
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/code/Shapes.java");
    let javac =
        std::env::var_os("JAVA_HOME").map_or("javac".into(), |home| Path::new(&home).join("bin/javac"));
    assert!(Command::new(javac).arg("-d").arg(&classes).arg(source).status().unwrap().success());
    classes
});

fn compiled(name: &str) -> Compiled {
    let mut world = Folder::new(CLASSES.clone());
    let class = world.load(&"Shapes".into()).unwrap();
    let method = class.methods.iter().find(|method| &*method.name == name).unwrap();
    let member = Member::new("Shapes", name, &method.descriptor);
    let method = world.method(&member, method.access.contains(AccessFlags::STATIC));
    compile(&mut world, method, OPTIMIZED).unwrap()
}

fn assembled(descriptor: &str, insns: Vec<Insn>) -> Result<Compiled, Error> {
    let mut world = Folder::default();
    let method = world.add(Body {
        class: "Assembled".into(),
        name: "method".into(),
        descriptor: descriptor.into(),
        is_static: true,
        is_synchronized: false,
        freezes: false,
        inlining: Inlining::IfSmall,
        code: Code::new(insns),
    });
    compile(&mut world, method, OPTIMIZED)
}

fn opcodes(lines: &[(u32, String)]) -> Vec<String> {
    lines.iter().map(|line| line.1.split(' ').next().unwrap().into()).collect()
}

fn all_of(name: &str) -> Vec<String> {
    opcodes(&disassemble(&compiled(name).code, 0))
}

/// The opcodes from the target of the last backward branch up to that branch.
fn loop_of(name: &str) -> Vec<String> {
    let lines = disassemble(&compiled(name).code, 0);
    let start = |end: usize| {
        lines[..=end].iter().position(|it| lines[end].1.ends_with(&format!("target={:#x}", it.0)))
    };
    (0..lines.len()).rev().find_map(|end| Some(opcodes(&lines[start(end)?..=end]))).unwrap()
}

/// The references that are live across the first call.
fn live_across_call(compiled: &Compiled) -> Vec<u32> {
    let lines = disassemble(&compiled.code, 0);
    let after = lines[lines.iter().position(|line| line.1.starts_with("Call")).unwrap() + 1].0;
    compiled.maps.iter().rfind(|map| map.offset <= after - 2).unwrap().bits.clone()
}

#[test]
fn a_counted_loop_has_one_instruction_of_overhead() {
    assert_eq!(loop_of("sum"), ["Load32", "Xor", "StepIfLt"]);
}

#[test]
fn fields_are_read_before_a_loop_unless_it_synchronises() {
    assert_eq!(loop_of("fill"), ["Store32", "StepIfLt"]);
    assert_eq!(loop_of("fillWhileSynchronising").iter().filter(|opcode| *opcode == "Get32").count(), 2);
}

#[test]
fn constants_are_loaded_before_a_loop() {
    assert!(all_of("scale").contains(&"Const64".into()));
    assert!(!loop_of("scale").contains(&"Const64".into()));
}

#[test]
fn accessors_leave_one_read_and_no_null_check() {
    assert_eq!(all_of("accessors")[0], "Get32IfNonZero");
    assert_eq!(all_of("accessors").iter().filter(|opcode| opcode.starts_with("Get")).count(), 1);
}

#[test]
fn a_null_receiver_is_blamed_on_the_caller() {
    let accessors = compiled("accessors");
    assert_eq!(accessors.positions[accessors.lines[0].1 as usize].caller, None);
    assert!(accessors.positions.iter().any(|position| position.caller.is_some()));
}

#[test]
fn a_cast_after_instanceof_is_not_checked() {
    assert!(!all_of("cast").contains(&"CheckCast".into()));
}

#[test]
fn an_object_that_goes_nowhere_is_not_made() {
    assert_eq!(all_of("temporary"), ["Return32"]);
}

#[test]
fn a_call_keeps_alive_what_the_code_after_it_and_its_handlers_need() {
    assert_eq!(live_across_call(&compiled("roots")), [0b0110]);
}

#[test]
fn a_fence_keeps_its_object_alive() {
    let call = Insn::Invoke(Invoke::Static, Member::new("java/lang/System", "gc", "()V"));
    let insns = vec![call, Insn::Load(Ref, 1), Insn::KeepAlive, Insn::Return(None)];
    assert_eq!(live_across_call(&assembled("(LA;LA;)V", insns).unwrap()), [0b10]);
}

#[test]
fn a_cycle_with_two_entrances_keeps_the_value_from_each() {
    let set = |value| [Insn::Push(Constant::Int(value)), Insn::Store(Word, 1)];
    let unless_zero = |local, to| [Insn::Load(Word, local), Insn::If(Word, Condition::Ne, to)];
    let finish = [Insn::Load(Word, 1), Insn::Return(Some(Word))];
    let insns =
        [set(11), unless_zero(0, 8), set(22), [Insn::Nop, Insn::Increment(0, 1)], unless_zero(0, 6), finish];
    let lines = disassemble(&assembled("(I)I", insns.concat()).unwrap().code, 0);
    for value in ["value=11", "value=22"] {
        assert!(lines.iter().any(|line| line.1.ends_with(value)), "{value} in {lines:?}");
    }
}

#[test]
fn code_that_could_corrupt_the_vm_is_refused() {
    let zero = || Insn::Push(Constant::Int(0));
    let changes_type = vec![Insn::Load(Ref, 0), Insn::NullCheck, zero(), Insn::Store(Word, 0), Insn::Goto(0)];
    for insns in [
        vec![],
        vec![Insn::Nop],
        vec![Insn::Pop(1), Insn::Return(None)],
        vec![zero(), Insn::Throw],
        vec![zero(), Insn::Return(Some(Word))],
        vec![zero(), Insn::Goto(0)],
        vec![Insn::Load(Wide, 0), Insn::Compute(Opcode::LongNeg), Insn::Return(None)],
        vec![Insn::Load(Ref, 1), Insn::Throw],
        changes_type,
    ] {
        assert!(matches!(assembled("(LA;)V", insns.clone()), Err(Error::Unsafe(_))), "{insns:?}");
    }
}
