//! Firmware for a Cortex-M0 with a modem on its UART. The interrupt parses each byte as it comes, with no line buffer,
//! and the main loop sleeps until there is a reply.
//!
//! `cargo run --release` runs it in QEMU, with `modem.txt` as the modem. That needs `qemu-system-arm`, and
//! `rustup target add thumbv6m-none-eabi`.

#![no_std]
#![no_main]

use core::cell::RefCell;

use cortex_m::interrupt::{Mutex, free};
use cortex_m::peripheral::NVIC;
use cortex_m_semihosting::{debug, hprintln};
use heapless::Deque;
use nrf51_pac::{Interrupt, Peripherals, UART0, interrupt};
use remealy::captures::FieldError;
use remealy::{Captures, Parser};

#[derive(Captures)]
#[remealy(ascii, stream)]
enum Reply {
    #[pattern("\r\nOK\r\n")]
    Done,
    #[pattern("\r\nERROR\r\n")]
    Failed,
    #[pattern("RING\r\n")]
    Ring,
    #[pattern("NO CARRIER\r\n")]
    NoCarrier,
    #[pattern(r"\+CSQ: (\d+),(\d+)\r\n")]
    Signal(u8, u8),
    #[pattern(r"\+CREG: (\d+),(\d+)\r\n")]
    Network(u8, u8),
    #[pattern(r"\+CME ERROR: (\d+)\r\n")]
    Error(u16),
    #[pattern(r#"\+CMTI: "SM",(\d+)\r\n"#)]
    Message(u16),
}

/// What the interrupt shares with the main loop.
struct Modem {
    uart: UART0,
    replies: Deque<Result<Reply, FieldError>, 4>,
}

static MODEM: Mutex<RefCell<Option<Modem>>> = Mutex::new(RefCell::new(None));

#[interrupt]
fn UART0() {
    // A new parser is all zeros, so it takes no flash. `#[interrupt]` makes this a safe `&mut`.
    static mut PARSER: Parser<Reply> = Parser::new();

    free(|section| {
        let Some(Modem { uart, replies }) = &mut *MODEM.borrow(section).borrow_mut() else { return };
        if replies.is_full() {
            // The byte waits in the UART until the main loop has made room.
            return NVIC::mask(Interrupt::UART0);
        }
        uart.events_rxdrdy.reset();
        replies.extend(PARSER.push(uart.rxd.read().rxd().bits()));
    });
}

/// Sleeps until there is a reply.
fn next_reply() -> Result<Reply, FieldError> {
    loop {
        let reply = free(|section| {
            let reply = MODEM.borrow(section).borrow_mut().as_mut()?.replies.pop_front();
            // SAFETY: no critical section here relies on this interrupt's mask.
            unsafe { NVIC::unmask(Interrupt::UART0) };
            if reply.is_none() {
                // With interrupts off, a byte that has just come still wakes the processor.
                cortex_m::asm::wfi();
            }
            reply
        });
        if let Some(reply) = reply {
            return reply;
        }
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let uart = Peripherals::take().expect("nothing has taken them").UART0;
    // SAFETY: the board has this pin, and 1 is the value that starts a task.
    unsafe {
        uart.pselrxd.write(|pin| pin.bits(25));
        uart.baudrate.write(|rate| rate.baudrate().baud115200());
        uart.enable.write(|uart| uart.enable().enabled());
        uart.intenset.write(|interrupts| interrupts.rxdrdy().set());
        uart.tasks_startrx.write(|task| task.bits(1));
    }
    free(|section| MODEM.borrow(section).replace(Some(Modem { uart, replies: Deque::new() })));

    loop {
        match next_reply() {
            Ok(Reply::Done) => hprintln!("done"),
            Ok(Reply::Failed) => hprintln!("failed"),
            Ok(Reply::Error(code)) => hprintln!("failed with code {}", code),
            Ok(Reply::Signal(strength, _error_rate)) => {
                hprintln!("signal at {} dBm", 2 * i16::from(strength) - 113)
            }
            Ok(Reply::Network(_mode, state)) => hprintln!("registered: {}", matches!(state, 1 | 5)),
            Ok(Reply::Message(slot)) => hprintln!("a message in slot {}", slot),
            Ok(Reply::Ring) => hprintln!("ringing"),
            Ok(Reply::NoCarrier) => {
                hprintln!("the call has ended");
                debug::exit(debug::EXIT_SUCCESS);
            }
            Err(error) => hprintln!("garbled: {}", error),
        }
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {
        debug::exit(debug::EXIT_FAILURE);
    }
}
