//! What `fanmatch.Term` asks of a [`Tree`].

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use fanmatch::ask::has_names;
use fanmatch::{BigUint, Budget, FallibleVec, Format, Notation, PrintError, Printer, Reader};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBytes, PyString};

use crate::data::bytes;
use crate::named::{Assembler, Named};
use crate::problem::Problem;
use crate::request::notation_named;
use crate::tree::Tree;
use crate::worker;

/// Work on fewer nodes than this is over before a thread would be of any use.
const QUICK: usize = 20_000;

/// In a packed term each constructor begins with one of these. A name follows the first two, and
/// ends in a byte that UTF-8 never has. Pickles hold this, so it must not change.
const VARIABLE: u8 = b'v';
const LAMBDA: u8 = b'\\';
const APPLY: u8 = b'@';
const END_OF_NAME: u8 = 0xff;

/// Does `work` on about that many `nodes`, under the default budget.
fn within<T: Send + 'static>(
    py: Python<'_>,
    nodes: usize,
    work: impl FnOnce(&Budget) -> Result<T, Problem> + Send + 'static,
) -> PyResult<T> {
    let budget = Budget::default();
    match nodes {
        ..QUICK => Ok(worker::guarded(|| work(&budget))?),
        _ => worker::run(py, &budget.cancel.clone(), move || work(&budget)),
    }
}

/// Combinators and unary indices can take the square of a term's size.
fn cost_of_text(tree: &Tree, notation: Notation) -> usize {
    tree.nodes.saturating_pow(if matches!(notation, Notation::Ski | Notation::Blc) { 2 } else { 1 })
}

fn checked(name: &str) -> Result<&str, Problem> {
    if name.is_empty() {
        Err(Problem::new("input", "a variable's name is empty"))
    } else {
        Ok(name)
    }
}

#[pymethods]
impl Tree {
    #[staticmethod]
    fn variable(name: &str) -> Result<Self, Problem> {
        Ok(Self::join(Named::Variable(checked(name)?), Vec::new())?)
    }

    #[staticmethod]
    fn abstraction(name: &str, body: Self) -> Result<Self, Problem> {
        Ok(Self::join(Named::Lambda(checked(name)?), vec![body])?)
    }

    #[staticmethod]
    fn application(function: Self, argument: Self) -> Result<Self, Problem> {
        Ok(Self::join(Named::Apply, vec![function, argument])?)
    }

    /// The number is in bytes from the lowest, for Python refuses to write many digits.
    #[staticmethod]
    fn numeral(py: Python<'_>, number: &[u8]) -> PyResult<Self> {
        let (nodes, number) = (64 * number.len(), BigUint::from_bytes_le(number));
        within(py, nodes, move |budget| {
            let reader = Reader::numerals_only().with_budget(budget.clone());
            let program = reader.parse(&number.to_string(), Format::Lam)?;
            // It is read as `(\N. N) M`, which defines a name for the numeral `M`.
            let numeral =
                fanmatch::unfold_definitions(&program, program.term().nodes().len(), budget)?;
            Ok(Self::new(numeral.unwrap_or(program), Notation::Lam))
        })
    }

    #[getter(arity)]
    fn get_arity(&self) -> usize {
        self.arity()
    }

    /// The name, which is empty for an application, and the subterms.
    fn parts(&self, py: Python<'_>) -> PyResult<(String, Vec<Self>)> {
        let tree = self.clone();
        within(py, self.cost_of_split(), move |budget| {
            Ok(match tree.split(budget)? {
                (Named::Variable(name) | Named::Lambda(name), parts) => (name.to_owned(), parts),
                (Named::Apply, parts) => (String::new(), parts),
            })
        })
    }

    fn is_alpha_equal(&self, py: Python<'_>, other: Self) -> PyResult<bool> {
        if self.nodes != other.nodes || self.is(&other) {
            return Ok(self.nodes == other.nodes);
        }
        let tree = self.clone();
        within(py, self.nodes, move |budget| Ok(tree.term(budget)? == other.term(budget)?))
    }

