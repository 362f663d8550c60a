//! A fan-out's climb, and the quick way to find it.

use fanmatch_net::{FanIn, Identity, Kind, Net, Port};

use crate::Histories;

/// What a climbing fan-out does at a fan-in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Move {
    CopyFanIn,
    CopyFanOut,
    /// The fan-in is its partner, even if their numbers differ.
    Annihilate,
}

/// A move for each fan-in up the path, as far as the partner.
///
/// A byte a move is the quickest form. To keep the copies that the quick pass has found, to list only
/// the copiers, or to make all the crossings ahead saves lookups, but the climb then spills as much.
#[derive(Debug, Default)]
pub(super) struct Plan {
    moves: Vec<Move>,
    made: usize,
}

/// The fan-ins on the path, nearest first, each with the side by which the path enters it.
#[inline(always)]
pub(super) fn fan_ins(net: &Net, path: &[Port]) -> impl Iterator<Item = FanIn<Identity>> {
    let is_fan_in = |&&port: &&Port| net.kind(port) == Kind::FanIn;
    path.iter().rev().filter(is_fan_in).map(|&port| net.fan_in(port))
}

impl Plan {
    pub(super) fn new(moves: Vec<Move>) -> Self {
        Self { moves, made: 0 }
    }

    /// Follows the fan-out `j` up the path, and lets it be copied only by what has copied it
    /// before. Returns whether that leads to a fan-in of its own number.
    #[inline(always)]
    pub(super) fn quick_pass(
        &mut self,
        histories: &Histories,
        net: &Net,
        path: &[Port],
        mut j: Identity,
    ) -> bool {
        for FanIn { mark: i, side, .. } in fan_ins(net, path) {
            if i == j {
                self.moves.push(Move::Annihilate);
                return true;
            } else if let Some(copies) = histories.crossed(j, i) {
                self.moves.push(Move::CopyFanOut);
                j = side.of(copies);
            } else {
                self.moves.push(Move::CopyFanIn);
            }
        }
        self.clear();
        false
    }

    #[inline(always)]
    pub(super) fn next(&self) -> Option<Move> {
        self.moves.get(self.made).copied()
    }

    #[inline(always)]
    pub(super) fn advance(&mut self) {
        self.made += 1;
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.moves.clear();
        self.made = 0;
    }

    pub(super) fn bytes(&self) -> usize {
        self.moves.capacity() * size_of::<Move>()
    }
}
