//! How engines share time. Each has a clock, and the one that is furthest behind goes next.
//!
//! A step moves its engine's clock by a price. Prices depend on counts alone, never on time, so the
//! same engine wins on every run.

/// What each further unit of price takes: memory held, and memory that no β step accounts for.
const BYTES_A_UNIT: u64 = 64 << 20;
const IDLE_BYTES_A_UNIT: u64 = 16 << 20;
/// A net that gets on with a term holds less than this for each β step. On ordinary programs, where
/// data passes through long chains of fans, a net holds ten times as much or more.
const BYTES_A_BETA: u64 = 160;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Price {
    base: u64,
    rises_with_memory: bool,
    rises_with_idle_memory: bool,
}

impl Price {
    /// Call by need, on a term that has no certificate.
    pub(crate) const FAVOURED_LAZY: Self = Self::flat(1);
    /// Its steps are cheaper than a net's, so this gives it about an eighth of the time at first.
    pub(crate) const OTHER_LAZY: Self = Self::flat(3);
    /// A net with a certificate.
    pub(crate) const FAVOURED_NET: Self = Self { rises_with_memory: true, ..Self::flat(1) };
    /// A net without one gets about a fifth of the time at first.
    pub(crate) const OTHER_NET: Self =
        Self { base: 16, rises_with_memory: true, rises_with_idle_memory: true };
    /// An engine that can be wrong, where it is needed only if the sound ones fail.
    pub(crate) const HELD_BACK: Self = Self { base: 8 * Self::OTHER_NET.base, ..Self::OTHER_NET };

    const fn flat(base: u64) -> Self {
        Self { base, rises_with_memory: false, rises_with_idle_memory: false }
    }

    /// The time that `steps` count as, for an engine that holds `bytes` after `beta` β steps.
    pub(crate) fn of(self, steps: u64, bytes: usize, beta: u64) -> u64 {
        let (cost, bytes) = (steps.saturating_mul(self.base), bytes as u64);
        let idle = bytes.saturating_sub(beta.saturating_mul(BYTES_A_BETA));
        let rise = |applies: bool, bytes: u64, unit: u64| {
            u64::from(applies) * (cost.saturating_mul(bytes >> 20) / (unit >> 20))
        };
        cost.saturating_add(rise(self.rises_with_memory, bytes, BYTES_A_UNIT)).saturating_add(rise(
            self.rises_with_idle_memory,
            idle,
            IDLE_BYTES_A_UNIT,
        ))
    }
}
