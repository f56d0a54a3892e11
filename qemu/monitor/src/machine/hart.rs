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
#[repr(C)]
pub struct Frame {
    pub registers: [u32; 32],
    pub pc: u32,
    core: u32,
    satp: u32,
    /// `minstret` when firmware last resumed.
    resumed_at: u32,
    /// The hart that runs this core, or null if whichever is awake does.
    home: *const Hart,
    pub monitor: *mut Monitor,
    /// The destination register of the command that the core is stopped in.
    pub loading: Option<u8>,
}

#[repr(C)]
struct Hart {
    /// The address of its software-interrupt register. It sets this as it first goes to sleep.
    doorbell: u32,
    loaded_satp: u32,
}

/// Zero at reset, as all of QEMU's RAM is.
static mut FRAMES: MaybeUninit<[Frame; MAX_CORES as usize]> = MaybeUninit::zeroed();
static mut HARTS: MaybeUninit<[Hart; MAX_CORES as usize]> = MaybeUninit::zeroed();
/// The hart that has the turn. Changing this is the last thing that a hart does before it sleeps.
static mut AWAKE: *const Hart = core::ptr::null();
static mut RUNNING: *mut Frame = core::ptr::null_mut();

fn hart(number: u32) -> *const Hart {
    (&raw const HARTS).cast::<Hart>().wrapping_add(number as usize)
}

pub fn frame(core: u32) -> *mut Frame {
    (&raw mut FRAMES).cast::<Frame>().wrapping_add(core as usize)
}

impl Frame {
    pub fn prepare(&mut self, core: u32, home: Option<u32>, satp: u32, monitor: *mut Monitor) {
        (self.core, self.home) = (core, home.map_or(core::ptr::null(), hart));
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
        let (cause, address): (u32, u32);
        // SAFETY: reading these registers changes nothing.
        unsafe {
            asm!("csrr {}, mcause", "csrr {}, mtval", out(reg) cause, out(reg) address);
        }
        let (kind, address) = match cause {
            0 | 1 | 12 => (FaultKind::Fetch, address),
            4 | 5 | 13 => (FaultKind::Load, address),
            6 | 7 | 15 => (FaultKind::Store, address),
            _ => (FaultKind::Instruction, self.pc),
        };
        Fault { core: self.core, kind, pc: self.pc, address }
    }
}

/// Lets every other hart get from reset to its first sleep, so that none runs during a core's turn.
pub fn await_others(cores: u32) {
    for core in 1..cores {
        // SAFETY: the word is only ever set. With its own interrupt pending and masked, `wfi` just
        // makes QEMU run the other harts once.
        unsafe {
            while (&raw const (*hart(core)).doorbell).read_volatile() == 0 {
                asm!("sw {1}, 0({0})", "wfi", "sw zero, 0({0})", in(reg) MSIP, in(reg) 1);
            }
        }
    }
}

// QEMU leaves translated code at every access to a control register, which costs as much as a hundred
// instructions. So a trap finds its frame through `tp`, which the contract gives up, not `mscratch`.
//
// Between turns s0 is this hart's record, and a0 the frame of the core that goes on.
global_asm!(
    r#"
    .macro each_register operation
    .irp n, 1,2,3,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31
        \operation x\n, 4*\n(tp)
    .endr
    .endm

    .macro load register, variable
        lui \register, %hi(\variable)
        lw \register, %lo(\variable)(\register)
    .endm

    .macro store register, variable
        lui t0, %hi(\variable)
        sw \register, %lo(\variable)(t0)
    .endm

    .section .text.start, "ax"
    .global _start
_start:
    csrr t1, mhartid
    slli t2, t1, {hart_shift}
    la s0, {harts}
    add s0, s0, t2
    la t0, .Ltrap
    csrw mtvec, t0
    li t0, {software_interrupt}
    csrw mie, t0
    csrw mstatus, zero
    slli t2, t1, 2
    li s1, {msip}
    add s1, s1, t2
    sw s1, {doorbell}(s0)
    bnez t1, .Lsleep
    store s0, {awake}
    la sp, __stack_top
    call {boot}
    j .Lnext_turn

    .balign 4
.Ltrap:
    load tp, {running}
    sw t0, 4*5(tp)
    csrr t0, minstret
    each_register sw
    csrr t1, mepc
    sw t1, {pc}(tp)
    lw t1, {resumed_at}(tp)
    sub a1, t0, t1
    addi a1, a1, -{overhead}
    mv a0, tp
    la sp, __stack_top
    call {trap}
    beq a0, tp, .Lresume
    load s0, {awake}

.Lnext_turn:
    store a0, {running}
    lw t1, {home}(a0)
    beqz t1, .Lenter
    beq t1, s0, .Lenter
    lw t2, {doorbell}(t1)
    li t3, 1
    sw t3, 0(t2)
    store t1, {awake}
.Lsleep:
    wfi
    # QEMU may have paused the waker short of its wfi. If so, let it get there.
    load t0, {awake}
    bne t0, s0, .Lsleep
    lw t0, {doorbell}(s0)
    sw zero, 0(t0)
    load a0, {running}

.Lenter:
    mv tp, a0
    lw t0, {satp}(tp)
    lw t1, {loaded_satp}(s0)
    beq t0, t1, .Lresume
    sw t0, {loaded_satp}(s0)
    csrw satp, t0

.Lresume:
    lw t0, {pc}(tp)
    csrw mepc, t0
    each_register lw
    csrr t0, minstret
    sw t0, {resumed_at}(tp)
    lw t0, 4*5(tp)
    mret
    "#,
    harts = sym HARTS,
    awake = sym AWAKE,
    running = sym RUNNING,
    boot = sym crate::boot,
    trap = sym crate::trap,
    hart_shift = const size_of::<Hart>().ilog2(),
    msip = const MSIP,
    software_interrupt = const SOFTWARE_INTERRUPT,
    overhead = const OVERHEAD_INSTRUCTIONS,
    doorbell = const offset_of!(Hart, doorbell),
    loaded_satp = const offset_of!(Hart, loaded_satp),
    pc = const offset_of!(Frame, pc),
    satp = const offset_of!(Frame, satp),
    home = const offset_of!(Frame, home),
    resumed_at = const offset_of!(Frame, resumed_at),
);
