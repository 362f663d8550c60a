//! John Tromp's programs with inputs of ours, and what they must print.

use std::path::Path;

use anyhow::Context;
use fanmatch::{Budget, Notation, Term};

use super::contender::Workload;

const PRIMES: usize = 4096;

/// The programs on bytes, and the one on bits. `folder` is a checkout of tromp/AIT.
pub(super) fn workloads(folder: &Path) -> anyhow::Result<(Vec<Workload>, Workload)> {
    let source = |file: &str| {
        let path = folder.join(file);
        std::fs::read_to_string(&path)
            .with_context(|| format!("cannot read {}; see --ait", path.display()))
    };
    let bits = |source: &str, notation: Notation| {
        anyhow::Ok(source.parse::<Term>()?.print(notation, &Budget::default())?)
    };
    let on_bytes = |name: &str, file: &str, input: &[u8], output: Vec<u8>| {
        let program = bits(&source(file)?, Notation::Blc8)?;
        anyhow::Ok(Workload::stream(name, [&program, input].concat(), output))
    };
    let random = &mut fastrand::Rng::with_seed(0);
    let text: Vec<u8> = (0..1_000_000).map(|_| random.alphanumeric() as u8).collect();
    let sort = |name: &str, file: &str, length: usize| {
        let mut sorted = text[..length].to_vec();
        sorted.sort_unstable();
        on_bytes(name, file, &text[..length], sorted)
    };
    // Three nested loops of 12 rounds add one each to a cell, which is then printed.
    let rounds = "+".repeat(12);
    let loops = format!("{rounds}[>{rounds}[>{rounds}[>+<-]<-]<-]>>>+.]");
    let on_bytes = vec![
        sort("sort, 2 kB", "lists/sort.lam", 2_000)?,
        sort("sort2, 50 kB", "lists/sort2.lam", 50_000)?,
        on_bytes(
            "reverse, 1 MB",
            "lists/reverse.lam",
            &text,
            text.iter().rev().copied().collect(),
        )?,
        on_bytes("bf, 1,728 rounds", "ait/bf.lam", loops.as_bytes(), vec![193])?,
    ];

    let first = format!(
        r"\input. (^ 2 (+ 10 2)) (\more list. list (\head tail z. z head (more tail))) (\list. F) (({}
) input)",
        source("characteristic_sequences/primes.lam")?,
    );
    let is_prime = |n: usize| n > 1 && (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor));
    let primes = (0..PRIMES).map(|n| b'0' + u8::from(is_prime(n))).collect();
    Ok((on_bytes, Workload::stream("primes, 4,096 bits", bits(&first, Notation::Blc)?, primes)))
}
