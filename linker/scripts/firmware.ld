/* Worker and manager firmware. tools/cross defines the upper-case symbols from abi's memory map. */
ENTRY(_start)

SECTIONS {
    .text CODE_START : { KEEP(*(.text.start)) *(.text .text.*) }
    .rodata : ALIGN(8) { *(.srodata .srodata.* .rodata .rodata.*) . = ALIGN(8); }
    __data_in_image = .;

    __stack_top = STACK_TOP;
    .data STACK_TOP : AT(__data_in_image) {
        __data_start = .;
        *(.sdata .sdata.* .data .data.*)
        . = ALIGN(8);
        __data_end = .;
    }
    .bss (NOLOAD) : { *(.sbss .sbss.* .bss .bss.*) . = ALIGN(8); }
    __kernel_end = .;

    /DISCARD/ : { *(.eh_frame .eh_frame_hdr) }
}

ASSERT(__data_in_image + SIZEOF(.data) <= CODE_END, "the firmware has outgrown its part of the image")
ASSERT(__kernel_end <= KERNEL_LIMIT, "static data has outgrown the kernel's part of the scratchpad")