    fn digest(&self, py: Python<'_>) -> PyResult<u64> {
        let (tree, hasher) = (self.clone(), BuildHasherDefault::<DefaultHasher>::new());
        within(py, self.nodes, move |budget| Ok(hasher.hash_one(tree.term(budget)?)))
    }

    fn text<'py>(&self, py: Python<'py>, to: &str) -> PyResult<Bound<'py, PyString>> {
        let (tree, to) = (self.clone(), notation_named(to)?);
        let text = within(py, cost_of_text(self, to), move |budget| {
            Ok(tree.program(budget)?.print(to, budget)?)
        })?;
        PyString::from_bytes(py, &text)
    }

    /// The term in its own notation or in `lam`, and in `lam` if that is needed to write its names.
    fn lenient_text<'py>(
        &self,
        py: Python<'py>,
        has_own_notation: bool,
    ) -> PyResult<Bound<'py, PyString>> {
        let (tree, own) =
            (self.clone(), if has_own_notation { self.notation() } else { Notation::Lam });
        let text = within(py, cost_of_text(self, own), move |budget| {
            let program = tree.program(budget)?;
            match program.print(own, budget) {
                Err(PrintError::FreeVariable(_)) => {}
                text => return Ok(text?),
            }
            let (term, notation) =
                (program.term(), if has_names(own) { own } else { Notation::Lam });
            let mut printer =
                Printer::with_binders(term, program.binder_names(), notation).lenient();
            let mut text = Vec::new();
            for (round, &node) in term.nodes().iter().enumerate() {
                budget.poll(round, || text.len())?;
                printer.push(node, &mut text)?;
            }
            Ok(text)
        })?;
        PyString::from_bytes(py, &text)
    }

    /// The arguments of [`unpack`](Self::unpack).
    fn pack<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyBytes>, &'static str)> {
        let tree = self.clone();
        let packed = within(py, self.nodes, move |budget| {
            let (mut packed, mut round) = (Vec::new(), 0);
            tree.visit(budget, |named| {
                round += 1;
                budget.poll(round, || packed.len())?;
                let (tag, name) = match named {
                    Named::Variable(name) => (VARIABLE, name),
                    Named::Lambda(name) => (LAMBDA, name),
                    Named::Apply => return packed.try_push(APPLY),
                };
                packed.make_room(name.len() + 2)?;
                packed.extend([tag].into_iter().chain(name.bytes()).chain([END_OF_NAME]));
                Ok(())
            })?;
            Ok(packed)
        })?;
        Ok((bytes(py, &packed)?, self.notation().name()))
    }

    #[staticmethod]
    fn unpack(py: Python<'_>, packed: PyBackedBytes, notation: &str) -> PyResult<Self> {
        let notation = notation_named(notation)?;
        within(py, packed.len(), move |budget| {
            let (mut assembler, mut rest) = (Assembler::default(), &packed[..]);
            while !rest.is_empty() {
                let named = take(&mut rest)
                    .ok_or_else(|| Problem::new("input", "the pickled term is damaged"))?;
                assembler.push(named, budget)?;
            }
            Ok(Self::new(assembler.into_program(budget)?, notation))
        })
    }
}

/// Takes the first constructor off a packed term.
fn take<'a>(rest: &mut &'a [u8]) -> Option<Named<'a>> {
    let constructor = match *rest.split_off_first()? {
        VARIABLE => Named::Variable,
        LAMBDA => Named::Lambda,
        tag => return (tag == APPLY).then_some(Named::Apply),
    };
    let name = rest.split_off(..rest.iter().position(|&byte| byte == END_OF_NAME)?)?;
    rest.split_off_first();
    str::from_utf8(name).ok().filter(|name| !name.is_empty()).map(constructor)
}
