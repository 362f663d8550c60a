//! A term, prepared for running.

use fanmatch_syntax::{Budget, Depth, Event, Exhausted, Name, Term};

/// A position in the code: a subterm.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Code(pub(crate) u32);

impl Code {
    /// A λ's body, or an application's function.
    #[inline]
    pub(crate) fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Op {
    /// `leaps` says whether the binding's jump goes further than its parent.
    Lambda {
        leaps: bool,
    },
    Apply {
        argument: Code,
    },
    /// The environment has `here` bindings, and the variable is the last of the first `there`.
    Variable {
        here: Depth,
        there: Depth,
    },
    Free(Name),
}

#[derive(Debug)]
pub(crate) struct Program {
    ops: Vec<Op>,
    /// For an environment of each length, the length of the one it jumps to.
    ///
    /// These are Myers's skew-binary jumps, which find any binding in logarithmic time. A plain list
    /// would make deep terms quadratic.
    pub(crate) jumps: Vec<Depth>,
}

impl Program {
    pub(crate) fn new(term: &Term, budget: &Budget) -> Result<Self, Exhausted> {
        let mut program = Self { ops: Vec::new(), jumps: vec![Depth(0)] };
        let mut applications = Vec::new();
        let mut depth = Depth(0);
        for (round, event) in term.walk().enumerate() {
            budget.poll(round, || program.bytes())?;
            let position = Code(program.ops.len() as u32);
            match event {
                Event::Lambda => {
                    let leaps = program.jump_after(depth) != depth;
                    program.ops.push(Op::Lambda { leaps });
                    depth.0 += 1;
                }
                Event::EndLambda => depth.0 -= 1,
                Event::Apply => {
                    applications.push(position);
                    program.ops.push(Op::Apply { argument: position });
                }
                Event::Argument => {
                    if let Some(Code(application)) = applications.pop() {
                        program.ops[application as usize] = Op::Apply { argument: position };
                    }
                }
                Event::EndApply => {}
                Event::Bound(binder) => {
                    program.ops.push(Op::Variable { here: depth, there: Depth(binder.0 + 1) })
                }
                Event::Free(name) => program.ops.push(Op::Free(name)),
            }
        }
        Ok(program)
    }

    /// Where the binding after `parent` jumps: over its parent's two jumps if they are equally long.
    fn jump_after(&mut self, parent: Depth) -> Depth {
        let once = self.jumps[parent.0 as usize];
        let twice = self.jumps[once.0 as usize];
        let jump = if parent.0 - once.0 == once.0 - twice.0 { twice } else { parent };
        if self.jumps.len() == parent.0 as usize + 1 {
            self.jumps.push(jump);
        }
        jump
    }

    #[inline]
    pub(crate) fn op(&self, code: Code) -> Op {
        self.ops[code.0 as usize]
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(self.ops.as_slice()) + size_of_val(self.jumps.as_slice())
    }
}
