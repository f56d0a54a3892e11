//! Entering and leaving firmware, and passing the turn from one hart to another.
//!
//! One hart is awake at a time, so all share one stack, and `minstret`, which QEMU counts for the whole
//! machine, measures the running core alone.

use crate::Monitor;
use core::arch::{asm, global_asm};
use core::mem::{MaybeUninit, offset_of};
use rookery_abi::board::console::{Fault, FaultKind};
use rookery_abi::board::map;
use rookery_abi::config::MAX_CORES;

/// The CLINT's software-interrupt registers, a word for each hart.
const MSIP: u32 = 0x0200_0000;
const SOFTWARE_INTERRUPT: u32 = 1 << 3;
/// What `minstret` counts of the monitor's own code around firmware, less one for the command itself.
const OVERHEAD_INSTRUCTIONS: u32 = 6;

/// A core's state while it is not running.
#[repr(C, align(256))]
pub struct Frame {
    pub registers: [u32; 32],
    pub pc: u32,
    satp: u32,
    /// `minstret` when firmware last resumed.
    resumed_at: u32,
    /// Set by the hart itself as it first goes to sleep.
    checked_in: u32,
    pub monitor: *mut Monitor,
    /// The destination register of the command that the core is stopped in.
    pub loading: Option<u8>,
}

/// Zero at reset, as all of QEMU's RAM is.
static mut FRAMES: MaybeUninit<[Frame; MAX_CORES as usize]> = MaybeUninit::zeroed();
/// Nonzero from just before one hart wakes another until just before it sleeps.
static mut HANDING_OVER: u32 = 0;

pub fn frame(core: u32) -> *mut Frame {
    (&raw mut FRAMES).cast::<Frame>().wrapping_add(core as usize)
}

impl Frame {
    pub fn prepare(&mut self, satp: u32, monitor: *mut Monitor) {
        (self.pc, self.satp, self.monitor, self.loading) = (map::IMAGE, satp, monitor, None);
    }

    pub fn complete_load(&mut self, result: u32) {
        if let Some(register) = self.loading.take() {
            self.registers[usize::from(register % 32)] = result;
            self.registers[0] = 0;
            self.pc += 4;
        }
    }

    /// Describes the trap that this hart has just taken.
    pub fn fault(&self) -> Fault {
        let (core, cause, address): (u32, u32, u32);
        // SAFETY: reading these registers changes nothing.
        unsafe {
            asm!("csrr {}, mhartid", "csrr {}, mcause", "csrr {}, mtval", out(reg) core, out(reg) cause, out(reg) address);
        }
        let (kind, address) = match cause {
            0 | 1 | 12 => (FaultKind::Fetch, address),
            4 | 5 | 13 => (FaultKind::Load, address),
            6 | 7 | 15 => (FaultKind::Store, address),
            _ => (FaultKind::Instruction, self.pc),
        };
        Fault { core, kind, pc: self.pc, address }
    }
}

/// Lets every other hart get from reset to its first sleep, so that none runs during a core's turn.
pub fn await_others(cores: u32) {
    for core in 1..cores {
        // SAFETY: the word is only ever set. With its own interrupt pending and masked, `wfi` just
        // makes QEMU run the other harts once.
        unsafe {
            while (&raw const (*frame(core)).checked_in).read_volatile() == 0 {
                asm!("sw {1}, 0({0})", "wfi", "sw zero, 0({0})", in(reg) MSIP, in(reg) 1);
            }
        }
    }
}

// Throughout, s0 is this hart's frame, and s1 is where to go once it has the turn.
global_asm!(
    r#"
    .macro each_register operation
    .irp n, 1,2,3,4,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30
        \operation x\n, 4*\n(t6)
    .endr
    .endm

    .macro msip_of register, frame
        la t0, {frames}
        sub \register, \frame, t0
        srli \register, \register, {frame_shift} - 2
        li t0, {msip}
        add \register, \register, t0
    .endm

    .section .text.start, "ax"
    .global _start
_start:
    csrr t1, mhartid
    slli t2, t1, {frame_shift}
    la s0, {frames}
    add s0, s0, t2
    la t0, .Ltrap
    csrw mtvec, t0
    li t0, {software_interrupt}
    csrw mie, t0
    la s1, .Lfirst_turn
    bnez t1, 1f
    la sp, __stack_top
    call {boot}
    j .Lswitch
1:  la t2, {handing_over}
    sw t0, {checked_in}(s0)
    j .Lsleep

    .balign 4
.Ltrap:
    csrrw t6, mscratch, t6
    sw t0, 4*5(t6)
    csrr t0, minstret
    each_register sw
    mv s0, t6
    csrrw t1, mscratch, s0
    sw t1, 4*31(s0)
    csrr t1, mepc
    sw t1, {pc}(s0)
    lw t1, {resumed_at}(s0)
    sub a1, t0, t1
    addi a1, a1, -{overhead}
    mv a0, s0
    la sp, __stack_top
    call {trap}
    beq a0, s0, .Lresume
    la s1, .Lresume

.Lswitch:
    beq a0, s0, 2f
    msip_of t1, a0
    la t2, {handing_over}
    li t0, 1
    sw t0, 0(t2)
    sw t0, 0(t1)
    sw zero, 0(t2)
.Lsleep:
    wfi
    csrr t0, mip
    andi t0, t0, {software_interrupt}
    beqz t0, .Lsleep
    # QEMU may have paused the waker short of its wfi. If so, let it get there.
    lw t0, 0(t2)
    bnez t0, .Lsleep
    msip_of t1, s0
    sw zero, 0(t1)
2:  jr s1

.Lfirst_turn:
    csrw mscratch, s0
    lw t0, {satp}(s0)
    csrw satp, t0
    sfence.vma
    csrw mstatus, zero

.Lresume:
    lw t0, {pc}(s0)
    csrw mepc, t0
    mv t6, s0
    each_register lw
    csrr t0, minstret
    sw t0, {resumed_at}(t6)
    lw t0, 4*5(t6)
    lw t6, 4*31(t6)
    mret
    "#,
    frames = sym FRAMES,
    handing_over = sym HANDING_OVER,
    boot = sym crate::boot,
    trap = sym crate::trap,
    frame_shift = const size_of::<Frame>().ilog2(),
    msip = const MSIP,
    software_interrupt = const SOFTWARE_INTERRUPT,
    overhead = const OVERHEAD_INSTRUCTIONS,
    pc = const offset_of!(Frame, pc),
    satp = const offset_of!(Frame, satp),
    resumed_at = const offset_of!(Frame, resumed_at),
    checked_in = const offset_of!(Frame, checked_in),
);
