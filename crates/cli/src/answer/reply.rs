//! One term's result, and the forms in which it is reported.

use std::path::Path;
use std::time::{Duration, Instant};

use fanmatch::ask::{Form, NoAnswer, Size};
use fanmatch::{
    Algorithm, BigUint, Check, Counts, Failure, Fault, Notation, Options, Planning, Stop, Term,
    Verdict,
};
use fanmatch_view::Ending;
use serde_json::{Map, Value, json};

use super::diagram::{self, Drawn};
use super::facts;
use crate::context::Given;
use crate::report::{Label, Problem, Remark, Status, console, problem, remark};
use crate::request::{Job, Request};

pub(crate) struct Reply {
    /// The normal form, written out in full before any of it is printed. JSON may have only its size.
    text: Result<Option<Vec<u8>>, Problem>,
    /// Whether the normal form was found, but cannot be written.
    is_too_large: bool,
    is_packed: bool,
    counts: Counts,
    verdict: Verdict,
    time: Duration,
    notes: Vec<Remark>,
    /// What is said of the answer, as the notes are of the input.
    caution: Option<Remark>,
    size: Option<Size>,
    diagram: Option<Result<Drawn, Problem>>,
    /// The JSON fields of a question that reduces nothing.
    facts: Option<Value>,
    /// The normal form, if it is small enough to keep.
    pub(crate) small: Option<Term>,
}

const SMALL: usize = 100_000;

/// What is printed for one term.
#[derive(Default)]
pub(crate) struct Printed {
    /// For standard error.
    pub(crate) remarks: String,
    pub(crate) output: Vec<u8>,
    pub(crate) status: Option<Status>,
}

impl Printed {
    pub(crate) fn print(self) -> Status {
        console::output(&self.output);
        console::remark(&self.remarks);
        self.status.unwrap_or(Status::Answered)
    }
}

fn problem_of(request: &Request, given: &Given, failure: &Failure, options: &Options) -> Problem {
    let mut problem = Problem::of_run(request, failure.clone(), given.input.quoted_in);
    // A proof keeps no large term, but the whole input loops too.
    if matches!(failure, Failure::Loop(_)) && problem.looping.is_none() && request.output.json {
        let text = given.input.program.print(given.input.quoted_in, &options.budget);
        problem.looping = text.ok().map(|text| String::from_utf8_lossy(&text).into());
    }
    problem
}

/// A string, if a reader that has only doubles would lose digits.
fn exact(number: &BigUint) -> Value {
    let small = u64::try_from(number).ok().filter(|&small| small < 1 << f64::MANTISSA_DIGITS);
    small.map_or_else(|| number.to_string().into(), Value::from)
}

/// The line of `-p`.
pub(super) fn performance(counts: &Counts, time: Duration) -> String {
    format!("{}({}), {} ms\n", counts.interactions, counts.beta, time.as_millis())
}

pub(super) fn rules(counts: &Counts) -> Map<String, Value> {
    counts.rules().into_iter().map(|(key, count)| (key, count.into())).collect()
}

impl Reply {
    pub(crate) fn new(request: &Request, given: &Given, options: &Options) -> Self {
        if let Some(mut fields) = facts::blank(request) {
            let text = facts::find(request, given, options, &mut fields);
            return Self {
                facts: Some(fields),
                notes: given.remarks.clone(),
                ..Self::bare(request, text)
            };
        }
        let (start, query) = (Instant::now(), &request.query);
        // JSON, the diagram and the page show the term as well, and a session keeps it.
        let needs_term = request.output.json
            || request.output.diagram.is_some()
            || request.views.html.is_some()
            || matches!(request.job, Job::Interactive);
        let mut answer = match needs_term {
            true => query.answer(&given.input, options),
            false => query.answer_only(&given.input, options),
        };
        let time = start.elapsed();
        if request.output.json {
            // JSON needs an escaped copy of the text beside it, which can be twice as long.
            answer.share_memory(3);
        }
        let size = (query.form == Form::Size).then(|| answer.size()).flatten();
        let form = if size.is_some() && request.output.json { Form::Term } else { query.form };
        let text = answer.text_as(form);
        let is_too_large = matches!(text, Err(NoAnswer::Run(Failure::TooLarge(_))));
        let text = match text {
            Ok(text) => Ok(Some(text)),
            Err(_) if is_too_large && size.is_some() => Ok(None),
            Err(NoAnswer::Run(failure)) => Err(problem_of(request, given, &failure, options)),
            Err(other) => Err(other.into()),
        };
        let caution = answer.variable_like_data().map(|name| {
            Remark::doubt(format!("`{name}` in the answer is a free variable, and not data"))
        });
        let is_drawn = request.output.diagram.is_some() && text.is_ok();
        Self {
            text,
            diagram: is_drawn.then(|| diagram::draw(&answer)),
            facts: None,
            is_too_large,
            is_packed: query.notation(given.input.notation) == Notation::Blc8 && size.is_none(),
            small: answer.term().filter(|term| term.nodes().len() <= SMALL).cloned(),
            counts: answer.counts,
            verdict: answer.verdict,
            time,
            notes: given.remarks.clone(),
            caution,
            size,
        }
    }

    /// Whether more memory might have made a difference.
    pub(crate) fn lacked_memory(&self) -> bool {
        match (&self.text, &self.verdict) {
            // What does not fit a share may fit the whole, and it takes little time to find out.
            (Ok(None), _) => self.is_too_large,
            (Err(problem), _) => matches!(problem.kind, "memory" | "unconfirmed"),
            (Ok(_), Verdict::Corrected(Fault::Stopped(Stop::Exhausted(lack)))) => lack.is_memory(),
            (Ok(_), verdict) => *verdict == Verdict::Unconfirmed,
        }
    }

