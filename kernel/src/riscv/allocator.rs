//! The heap behind `alloc`, for firmware's own tables.

#[global_allocator]
pub static HEAP: embedded_alloc::TlsfHeap = embedded_alloc::TlsfHeap::empty();

struct Uninterrupted;
critical_section::set_impl!(Uninterrupted);

// SAFETY: a core has no interrupts and shares no memory, so nothing else can enter.
unsafe impl critical_section::Impl for Uninterrupted {
    unsafe fn acquire() {}
    unsafe fn release((): ()) {}
}
