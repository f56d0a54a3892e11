/* The machine-mode program, at the start of RAM on QEMU's virt machine. */
ENTRY(_start)

SECTIONS {
    .text 0x80000000 : { KEEP(*(.text.start)) *(.text .text.*) }
    .rodata : { *(.srodata .srodata.* .rodata .rodata.*) }

    /* QEMU checks every store to a page that holds code, so data starts a page of its own. */
    .data : ALIGN(4096) { *(.sdata .sdata.* .data .data.*) }
    .bss (NOLOAD) : { *(.sbss .sbss.* .bss .bss.*) }
    __stack_top = ALIGN(4096) + 64K;

    /DISCARD/ : { *(.eh_frame .eh_frame_hdr) }
}

ASSERT(__stack_top <= 0x80100000, "the monitor has outgrown its megabyte")
