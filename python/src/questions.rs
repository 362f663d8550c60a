//! The questions, as Python calls them.

use std::collections::HashMap;

use fanmatch::ask::{Answer, Form, Input, Query, Question};
use fanmatch::{
    Abridged, Algorithm, BigUint, Counts, Failure, Notation, Options, Strategy, Verdict,
};
use fanmatch_view::{Diagram, MOST_NODES_IN_DIAGRAM, TooLarge};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::data::Data;
use crate::problem::Problem;
use crate::request::{Keywords, Remark, Request, Source, choose};
use crate::script::{self, Statement};
use crate::steps::Steps;
use crate::tree::Tree;

/// The nodes that putting definitions in their places may add to a term.
const MOST_ADDED_NODES: usize = 10_000_000;

/// A normal form, the interactions, the β steps, the counts by rule, and the verdict.
type Outcome = (Tree, u64, u64, Vec<(String, u64)>, &'static str);

impl Request {
    /// An answer that was found. What the check has to say of it is remarked, after `whose`.
    fn answer<'input>(
        &self,
        query: Query,
        input: &'input Input,
        options: &Options,
        whose: &str,
    ) -> Result<Answer<'input>, Problem> {
        let answer = query.answer_only(input, options);
        if let Some(failure) = answer.failure() {
            return Err(self.failed(failure.clone(), input.quoted_in));
        }
        let engine = match options.algorithm {
            Algorithm::Abstract => "the paper's machine".to_owned(),
            other => format!("the {other} engine"),
        };
        let message = match &answer.verdict {
            Verdict::Corrected(fault) => format!(
                "the answer is the checker's, for {engine} failed after {} interactions: {}",
                answer.counts.interactions,
                fault.message_in(self.quoting(input.quoted_in))
            ),
            Verdict::Unconfirmed => {
                format!("the checker used up its budget, and {engine} can be wrong")
            }
            _ => return Ok(answer),
        };
        let kind = answer.verdict.name();
        self.remark(kind, format!("{whose}{kind}: {message}"));
        Ok(answer)
    }

    /// The notation of a term in a message, if its input's is `own`.
    fn quoting(&self, own: Notation) -> Notation {
        self.query.to.unwrap_or(own).with_lambdas()
    }

    pub(crate) fn failed(&self, failure: Failure, notation: Notation) -> Problem {
        Problem::of_run(failure, self.quoting(notation), self.timeout.is_some())
    }

    pub(crate) fn term(
        &self,
        input: &Input,
        options: &Options,
        whose: &str,
    ) -> Result<Outcome, Problem> {
        let answer = self.answer(self.query.with_form(Form::Term), input, options, whose)?;
        let (rules, verdict) = (answer.counts.rules(), answer.verdict.name());
        let Counts { interactions, beta, .. } = answer.counts;
        let tree = Tree::new(
            value(answer)?.into_term(&options.budget)?,
            self.query.notation(input.notation),
        );
        Ok((tree, interactions, beta, rules, verdict))
    }

    pub(crate) fn data(
        &self,
        input: &Input,
        options: &Options,
        whose: &str,
    ) -> Result<Data, Problem> {
        let found = value(self.answer(self.query.with_form(Form::Data), input, options, whose)?)?;
        let data = found.data(&options.budget.less(found.bytes()))?;
        Ok(Data(data, self.query.notation(input.notation)))
    }

    /// Reads the source for a `form`, and does `work` with it.
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        source: Source,
        form: Form,
        work: impl FnOnce(&Self, Input, Options) -> Result<T, Problem> + Send + 'static,
    ) -> PyResult<T> {
        self.run(py, move |request| {
            let (input, options) = request.input(&source, &request.query.with_form(form))?;
            work(request, input, options)
        })
    }
}

fn value(answer: Answer<'_>) -> Result<Abridged, Problem> {
    answer.into_abridged()?.ok_or_else(|| Problem::internal("the answer was not kept"))
}

#[pymethods]
impl Request {
    #[new]
    fn new(keywords: Keywords) -> Result<Self, Problem> {
        keywords.try_into()
    }

    /// What there is to warn of, whether or not the question was answered.
    fn remarks(&self) -> Vec<Remark> {
        self.take_remarks()
    }

    fn parse(&self, py: Python<'_>, source: Source) -> PyResult<Tree> {
        self.ask(py, source, Form::Term, |request, input, options| {
            let most = input.program.term().nodes().len() + MOST_ADDED_NODES;
            let program = fanmatch::unfold_definitions(&input.program, most, &options.budget)?;
            let program = program.ok_or_else(|| {
                let message = format!(
                    "in their places, the definitions would add more than {MOST_ADDED_NODES} \
                     nodes; the other functions take the text itself"
                );
                Problem::new("too-large", message)
            })?;
            Ok(Tree::new(program, request.query.notation(input.notation)))
        })
    }

