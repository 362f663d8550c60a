//! The line that shows a long run's progress on a terminal.

use std::io::{IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use fanmatch::{Check, Options};

const QUIET: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(200);

/// The width of the line that is on the screen.
static SHOWN: Mutex<usize> = Mutex::new(0);

/// Does `work`, showing `status` for as long as it takes more than a second.
pub(crate) fn showing<T>(mut status: impl FnMut() -> String + Send, work: impl FnOnce() -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return work();
    }
    thread::scope(|scope| {
        let (_working, ended) = mpsc::channel::<()>();
        // Without a thread there is no line, and the work goes on.
        let _ = thread::Builder::new().spawn_scoped(scope, move || {
            let mut wait = QUIET;
            while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                draw(&status());
                wait = REFRESH;
            }
            clear_line();
        });
        work()
    })
}

/// The status of one run: interactions, their rate since the last look, and memory.
pub(crate) fn of_run(options: &Options) -> impl FnMut() -> String + Send + use<> {
    let (progress, is_prompt) = (options.progress.clone(), options.check == Check::Prompt);
    let mut last = (Instant::now(), 0);
    move || {
        let mut now = progress.read();
        // An engine that is held back has little to show, so the line follows the sound ones.
        now.interactions += if is_prompt { now.checker_steps } else { 0 };
        let (then, before) = std::mem::replace(&mut last, (Instant::now(), now.interactions));
        let mebibytes = (now.bytes + now.checker_bytes) >> 20;
        let pace = match now.interactions.saturating_sub(before) {
            0 if now.checker_steps > 0 => format!("checking: {} steps", now.checker_steps),
            more => format!("{:.1} million/s", more as f64 / then.elapsed().as_secs_f64() / 1e6),
        };
        format!("{} interactions, {pace}, {mebibytes} MiB", now.interactions)
    }
}

pub(crate) fn clear_line() {
    draw("");
}

/// Overwrites with spaces, which needs no escape sequence.
fn draw(line: &str) {
    let mut shown = SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if *shown + line.len() > 0 {
        let end = if line.is_empty() { "\r" } else { "" };
        let _ =
            std::io::stderr().write_all(format!("\r{line:width$}{end}", width = *shown).as_bytes());
        *shown = line.len();
    }
}
