//! The heap and panic handler that Rust needs.

use rookery_monitor::layout::Layout;

#[global_allocator]
static HEAP: embedded_alloc::LlffHeap = embedded_alloc::LlffHeap::empty();

pub fn start_heap(layout: Layout) {
    // SAFETY: the layout keeps this memory for the heap.
    unsafe { HEAP.init(layout.heap() as usize, (layout.pages() - layout.heap()) as usize) }
}

struct OneHartAwake;
critical_section::set_impl!(OneHartAwake);

// SAFETY: only the hart that has the turn runs Rust code, and machine mode takes no interrupts.
unsafe impl critical_section::Impl for OneHartAwake {
    unsafe fn acquire() {}
    unsafe fn release((): ()) {}
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo) -> ! {
    semihosting::eprintln!("the monitor {info}");
    semihosting::process::exit(0)
}