    fn normalise(&self, py: Python<'_>, source: Source, wants_counts: bool) -> PyResult<Outcome> {
        let mut request = self.clone();
        request.asks_for_engine |= wants_counts;
        request.ask(py, source, Form::Term, |request, input, options| {
            request.term(&input, &options, "")
        })
    }

    fn decode(&self, py: Python<'_>, source: Source) -> PyResult<Data> {
        self.ask(py, source, Form::Data, |request, input, options| {
            request.data(&input, &options, "")
        })
    }

    fn with_names<'py>(&self, py: Python<'py>, source: Source) -> PyResult<Bound<'py, PyString>> {
        let text = self.ask(py, source, Form::Names, |request, input, options| {
            Ok(request
                .answer(request.query.with_form(Form::Names), &input, &options, "")?
                .text()?)
        })?;
        PyString::from_bytes(py, &text)
    }

    /// The nodes and the bits, each in bytes from the lowest.
    fn size(&self, py: Python<'_>, source: Source) -> PyResult<(Vec<u8>, Option<Vec<u8>>)> {
        self.ask(py, source, Form::Size, |request, input, options| {
            let size =
                request.answer(request.query.with_form(Form::Size), &input, &options, "")?.size();
            let size = size.ok_or_else(|| Problem::internal("the answer has no size"))?;
            Ok((size.nodes.to_bytes_le(), size.bits.as_ref().map(BigUint::to_bytes_le)))
        })
    }

    fn equal(&self, py: Python<'_>, left: Source, right: Source) -> PyResult<bool> {
        self.run(py, move |request| {
            let mut scope = request.scope()?;
            let (options, guess) = (request.options(&scope), request.guess);
            let guesses = match (&left, &right) {
                (Source::Text(left), Source::Text(right)) => {
                    let reader = scope.reader().clone().with_budget(options.budget.clone());
                    reader.settle([(left, guess), (right, guess)])
                }
                _ => [guess; 2],
            };
            let mut read = |side| request.read(&mut scope, side, &request.query, &options.budget);
            let (left, right) = (read((&left, guesses[0]))?, read((&right, guesses[1]))?);
            fanmatch::equal([&left.program, &right.program], &options)
                .map_err(|failure| request.failed(failure, left.quoted_in).after("undecided: "))
        })
    }

    fn steps(&self, py: Python<'_>, source: Source, strategy: &str) -> PyResult<Steps> {
        let strategy =
            choose("strategy", strategy, Strategy::ALL.iter().map(|&own| (own.name(), own)))?;
        self.ask(py, source, Form::Term, move |request, input, options| {
            Steps::new(
                request,
                request.query.with_question(Question::Steps(strategy)),
                input,
                options,
            )
        })
    }

    fn type_of<'py>(&self, py: Python<'py>, source: Source) -> PyResult<Bound<'py, PyString>> {
        let text = self.ask(py, source, Form::Term, |request, input, options| {
            Ok(request.query.with_question(Question::Type).answer(&input, &options).text()?)
        })?;
        PyString::from_bytes(py, &text)
    }

    fn free_variables(&self, py: Python<'_>, source: Source) -> PyResult<Vec<String>> {
        self.ask(py, source, Form::Term, |_, input, _| {
            Ok(input.program.term().free_names().into_iter().map(str::to_owned).collect())
        })
    }

    fn diagram(&self, py: Python<'_>, source: Source, reduces: bool) -> PyResult<String> {
        let question = if reduces { Question::NormalForm } else { Question::Itself };
        self.ask(py, source, Form::Term, move |request, input, options| {
            let answer =
                request.answer(request.query.with_question(question), &input, &options, "")?;
            let term = answer
                .unfolded(MOST_NODES_IN_DIAGRAM)?
                .ok_or(TooLarge::Nodes(MOST_NODES_IN_DIAGRAM));
            let diagram = term.and_then(|term| Diagram::new(&term));
            Ok(diagram.map_err(|cap| Problem::new("too-large", cap))?.to_svg())
        })
    }

    fn run_script(
        &self,
        py: Python<'_>,
        text: String,
        files: HashMap<String, String>,
        decodes: bool,
    ) -> PyResult<Vec<Statement>> {
        self.run(py, move |request| script::run(request, &text, &files, decodes))
    }
}
