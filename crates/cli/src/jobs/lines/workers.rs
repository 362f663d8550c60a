//! Sharing out work that can only be read in order, and whose pieces may take any time.
//!
//! A worker reads a run of pieces into its hand, and does them itself. For quick pieces the lock and
//! the passing from one processor to another would otherwise cost as much as the work.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A run is as long as should take this time, to judge by the last.
const RUN_TIME: Duration = Duration::from_micros(500);
const LONGEST_RUN: usize = 64;

/// Where the work comes from.
pub(super) trait Supply: Iterator + Send {
    /// The next piece, if that can be had with no wait.
    fn next_at_once(&mut self) -> Option<Self::Item>;

    /// Whether the piece holds so little memory that a run of them need not be counted.
    fn is_small(piece: &Self::Item) -> bool;
}

/// Pieces that have been read and not begun, with their numbers.
type Hand<T> = Mutex<VecDeque<(usize, T)>>;

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Each thread makes a `worker`, and calls that with pieces and their numbers. A piece is begun by the
/// time that all before it are done, so a worker may wait for those.
pub(super) fn for_each<S: Supply<Item: Send>, W: FnMut(usize, S::Item)>(
    supply: &mut S,
    worker: impl Fn() -> W + Sync,
) {
    let hands: Vec<Hand<S::Item>> =
        (0..rayon::current_num_threads()).map(|_| Mutex::default()).collect();
    let supply = Mutex::new((supply, 0..));
    let fill = |own: usize, length: usize| {
        let (supply, numbers) = &mut *lock(&supply);
        // Before it waits for more, it helps whoever is held up.
        let first = match supply.next_at_once() {
            Some(first) => first,
            None => match hands.iter().find_map(|hand| lock(hand).pop_front()) {
                Some(taken) => return Some(taken),
                None => supply.next()?,
            },
        };
        let (mut hand, mut goes_on) = (lock(&hands[own]), S::is_small(&first));
        let first = (numbers.next()?, first);
        while goes_on
            && hand.len() + 1 < length
            && let Some(piece) = supply.next_at_once()
        {
            goes_on = S::is_small(&piece);
            hand.push_back((numbers.next()?, piece));
        }
        Some(first)
    };
    rayon::broadcast(|thread| {
        let (own, mut work, mut length) = (thread.index(), worker(), 1);
        while let Some(first) = fill(own, length) {
            let (start, rest) = (Instant::now(), || lock(&hands[own]).pop_front());
            let run = std::iter::once(first).chain(std::iter::from_fn(rest));
            let done = run.map(|(number, piece)| work(number, piece)).count();
            let fitting = RUN_TIME.div_duration_f64(start.elapsed()) * done as f64;
            length = (fitting as usize).min(2 * length).clamp(1, LONGEST_RUN);
        }
    });
}

#[cfg(test)]
mod tests {
    use std::ops::Range;
    use std::sync::mpsc;

    use super::*;

    impl Supply for Range<usize> {
        fn next_at_once(&mut self) -> Option<usize> {
            self.next()
        }

        fn is_small(_: &usize) -> bool {
            true
        }
    }

    #[test]
    fn what_is_in_a_hand_that_is_held_up_goes_to_another() {
        const PIECES: usize = 5000;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
        let (done, all) = mpsc::channel();
        let all = Mutex::new(all);
        let work = |number: usize, piece: usize| {
            assert_eq!(number, piece);
            if piece != PIECES / 2 {
                return done.send(piece).unwrap();
            }
            let all = lock(&all);
            let wait = |_| all.recv_timeout(Duration::from_secs(60)).unwrap();
            let mut others: Vec<usize> = (1..PIECES).map(wait).collect();
            others.sort_unstable();
            assert!(others.into_iter().eq((0..PIECES).filter(|&other| other != piece)));
        };
        pool.install(|| for_each(&mut (0..PIECES), || work));
    }
}
