//! Parses the lines of a web server's log into a struct, and sums them up.
//!
//!     cargo run --example parse_log [FILE]

mod input;

use std::net::IpAddr;

#[derive(remealy::Captures)]
#[pattern(r#"(?<client>\S+) \S+ \S+ \[(?<time>[^\]]+)\] "(?<method>[A-Z]+) (?<path>[^ "]+)[^"]*" (?<status>[0-9]{3}) (?:(?<size>[0-9]+)|-).*\s*"#)]
struct Request<'a> {
    client: IpAddr,
    time: &'a str,
    method: &'a str,
    path: &'a str,
    status: u16,
    size: Option<u64>,
}

const SAMPLE: &str = r#"192.0.2.17 - - [09/Mar/2024:11:02:11 +0000] "GET /index.html HTTP/1.1" 200 5120
2001:db8::7 - ada [09/Mar/2024:11:02:12 +0000] "POST /login HTTP/1.1" 403 -
192.0.2.999 - - [09/Mar/2024:11:02:13 +0000] "GET / HTTP/1.1" 200 5120
the server is shutting down"#;

fn main() -> std::process::ExitCode {
    input::run(SAMPLE, |input, out| {
        let (mut line, mut number, mut requests, mut bytes) = (Vec::new(), 0, 0, 0_u128);
        while input.read_until(b'\n', &mut line)? > 0 {
            number += 1;
            match Request::parse(&line) {
                Ok(Request { client, time, method, path, status, size }) => {
                    (requests, bytes) = (requests + 1, bytes + u128::from(size.unwrap_or(0)));
                    if status >= 400 {
                        writeln!(
                            out,
                            "line {number}: {client} got {status} for {method} {path:?} at {time:?}"
                        )?;
                    }
                }
                Err(error) => writeln!(out, "line {number}: {error}")?,
            }
            line.clear();
        }
        writeln!(out, "{requests} requests, {bytes} bytes sent")
    })
}
