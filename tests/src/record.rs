//! Writes down the cases that the kernels are tested on, so that other processors can replay them.
//!
//! A program that only loads tables builds in a fraction of the time that these tests take for another target, and a
//! derive's tables come from the build machine in just this way. `REMEALY_RECORD` names the folder. See `.ci/cross`.

use std::cell::RefCell;
use std::fs::File;
use std::io::Write;
use std::path::PathBuf;

use remealy_format::set::SetTables;

use crate::Found;
use crate::cases::{Case, write_tables};

/// The folder to record in, if there is one.
pub fn folder() -> Option<PathBuf> {
    std::env::var_os("REMEALY_RECORD").map(PathBuf::from)
}

/// Records that `tables` give `expected` on the input that `chunks` make up.
pub(crate) fn record(tables: &SetTables, chunks: &[&[u8]], expected: &[Found]) {
    thread_local! {
        /// This test's file, and the tables that it wrote last.
        static OPEN: RefCell<Option<(File, Vec<u8>)>> = const { RefCell::new(None) };
    }
    let Some(folder) = folder() else { return };
    OPEN.with_borrow_mut(|open| {
        let test = std::thread::current().name().unwrap_or_default().to_owned();
        let path = folder.join(format!("{}-{:?}.cases", std::process::id(), std::thread::current().id()));
        let (file, last) = open.get_or_insert_with(|| (File::create(path).unwrap(), Vec::new()));
        let tables = write_tables(tables);
        let case = Case {
            test,
            new_tables: if tables == *last { Vec::new() } else { tables.clone() },
            chunks: chunks.iter().map(|chunk| chunk.to_vec()).collect(),
            expected: expected.to_vec(),
        };
        file.write_all(&case.write()).unwrap();
        *last = tables;
    });
}