    pub(crate) fn refusal(request: &Request, problem: Problem) -> Self {
        Self::bare(request, Err(problem))
    }

    /// What no engine has worked for.
    fn bare(request: &Request, text: Result<Option<Vec<u8>>, Problem>) -> Self {
        let verdict = match request.check() {
            _ if facts::blank(request).is_some() => Verdict::Off,
            _ if request.algorithm().is_sound() => Verdict::Sound,
            Check::Off => Verdict::Off,
            _ => Verdict::Unconfirmed,
        };
        Self {
            text,
            diagram: None,
            facts: facts::blank(request),
            is_too_large: false,
            is_packed: false,
            counts: Counts::default(),
            verdict,
            time: Duration::ZERO,
            notes: Vec::new(),
            caution: None,
            size: None,
            small: None,
        }
    }

    /// The counts in full, for `:stats`.
    pub(crate) fn summary(&self) -> Option<String> {
        let Counts { interactions, beta, .. } = self.counts;
        let rules =
            self.counts.rules().into_iter().map(|(key, count)| format!("{count:>12}  {key}\n"));
        self.facts.is_none().then(|| {
            format!(
                "{interactions} interactions, {beta} beta, {} ms, {}\n{}",
                self.time.as_millis(),
                self.verdict.name(),
                rules.collect::<String>()
            )
        })
    }

    /// The contents of the `-s` file.
    pub(crate) fn rules_json(&self) -> String {
        format!("{:#}\n", Value::Object(rules(&self.counts)))
    }

    pub(crate) fn ending(&self) -> Ending {
        let mut ending = Ending::default();
        let text = self.text.iter().flatten().next().filter(|_| !self.is_packed);
        ending.normal_form = text.map(|bytes| String::from_utf8_lossy(bytes).into_owned());
        if let Verdict::Corrected(fault @ Fault::WrongAnswer(_)) = &self.verdict {
            ending.fault = Some(format!("the machine finished, but {fault}"));
        }
        ending
    }

    pub(crate) fn into_printed(mut self, request: &Request, label: &Label) -> Printed {
        let place = &label.prefix;
        let (interactions, beta) = (self.counts.interactions, self.counts.beta);
        let engine = || match request.algorithm() {
            Algorithm::Abstract => "the paper's machine".to_owned(),
            other => format!("the {other} engine"),
        };
        let ran = interactions > 0 || self.counts.net.is_some();
        let mut remarks = match (&mut self.text, &self.verdict) {
            (Err(problem), _) => {
                if ran && problem.status == Status::NoAnswer && !self.is_too_large {
                    problem.message = format!(
                        "no answer after {interactions} interactions ({beta} beta): {}",
                        problem.message
                    );
                }
                problem.message.insert_str(0, place);
                problem.render()
            }
            (Ok(_), Verdict::Corrected(fault)) => problem::warning(&format!(
                "{place}corrected: the answer is the checker's, for {} failed after {interactions} interactions: {fault}",
                engine()
            )),
            (Ok(_), Verdict::Unconfirmed) => problem::warning(&format!(
                "{place}unconfirmed: the checker used up its budget, and {} can be wrong",
                engine()
            )),
            (Ok(_), _) => String::new(),
        };
        if let Some(caution) = &self.caution {
            let message = format!("{place}{}", caution.message);
            remarks += &remark::render(&[Remark { message, ..caution.clone() }]);
        }
        if request.output.perf && ran {
            remarks += &performance(&self.counts, self.time);
        }
        let mut status = self.text.as_ref().err().map(|problem| problem.status);
        if let Some(drawn) = self.diagram.take() {
            match drawn.and_then(|drawn| diagram::keep(request, label, drawn)) {
                Err(problem) => {
                    status = Some(problem.status);
                    remarks += &problem.after(place).render();
                }
                // Text after the picture would spoil it.
                Ok(())
                    if request.output.diagram.as_deref() == Some(Path::new("-"))
                        && place.is_empty() =>
                {
                    self.text = Ok(None)
                }
                Ok(()) => {}
            }
        }
        let ends_line = request.output.json
            || request.is_batch()
            || matches!(self.text, Ok(Some(_))) && !self.is_packed;
        let mut output = if request.output.json {
            label.json(self.into_json(request)).into_bytes()
        } else {
            self.text.ok().flatten().unwrap_or_default()
        };
        output.extend(ends_line.then_some(b'\n'));
        Printed { remarks, output, status }
    }

    fn into_json(self, request: &Request) -> Value {
        let error = problem::json(self.text.as_ref().err());
        let notes: Value = self.notes.iter().chain(&self.caution).map(Remark::json).collect();
        if let Some(mut fields) = self.facts {
            (fields["error"], fields["notes"]) = (error, notes);
            return fields;
        }
        let mut object = json!({
            "normal_form": null,
            "algo": request.algorithm().name(),
            "interactions": self.counts.interactions,
            "beta": self.counts.beta,
            "rules": rules(&self.counts),
            "check": self.verdict.name(),
            "error": error,
            "notes": notes,
        });
        problem::add_loop(&mut object, self.text.as_ref().err());
        if let Some(Size { nodes, bits, .. }) = self.size {
            object["size"] = json!({"nodes": exact(&nodes), "bits": bits.as_ref().map(exact)});
        }
        if let Some(net) =
            self.counts.net.as_ref().filter(|_| request.algorithm() == Algorithm::Repaired)
        {
            let Planning { exact_passes, steps, .. } = net.planning;
            object["planning"] = json!({"exact_passes": exact_passes, "steps": steps});
        }
        // Moved in, for the macro would copy it.
        object["normal_form"] =
            self.text.ok().flatten().and_then(|bytes| String::from_utf8(bytes).ok()).into();
        object
    }
}
