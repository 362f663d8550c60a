//! What the module exports to `web/worker.js`, and the one function that it imports.

#![allow(unsafe_code)]

use std::cell::RefCell;

use fanmatch::{Progress, Reading};
use serde_json::{Value, json};

thread_local! {
    static REQUEST: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// The host only copies the bytes, and a read outside the module's memory fails there.
    safe fn receive(text: *const u8, length: usize);
}

fn send(message: Value) {
    let text = message.to_string();
    receive(text.as_ptr(), text.len());
}

fn report(reading: Reading) {
    let (steps, bytes) =
        (reading.interactions + reading.checker_steps, reading.bytes + reading.checker_bytes);
    send(json!({"progress": {"steps": steps, "bytes": bytes}}));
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
    match serde_json::from_slice(&REQUEST.take()) {
        Ok(request) => crate::serve(&request, &Progress::with_listener(report), &mut send),
        Err(error) => send(json!({"error": {"message": error.to_string()}, "done": true})),
    }
}
