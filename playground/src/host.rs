//! What the module exports to `js/src/host.ts`, and the two functions that it imports.

#![allow(unsafe_code)]

use std::cell::{Cell, RefCell};
use std::time::Duration;

use fanmatch::{Progress, Reading};
use serde_json::{Value, json};

use crate::problem::Problem;

const MILLISECONDS_BETWEEN_REPORTS: f64 = 100.0;

thread_local! {
    static REQUEST: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    static NEXT_REPORT: Cell<f64> = const { Cell::new(0.0) };
}

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// The host only copies the bytes, and a read outside the module's memory fails there.
    safe fn receive(text: *const u8, length: usize);
    /// Milliseconds since some moment.
    safe fn now() -> f64;
}

pub(crate) fn clock() -> Duration {
    Duration::try_from_secs_f64(now() / 1000.0).unwrap_or_default()
}

fn send(message: Value) {
    let text = message.to_string();
    receive(text.as_ptr(), text.len());
}

fn report(reading: Reading) {
    if now() >= NEXT_REPORT.get() {
        NEXT_REPORT.set(now() + MILLISECONDS_BETWEEN_REPORTS);
        let (interactions, bytes) =
            (reading.interactions + reading.checker_steps, reading.bytes + reading.checker_bytes);
        send(json!({"progress": {"interactions": interactions, "bytes": bytes}}));
    }
}

/// Where to write a request of `length` bytes.
#[unsafe(no_mangle)]
extern "C" fn make_room(length: usize) -> *mut u8 {
    REQUEST.with_borrow_mut(|request| {
        *request = vec![0; length];
        request.as_mut_ptr()
    })
}

/// Serves the request that was written.
#[unsafe(no_mangle)]
extern "C" fn serve_request() {
    NEXT_REPORT.set(now() + MILLISECONDS_BETWEEN_REPORTS);
    match serde_json::from_slice(&REQUEST.take()) {
        Ok(request) => crate::serve(&request, &Progress::with_listener(report), &mut send),
        Err(error) => {
            // The place would be one in a text that the caller has never seen.
            let place = format!(" at line {} column {}", error.line(), error.column());
            let message = format!("bad options: {}", error.to_string().trim_end_matches(&place));
            send(json!({"error": Problem::usage(message)}));
        }
    }
}
