//! Prints the digest of the search that `SEARCH` names at build time, on the serial port of an ATmega1284P. Its
//! tables are all in its RAM, so it has room for only one.

#![no_std]
#![no_main]
#![feature(asm_experimental_arch)]

use core::fmt::{self, Write};

use targets::searches::{SEARCHES, SHORT, Search};

const SEARCH: Search = {
    let mut index = 0;
    while !SEARCHES[index].name.eq_ignore_ascii_case(env!("SEARCH")) {
        index += 1;
    }
    SEARCHES[index]
};

struct Serial;

impl Write for Serial {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let [status, control, data] = [0xC0, 0xC1, 0xC6].map(core::ptr::with_exposed_provenance_mut::<u8>);
        const ENABLES_SENDING: u8 = 1 << 3;
        const HAS_ROOM: u8 = 1 << 5;
        for byte in text.bytes() {
            // SAFETY: these are the registers of the first serial port, which nothing else uses.
            unsafe {
                control.write_volatile(ENABLES_SENDING);
                while status.read_volatile() & HAS_ROOM == 0 {}
                data.write_volatile(byte);
            }
        }
        Ok(())
    }
}

// The stack grows down towards the tables, and nothing stops it. So the bytes after them are painted, and checked at
// the end. They are many, since a large frame may leave some of its own unwritten.
const GUARD_LEN: usize = 512;
const PAINT: u8 = 0xA5;

unsafe extern "C" {
    /// The linker puts this after all statics.
    #[link_name = "__heap_start"]
    static mut GUARD: [u8; GUARD_LEN];
}

fn guard() -> impl Iterator<Item = *mut u8> {
    (0..GUARD_LEN).map(|index| (&raw mut GUARD).cast::<u8>().wrapping_add(index))
}

fn stop(last_words: impl fmt::Display) -> ! {
    // SAFETY: these bytes are in RAM, and `main` has written them.
    _ = if guard().all(|byte| unsafe { byte.read_volatile() } == PAINT) {
        writeln!(Serial, "{last_words}")
    } else {
        writeln!(Serial, "out of RAM: the stack came within {GUARD_LEN} bytes of the tables")
    };
    // SAFETY: it only sleeps with interrupts off, at which the simulator stops.
    unsafe { core::arch::asm!("cli", "sleep", options(noreturn)) }
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo<'_>) -> ! {
    stop(info)
}

#[unsafe(no_mangle)]
extern "C" fn main() -> ! {
    // SAFETY: there is no heap, so only a stack that is too deep uses these bytes.
    guard().for_each(|byte| unsafe { byte.write_volatile(PAINT) });
    stop(SEARCH.run(&mut [0; SHORT]))
}
