//! Links only if `push` has no way to panic: for a Mealy machine as code and as a table, and for a parser, each on
//! bytes and behind the decoder.

#![no_std]
#![no_main]

use core::hint::black_box;

use remealy::{Captures, Parser, Patterns, Scanner, WithStream};

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    unsafe extern "C" {
        safe fn push_can_panic() -> !;
    }
    push_can_panic()
}

#[derive(Patterns, Clone, Copy)]
#[remealy(ascii)]
#[pattern(r"\r\nOK\r\n|\+CSQ: \d+,\d+\b")]
struct Code;

#[derive(Patterns, Clone, Copy)]
#[pattern(r"\+CSQ: \d+,\w+\b")]
struct CodeInChars;

#[derive(Patterns, Clone, Copy)]
#[remealy(ascii)]
#[pattern("a[ab]{7}")]
struct Table;

#[derive(Patterns, Clone, Copy)]
#[pattern(r"a\w{7}")]
struct TableInChars;

#[derive(Captures)]
#[remealy(ascii, stream)]
#[pattern(r"(\d+),(-?\d+)\b")]
struct Numbers(u8, i32);

#[derive(Captures)]
#[remealy(stream)]
#[pattern(r"\w=(\d+)\r\n")]
struct NumberInChars(u16);

fn scan<P: Patterns>() {
    black_box(&mut Scanner::<P>::new()).push(black_box(0)).for_each(|found| _ = black_box(found));
}

fn parse<T: WithStream, V>(read: fn(T) -> V) {
    black_box(black_box(&mut Parser::<T>::new()).push(black_box(0)).map(|value| value.map(read)));
}

#[unsafe(no_mangle)]
extern "C" fn _start() {
    scan::<Code>();
    scan::<CodeInChars>();
    scan::<Table>();
    scan::<TableInChars>();
    parse(|Numbers(first, second)| (first, second));
    parse(|NumberInChars(number)| number);
}
