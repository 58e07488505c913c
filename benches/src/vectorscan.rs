//! Just enough of Vectorscan's C interface.
//!
//! It compiles for the processor that it runs on. But in a build that has SSSE3 and not AVX2 as a target feature, it
//! compiles for that, and a scan of a block takes the library's code for the Core 2.

use std::ffi::{CString, c_char, c_int, c_uint, c_void};
use std::ptr::{null, null_mut};

use crate::Tally;
use crate::workloads::Workload;

type Handler = unsafe extern "C" fn(c_uint, u64, u64, c_uint, *mut c_void) -> c_int;
type Handle = *mut c_void;

const IS_HELD_TO_SSSE3: bool = cfg!(all(target_feature = "ssse3", not(target_feature = "avx2")));
/// An `hs_platform_info` with no tuning and no optional features.
static GENERIC_PLATFORM: [u64; 4] = [0; 4];

/// An `hs_expr_ext`. Its `flags` say which of the other fields count.
#[derive(Default)]
#[repr(C)]
struct Extras {
    flags: u64,
    offsets_and_length: [u64; 3],
    edit_distance: c_uint,
    hamming_distance: c_uint,
}

#[link(name = "hs")]
unsafe extern "C" {
    fn hs_compile_ext_multi(
        patterns: *const *const c_char,
        flags: *const c_uint,
        ids: *const c_uint,
        extras: *const *const Extras,
        count: c_uint,
        mode: c_uint,
        platform: *const c_void,
        database: *mut Handle,
        error: *mut Handle,
    ) -> c_int;
    fn hs_free_compile_error(error: Handle) -> c_int;
    fn hs_free_database(database: Handle) -> c_int;
    fn hs_alloc_scratch(database: Handle, scratch: *mut Handle) -> c_int;
    fn hs_free_scratch(scratch: Handle) -> c_int;
    #[cfg_attr(all(target_feature = "ssse3", not(target_feature = "avx2")), link_name = "core2_hs_scan")]
    fn hs_scan(
        database: Handle,
        data: *const u8,
        len: c_uint,
        flags: c_uint,
        scratch: Handle,
        handler: Handler,
        context: *mut c_void,
    ) -> c_int;
    fn hs_stream_size(database: Handle, size: *mut usize) -> c_int;
    fn hs_open_stream(database: Handle, flags: c_uint, stream: *mut Handle) -> c_int;
    fn hs_scan_stream(
        stream: Handle,
        data: *const u8,
        len: c_uint,
        flags: c_uint,
        scratch: Handle,
        handler: Handler,
        context: *mut Tally,
    ) -> c_int;
    fn hs_close_stream(stream: Handle, scratch: Handle, handler: Handler, context: *mut Tally) -> c_int;
}

/// How a database is used.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// On whole inputs.
    Block,
    /// On whole inputs, with `HS_FLAG_SOM_LEFTMOST`.
    Starts,
    /// On chunks.
    Stream,
    /// On chunks, with `HS_FLAG_SOM_LEFTMOST`.
    StreamStarts,
}

/// A database and its scratch space.
pub struct Vectorscan {
    database: Handle,
    scratch: Handle,
}

/// Without `Starts` the start is 0, so it adds nothing.
unsafe extern "C" fn on_match(id: c_uint, start: u64, end: u64, _: c_uint, tally: *mut c_void) -> c_int {
    // SAFETY: the context is always a `Tally` that the caller has borrowed for the scan.
    unsafe { &mut *tally.cast::<Tally>() }.add(id as usize, end + (start << 20));
    0
}

impl Vectorscan {
    /// `None` if Vectorscan refuses the patterns.
    pub fn new(workload: &Workload, mode: Mode) -> Option<Self> {
        Self::with_extras(workload, mode, None)
    }

    /// For whole inputs, with a Hamming distance, or with `indels` an edit distance.
    pub fn near(workload: &Workload, errors: usize, indels: bool) -> Option<Self> {
        const EDIT_DISTANCE: u64 = 8;
        const HAMMING_DISTANCE: u64 = 16;
        let extras = match indels {
            true => Extras { flags: EDIT_DISTANCE, edit_distance: errors as c_uint, ..Extras::default() },
            false => {
                Extras { flags: HAMMING_DISTANCE, hamming_distance: errors as c_uint, ..Extras::default() }
            }
        };
        Self::with_extras(workload, Mode::Block, Some(&extras))
    }

