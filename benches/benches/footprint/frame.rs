// The start of every program. It ends with a function `run`, and a constant `STATE` with the bytes that it keeps.
#![no_std]
#![no_main]
#![allow(unused, static_mut_refs)]

use core::hint::black_box;

use remealy::*;

/// The linker keeps this section only if the program can panic.
#[unsafe(link_section = ".panics")]
static PANICS: u8 = 1;

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    black_box(&PANICS);
    loop {}
}

#[used]
#[unsafe(link_section = ".state")]
static STATE_SIZE: [u8; STATE] = [0; STATE];

#[unsafe(link_section = ".input")]
static INPUT: [u8; include_bytes!("../../input").len()] = *include_bytes!("../../input");

static mut CHECKSUM: u32 = 0;

/// Takes a reply's index, and its numbers.
#[unsafe(no_mangle)]
#[inline(never)]
extern "C" fn report(reply: u32, first: u32, second: u32) {
    // SAFETY: there is one thread, and no interrupt.
    unsafe { CHECKSUM = CHECKSUM.wrapping_mul(31).wrapping_add(1 + reply + 10 * first + 1000 * second) };
}

#[unsafe(no_mangle)]
extern "C" fn reset() -> ! {
    // The last byte is a zero, which only re2c reads.
    run(black_box(&INPUT[..INPUT.len() - 1]));
    // SAFETY: as above. The breakpoint asks the emulator to stop, and the checksum then stands in its log.
    #[cfg(target_arch = "arm")]
    unsafe {
        core::arch::asm!("bkpt 0xAB", in("r0") 0x18, in("r1") 0x20026, in("r2") CHECKSUM);
    }
    loop {}
}
