//! The receiving side of a modem driver. It takes a byte at a time, as an interrupt would, and has no line buffer.
//!
//!     cargo run --example modem [FILE]

mod input;

use remealy::{Captures, Parser};

#[derive(Captures, Debug)]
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

/// What the rest of the firmware wants to know.
#[derive(Debug, Default)]
struct Status {
    signal_dbm: Option<i16>,
    is_registered: bool,
    is_ringing: bool,
    unread: Option<u16>,
    /// The outcome of the last command: done, or failed with a code if the modem gave one.
    outcome: Option<Result<(), Option<u16>>>,
    /// Replies with a number that was out of range.
    garbled: u32,
}

#[derive(Default)]
struct Driver {
    parser: Parser<Reply>,
    status: Status,
}

impl Driver {
    /// Takes one byte from the UART, and says whether the status has news.
    fn on_byte(&mut self, byte: u8) -> bool {
        let (Some(reply), status) = (self.parser.push(byte), &mut self.status) else { return false };
        match reply {
            Ok(Reply::Done) => status.outcome = Some(Ok(())),
            Ok(Reply::Failed) => status.outcome = Some(Err(None)),
            Ok(Reply::Error(code)) => status.outcome = Some(Err(Some(code))),
            Ok(Reply::Ring) => status.is_ringing = true,
            Ok(Reply::NoCarrier) => status.is_ringing = false,
            // 99 stands for a value that is not known.
            Ok(Reply::Signal(strength, _error_rate)) => {
                status.signal_dbm = (strength != 99).then(|| 2 * i16::from(strength) - 113);
            }
            Ok(Reply::Network(_mode, state)) => status.is_registered = matches!(state, 1 | 5),
            Ok(Reply::Message(slot)) => status.unread = Some(slot),
            Err(_) => status.garbled += 1,
        }
        true
    }
}

const SAMPLE: &str = "AT+CSQ\r\r\n+CSQ: 17,99\r\n\r\nOK\r\n\r\n+CREG: 0,5\r\n\r\nRING\r\n\r\n+CSQ: 1717,99\r\n\
                      \r\n+CMTI: \"SM\",3\r\nAT+CMGR=9\r\r\n+CME ERROR: 321\r\n";

fn main() -> std::process::ExitCode {
    input::run(SAMPLE, |input, out| {
        let mut driver = Driver::default();
        writeln!(out, "the parser has {} bytes", size_of_val(&driver.parser))?;
        for byte in std::io::Read::bytes(std::io::BufReader::new(input)) {
            if driver.on_byte(byte?) {
                writeln!(out, "{:?}", driver.status)?;
            }
        }
        Ok(())
    })
}
