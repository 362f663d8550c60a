//! How engines share time. Each has a clock, and the one that is furthest behind goes next.
//!
//! A step moves its engine's clock by a price. Prices depend on counts alone, never on time, so the
//! same engine wins on every run.

/// In mebibytes.
const UNIT: u64 = 64;
/// A net that gets on with a term holds less than this for each β step. On ordinary programs, where
/// data passes through long chains of fans, a net holds ten times as much or more.
const BYTES_A_BETA: u64 = 160;

/// Every engine must write each node of the answer, so none can gain much on one that takes no more
/// steps than this for each.
const STEPS_A_NODE: u64 = 16;

/// The steps that call by need is charged for, if it has written that many `nodes` meanwhile. Some
/// always count, so that an endless answer leaves the others a little time.
pub(crate) fn beyond_writing(steps: u64, nodes: usize) -> u64 {
    steps.saturating_sub(STEPS_A_NODE * nodes as u64).max(steps.div_ceil(512))
}

/// Whether call by need is working off a long loop, at a pace that would soon end it.
///
/// The bottom of its stack is the outermost work. On a tower that lies still, but for a frame or two
/// each time that the steps double. So this compares the lowest marks of two such spans.
#[derive(Debug, Default)]
pub(crate) struct Headway {
    lowest: [usize; 2],
    span_ends_at: u64,
    is_made: bool,
}

impl Headway {
    /// A smaller fall may be the luck of when the stack was looked at.
    const LEAST_FALL: usize = 256;
    /// It must fall by one part in this many.
    const PARTS: usize = 64;
    /// Meanwhile one step in this many is charged. That is also the most that a net can lose by it.
    const DISCOUNT: u64 = 16;

    /// What is charged of `steps`, which have brought the `work` and the `backlog` to this.
    pub(crate) fn charge(&mut self, steps: u64, work: u64, backlog: usize) -> u64 {
        let [before, now] = [self.lowest[0], self.lowest[1].min(backlog)];
        self.lowest[1] = now;
        if work >= self.span_ends_at {
            self.is_made = before.saturating_sub(now) >= Self::LEAST_FALL.max(now / Self::PARTS);
            (self.lowest, self.span_ends_at) = ([now, usize::MAX], work.saturating_mul(2));
        }
        if self.is_made { steps.div_ceil(Self::DISCOUNT) } else { steps }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Price {
    base: u64,
    /// How many times the base is added for each [`UNIT`] that the engine holds.
    memory: u64,
    /// The same for memory that no β step accounts for.
    idle_memory: u64,
}

impl Price {
    /// Call by need, on a term that has no certificate.
    pub(crate) const FAVOURED_LAZY: Self = Self { base: 1, memory: 0, idle_memory: 0 };
    /// On a tower it grows as the net does, and then neither gains on the other.
    pub(crate) const OTHER_LAZY: Self = Self { base: 2, memory: 5, idle_memory: 0 };
    /// A net with a certificate. Its steps take several times as long, so it has most of the time.
    pub(crate) const FAVOURED_NET: Self = Self { base: 1, memory: 1, idle_memory: 4 };
    /// A net without one gets about a fifth of the time at first.
    pub(crate) const OTHER_NET: Self = Self { base: 20, ..Self::FAVOURED_NET };
    /// An engine that can be wrong, where it is needed only if the sound ones fail.
    pub(crate) const HELD_BACK: Self =
        Self { base: 8 * Self::OTHER_NET.base, memory: 16, ..Self::OTHER_NET };

    /// The time that `steps` count as, for an engine that holds `bytes` after `beta` β steps.
    pub(crate) fn of(self, steps: u64, bytes: usize, beta: u64) -> u64 {
        let (cost, bytes) = (steps.saturating_mul(self.base), bytes as u64);
        let idle = bytes.saturating_sub(beta.saturating_mul(BYTES_A_BETA));
        let weighed = self.memory * (bytes >> 20) + self.idle_memory * (idle >> 20);
        cost.saturating_add(cost.saturating_mul(weighed) / UNIT)
    }
}
