//! Input, output and a clock for a program that may be built for wasm, where `run-wasm.mjs` provides them.

pub use platform::{input, print, seconds};

/// A panic in wasm would otherwise leave no message.
pub fn print_panics() {
    std::panic::set_hook(Box::new(|info| print(&format!("{info}\n"))));
}

#[cfg(target_family = "wasm")]
mod platform {
    #[link(wasm_import_module = "host")]
    unsafe extern "C" {
        fn read(to: *mut u8, room: usize) -> usize;
        fn write(from: *const u8, len: usize);
        safe fn milliseconds() -> f64;
    }

    struct Input;

    impl std::io::Read for Input {
        fn read(&mut self, to: &mut [u8]) -> std::io::Result<usize> {
            // SAFETY: the host writes at most so many bytes there.
            Ok(unsafe { read(to.as_mut_ptr(), to.len()) })
        }
    }

    pub fn input() -> impl std::io::Read {
        Input
    }

    pub fn print(text: &str) {
        // SAFETY: the host reads so many bytes from there.
        unsafe { write(text.as_ptr(), text.len()) }
    }

    pub fn seconds() -> f64 {
        milliseconds() / 1000.0
    }
}

#[cfg(not(target_family = "wasm"))]
mod platform {
    use std::sync::LazyLock;
    use std::time::Instant;

    pub fn input() -> impl std::io::Read {
        std::io::stdin()
    }

    pub fn print(text: &str) {
        print!("{text}");
    }

    pub fn seconds() -> f64 {
        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        START.elapsed().as_secs_f64()
    }
}
