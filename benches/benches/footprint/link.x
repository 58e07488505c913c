/* The micro:bit, which QEMU has. QEMU also fills the RAM, so no start-up code is needed. */
ENTRY(reset)
SECTIONS {
    .vectors 0 : { LONG(0x20004000) LONG(reset) }
    .text : { *(.text .text.*) }
    .rodata : { *(.rodata .rodata.* .srodata .srodata.*) }
    .input : { *(.input) }
    .panics : { *(.panics) }
    .state : { KEEP(*(.state)) }
    . = 0x20000000;
    .data : { *(.data .data.* .sdata .sdata.*) }
    .bss : { *(.bss .bss.* .sbss .sbss.*) }
    /DISCARD/ : { *(.ARM.exidx .ARM.exidx.* .eh_frame) }
}