    fn with_extras(workload: &Workload, mode: Mode, extras: Option<&Extras>) -> Option<Self> {
        const UTF8_AND_UCP: c_uint = 32 | 64;
        const SOM_HORIZON_LARGE: c_uint = 1 << 24;
        const SOM_LEFTMOST: c_uint = 256;
        let patterns: Vec<CString> = workload
            .patterns
            .iter()
            .map(|pattern| CString::new(pattern.as_str()).ok())
            .collect::<Option<_>>()?;
        let extras = vec![extras.map_or(null(), std::ptr::from_ref); patterns.len()];
        let pointers: Vec<*const c_char> = patterns.iter().map(|pattern| pattern.as_ptr()).collect();
        let flags = if workload.ascii { 0 } else { UTF8_AND_UCP }
            | if matches!(mode, Mode::Starts | Mode::StreamStarts) { SOM_LEFTMOST } else { 0 };
        let (flags, ids) = (vec![flags; patterns.len()], (0..patterns.len() as c_uint).collect::<Vec<_>>());
        let (mut database, mut scratch, mut error) = (null_mut(), null_mut(), null_mut());
        let mode = match mode {
            Mode::Block | Mode::Starts => 1,
            Mode::Stream => 2,
            Mode::StreamStarts => 2 | SOM_HORIZON_LARGE,
        };
        // SAFETY: the four arrays have the length that is given, and outlive the call.
        unsafe {
            if hs_compile_ext_multi(
                pointers.as_ptr(),
                flags.as_ptr(),
                ids.as_ptr(),
                extras.as_ptr(),
                ids.len() as c_uint,
                mode,
                if IS_HELD_TO_SSSE3 { GENERIC_PLATFORM.as_ptr().cast() } else { null() },
                &mut database,
                &mut error,
            ) != 0
            {
                hs_free_compile_error(error);
                return None;
            }
            assert_eq!(hs_alloc_scratch(database, &mut scratch), 0);
        }
        Some(Self { database, scratch })
    }

    /// The bytes of state of one stream.
    pub fn stream_size(&self) -> usize {
        let mut size = 0;
        // SAFETY: the handle is live, and the pointer is to a live value.
        assert_eq!(unsafe { hs_stream_size(self.database, &mut size) }, 0);
        size
    }

    /// Scans a whole input.
    pub fn scan(&self, input: &[u8]) -> Tally {
        let mut tally = Tally::default();
        // SAFETY: `on_match` takes its context for a `Tally`.
        unsafe { self.scan_raw(input, on_match, (&raw mut tally).cast()) };
        tally
    }

    /// Scans a whole input, and calls `on_end` with each pattern and end.
    pub fn scan_with<F: FnMut(usize, usize)>(&self, input: &[u8], mut on_end: F) {
        unsafe extern "C" fn call<F: FnMut(usize, usize)>(
            id: c_uint,
            _: u64,
            end: u64,
            _: c_uint,
            on_end: *mut c_void,
        ) -> c_int {
            // SAFETY: the context is the closure that `scan_with` owns for the scan.
            (unsafe { &mut *on_end.cast::<F>() })(id as usize, end as usize);
            0
        }
        // SAFETY: `call` takes its context for an `F`.
        unsafe { self.scan_raw(input, call::<F>, (&raw mut on_end).cast()) };
    }

    /// # Safety
    /// `context` must be what `handler` takes it for.
    unsafe fn scan_raw(&self, input: &[u8], handler: Handler, context: *mut c_void) {
        // SAFETY: the handles are live, and the pointer and length are those of a slice.
        let status = unsafe {
            hs_scan(self.database, input.as_ptr(), input.len() as c_uint, 0, self.scratch, handler, context)
        };
        assert_eq!(status, 0);
    }

    /// Scans `input` as a stream of chunks of `len` bytes.
    pub fn scan_chunks(&self, input: &[u8], len: usize) -> Tally {
        let (mut tally, mut stream) = (Tally::default(), null_mut());
        // SAFETY: as in `scan_raw`, and the stream is used only while it is open.
        unsafe {
            assert_eq!(hs_open_stream(self.database, 0, &mut stream), 0);
            for chunk in input.chunks(len) {
                assert_eq!(
                    hs_scan_stream(
                        stream,
                        chunk.as_ptr(),
                        chunk.len() as c_uint,
                        0,
                        self.scratch,
                        on_match,
                        &mut tally
                    ),
                    0
                );
            }
            assert_eq!(hs_close_stream(stream, self.scratch, on_match, &mut tally), 0);
        }
        tally
    }
}

impl Drop for Vectorscan {
    fn drop(&mut self) {
        // SAFETY: both are live, and are not used again.
        unsafe {
            hs_free_scratch(self.scratch);
            hs_free_database(self.database);
        }
    }
}
