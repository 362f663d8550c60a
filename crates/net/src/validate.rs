//! Checking that a net is a net.

use std::collections::HashSet;

use crate::{Address, Kind, Net, Port};

/// A way in which the cells fail to be a net.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Flaw {
    /// A wire leads to a cell that holds no agent.
    #[error("a wire leads to the vacant cell {0:?}")]
    Dangling(Address),
    /// Two wires start at one port.
    #[error("two wires start at {0:?}")]
    Forked(Port),
    /// A wire starts at a variable that ε erases.
    #[error("the erased variable of {0:?} is used")]
    ErasedVariableUsed(Address),
}

impl Net {
    /// Checks all that the root leads to, and returns how many cells that is. It is slow: for tests.
    pub fn validate(&self) -> Result<usize, Flaw> {
        let (mut wires, mut expanded, mut cells) = (HashSet::new(), HashSet::new(), HashSet::new());
        let (mut pending, peak) = (vec![self.root()], self.peak());
        while let Some(port) = pending.pop() {
            let (at, cell) = (port.address(), self.cell(port));
            if port == Port::NONE {
                continue;
            }
            let output = match cell.kind() {
                kind if kind == Kind::Vacant || self.ordinal(at) > peak => {
                    return Err(Flaw::Dangling(at));
                }
                Kind::Lambda if port.is_variable() && cell.erases() => {
                    return Err(Flaw::ErasedVariableUsed(at));
                }
                Kind::Lambda if port.is_variable() => Some(port),
                Kind::FanIn => Some(at.branch(port.side())),
                kind if kind.is_atom() || kind == Kind::Under => None,
                _ => Some(at.port()),
            };
            if let Some(output) = output.filter(|&output| !wires.insert(output)) {
                return Err(Flaw::Forked(output));
            }
            cells.insert(at);
            if !(cell.kind() == Kind::Lambda && port.is_variable()) && expanded.insert(at) {
                pending.extend(&cell.ports()[..cell.kind().inputs()]);
            }
        }
        Ok(cells.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Cell, Width};

    #[test]
    fn each_flaw_is_found() {
        let mut net = Net::new(Width::Narrow);
        let [lambda, body] = [(); 2].map(|()| net.add(Cell::VACANT));
        net.set_root(lambda.port());
        net.put(lambda, Cell::lambda(body.port()));
        assert_eq!(net.validate(), Err(Flaw::Dangling(body)));
        net.put(body, Cell::apply(lambda.variable(), lambda.variable()));
        assert_eq!(net.validate(), Err(Flaw::Forked(lambda.variable())));
        net.put(lambda, Cell::erasing_lambda(lambda.variable()));
        assert_eq!(net.validate(), Err(Flaw::ErasedVariableUsed(lambda)));
    }
}
