//! The assembler, against binutils' disassembler.

use rookery_native::asm::{Alu, AluImm, Assembler, Cond, Instruction, Load, Reg, Store};
use std::process::Command;

const OBJDUMP: &str = "riscv64-unknown-elf-objdump";
const START: u32 = 0x1000_0000;

/// The text of each word, as binutils reads it.
fn disassemble(words: &[u32]) -> Vec<String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytemuck::cast_slice(words)).unwrap();
    let options = ["-Dz", "-bbinary", "-mriscv:rv32", "-Mno-aliases", &format!("--adjust-vma={START}")];
    let output =
        Command::new(OBJDUMP).args(options).arg(file.path()).output().expect("./x test installs binutils");
    let listing = String::from_utf8(output.stdout).unwrap();
    let lines = listing.lines().filter_map(|line| line.splitn(3, '\t').nth(2));
    lines.map(|text| text.split(" #").next().unwrap().replace('\t', " ")).collect()
}

#[test]
fn every_instruction_reads_back_as_it_was_meant() {
    use Instruction::{Auipc, Branch, Jal, Jalr, Lui};
    let mut all = Vec::new();
    for round in 0..2048 {
        let [a, b, c] = [1, 7, 13].map(|step| Reg(((round * step + round / 32) % 32) as u8));
        // The extremes and each single bit come first, and then scattered values.
        let bits = match round {
            0 => i32::MAX,
            1..=32 => 1 << (round - 1),
            _ => (round as u32).wrapping_mul(0x9E37_79B1) as i32,
        };
        all.extend(Alu::ALL.iter().map(|&it| Instruction::Alu(it, a, b, c)));
        let immediate = |it: AluImm| if it.is_shift() { bits >> 20 & 31 } else { bits >> 20 };
        all.extend(AluImm::ALL.iter().map(|&it| Instruction::AluImm(it, a, b, immediate(it))));
        all.extend(Load::ALL.iter().map(|&it| Instruction::Load(it, a, b, bits >> 20)));
        all.extend(Store::ALL.iter().map(|&it| Instruction::Store(it, a, b, bits >> 20)));
        all.extend(Cond::ALL.iter().map(|&it| Branch(it, a, b, bits >> 20 << 1)));
        all.extend([
            Jal(a, bits >> 12 << 1),
            Jalr(a, b, bits >> 20),
            Lui(a, bits & -4096),
            Auipc(a, bits & -4096),
        ]);
    }
    let words: Vec<u32> = all.iter().map(|it| it.encode()).collect();
    let texts = disassemble(&words);
    assert_eq!(texts.len(), all.len());
    for (((instruction, word), text), pointer) in
        all.into_iter().zip(words).zip(texts).zip((START..).step_by(4))
    {
        assert_eq!(instruction.text(pointer), text);
        assert_eq!(Instruction::decode(word), Some(instruction));
    }
}

#[test]
fn a_branch_that_cannot_reach_goes_around_a_jump() {
    for (between, expected) in [
        (1022, ["blt a0,a1,0x10000ffc", "addi zero,zero,0"]),
        (1023, ["bge a0,a1,0x10000008", "jal zero,0x10001004"]),
    ] {
        let mut asm = Assembler::default();
        let end = asm.label();
        asm.blt(Reg(10), Reg(11), end);
        (0..between).for_each(|_| asm.li(Reg::ZERO, 0));
        asm.bind(end);
        assert_eq!(disassemble(&asm.assemble(false).words[..2]), expected);
    }
}

#[test]
#[should_panic(expected = "does not fit")]
fn an_immediate_that_does_not_fit_is_refused() {
    Assembler::default().lw(Reg(10), Reg(11), 2048);
}
