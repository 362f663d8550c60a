//! Doing what one statement leaves to do, and telling what came of it.

use std::path::PathBuf;

use fanmatch::ask::{Claim, Document, Item, Read, Tally, Task};
use fanmatch::{Budget, Derivation, Format, Mistake, Options, Origin, ParseError, Place};
use serde_json::{Value, json};

use crate::answer::{self, Answered, Reply};
use crate::context::{Context, Given};
use crate::read::{self, Source};
use crate::report::{Label, Problem, Remark, Status, console, problem, progress, remark};
use crate::request::{Reading, Request};

#[derive(Default)]
pub(crate) struct Runner {
    pub(crate) tally: Tally,
    /// The file of `--each`.
    subject: Option<PathBuf>,
    pub(super) has_imported_subject: bool,
    /// Whether only definitions and imports are wanted. Then nothing is printed but remarks.
    only_defines: bool,
    pub(super) first_problem: Option<Problem>,
}

/// What is told of a statement that is not a term.
struct Outcome {
    kind: &'static str,
    /// The JSON fields of its kind.
    fields: Value,
    problem: Option<Problem>,
}

impl Runner {
    pub(super) fn on(subject: Option<PathBuf>) -> Self {
        Self { subject, ..Self::default() }
    }

    pub(super) fn for_definitions() -> Self {
        Self { only_defines: true, ..Self::default() }
    }

    pub(super) fn open(
        &mut self,
        reading: &Reading,
        importer: &Source,
        origin: &Origin,
        budget: &Budget,
    ) -> Result<Source, String> {
        self.has_imported_subject |= matches!(origin, Origin::Word(word) if word == read::EACH);
        let source = read::import(reading, importer, origin, self.subject.as_deref(), budget)?;
        self.warn_of_encoding(&source);
        Ok(source)
    }

    pub(super) fn warn_of_encoding(&self, source: &Source) {
        console::remark(&remark::render(&source.remarks(Format::Lam, &[])));
    }

    /// What begins a message about `file`, so that it is clear whose run it is of.
    fn whose(&self, file: &str) -> String {
        let subject = self.subject.as_ref().map(|subject| subject.display().to_string());
        subject.filter(|subject| subject != file).map(|subject| subject + ": ").unwrap_or_default()
    }

    fn label(&self, file: Option<&str>, line: Option<usize>, kind: Option<&str>) -> Label {
        let mut label = Label::default();
        let subject =
            self.subject.as_ref().map(|subject| ("each", subject.to_string_lossy().into()));
        let fields = [("file", file.into()), ("line", line.into()), ("statement", kind.into())];
        label
            .fields
            .extend(subject.into_iter().chain(fields).map(|(key, value)| (key.to_owned(), value)));
        label
    }

    fn count(&mut self, status: Status) {
        match status {
            Status::BadInput => self.tally.errors += 1,
            Status::NoAnswer => self.tally.unanswered += 1,
            _ => self.tally.answered += 1,
        }
    }

    /// A problem that no statement is to blame for.
    pub(super) fn refuse_file(&mut self, request: &Request, file: &str, problem: Problem) {
        self.count(problem.status);
        self.tell(request, self.label(Some(file), None, None), json!({}), Some(problem), &[]);
    }

    /// Returns the statement's term and its answer, if it has one.
    pub(super) fn perform(
        &mut self,
        context: &mut Context,
        Item { document: source, is_imported, statement, .. }: Item<Source>,
        options: &Options,
    ) -> Option<(Given, Answered)> {
        answer::diagram::spare(&context.request, &source);
        let (whose, file) = (self.whose(source.name()), source.name.as_deref());
        let Read { place, format, notes, task, .. } = match statement {
            Ok(read) => read,
            Err(error) => {
                let line = if let ParseError::Syntax(error) = &error {
                    Some(error.place.line)
                } else {
                    None
                };
                let problem = source.problem(error);
                let unplaced = if line.is_some() { String::new() } else { source.prefix() };
                self.count(problem.status);
                let (label, problem) =
                    (self.label(file, line, None), problem.after(&(whose + &unplaced)));
                self.tell(&context.request, label, json!({}), Some(problem), &[]);
                return None;
            }
        };
        if matches!(task, Task::Defined) && !is_imported {
            context.guess = read::guess_after(context.guess, format, format.into());
        }
        let placed =
            |remark: Remark| Remark { message: format!("{whose}{}", remark.message), ..remark };
        let mut remarks: Vec<_> = notes.iter().map(|note| placed(source.remark(note))).collect();
        let Outcome { kind, fields, problem } = match task {
            Task::Answer(_) | Task::Judge(_) | Task::Follow(_) | Task::NotFollowed(..)
                if self.only_defines =>
            {
                return None;
            }
            Task::Answer(input) => {
                let mut label = self.label(file, Some(place.line), Some("term"));
                label.prefix = format!("{whose}{}line {}: ", source.prefix(), place.line);
                let title = source.text[place.span].chars().take(300).collect();
                return self.answer(context, Given { input, remarks, title, label }, options);
            }
            Task::Judge(claim) => {
                let (outcome, doubt) = self.judge(context, &claim, &source, &place, options);
                remarks.extend(doubt.map(placed));
                outcome
            }
            Task::Follow(derivation) => self.follow(&derivation, &source, &place, options),
            Task::NotFollowed(name, why) => {
                self.tally.errors += 1;
                let problem = Some(source.place(Problem::bad("syntax", why), &place));
                Outcome {
                    kind: "derivation",
                    fields: json!({"name": name, "holds": null}),
                    problem,
                }
            }
            Task::NotImported(why) => {
                self.tally.errors += 1;
                let problem = Some(source.place(Problem::bad("import", why), &place));
                Outcome { kind: "import", fields: json!({}), problem }
            }
            Task::Imported(numerals) if !numerals.is_empty() => {
                let (place, numerals) = (source.locate(&place), numerals.join("`, `"));
                let message = format!(
                    "{place}: numerals are not imported unless they are listed, so `{numerals}` is as it was"
                );
                remarks.push(placed(Remark::doubt(message)));
                Outcome { kind: "import", fields: json!({}), problem: None }
            }
            _ if is_imported && remarks.is_empty() => return None,
            Task::Imported(_) => Outcome { kind: "import", fields: json!({}), problem: None },
            _ => Outcome { kind: "definition", fields: json!({}), problem: None },
        };
        let label = self.label(file, Some(place.line), Some(kind));
        self.tell(
            &context.request,
            label,
            fields,
            problem.map(|problem| problem.after(&whose)),
            &remarks,
        );
        None
    }

    fn tell(
        &mut self,
        request: &Request,
        label: Label,
        mut fields: Value,
        problem: Option<Problem>,
        remarks: &[Remark],
    ) {
        console::remark(&remark::render(remarks));
        if self.only_defines {
            self.first_problem = self.first_problem.take().or(problem);
            return;
        }
        problem.iter().for_each(|problem| _ = problem.tell());
        if request.output.json {
            fields["error"] = problem::json(problem.as_ref());
            problem::add_loop(&mut fields, problem.as_ref());
            fields["notes"] = remarks.iter().map(Remark::json).collect();
            console::output_line(&label.json(fields));
        }
    }

    fn answer(
        &mut self,
        context: &Context,
        given: Given,
        options: &Options,
    ) -> Option<(Given, Answered)> {
        let answered = answer::answer(context, &given, options).unwrap_or_else(|problem| {
            Reply::refusal(&context.request, problem)
                .into_printed(&context.request, &given.label)
                .print()
                .into()
        });
        self.count(answered.status);
        Some((given, answered))
    }

    /// Also returns a doubt about a check that holds.
    fn judge(
        &mut self,
        context: &mut Context,
        claim: &Claim,
        source: &Source,
        place: &Place,
        options: &Options,
    ) -> (Outcome, Option<Remark>) {
        let Context { request, scope, .. } = context;
        let judgement = progress::of_run(options, || claim.judge(scope, &request.query, options));
        let (holds, explanation) =
            (judgement.holds.as_ref().ok().copied(), judgement.explanation());
        self.tally.count_check(holds);
        let fields =
            json!({"holds": holds, "answers": judgement.answers, "undefined": judgement.undefined});
        let more = explanation.as_deref().unwrap_or_default();
        let problem = match judgement.holds {
            Ok(true) => None,
            Ok(false) => Some(Problem::failed(format!("the check fails: {more}"))),
            Err(failure) => {
                let mut problem = Problem::of_run(request, failure, claim.notation());
                problem.message.extend(explanation.iter().flat_map(|more| ["; ", more]));
                Some(problem.after("the check is undecided: "))
            }
        };
        let doubt = (holds == Some(true) && explanation.is_some()).then(|| {
            Remark::doubt(format!("{}: the check holds, but {more}", source.locate(place)))
        });
        (
            Outcome {
                kind: "check",
                fields,
                problem: problem.map(|problem| source.place(problem, place)),
            },
            doubt,
        )
    }

    fn follow(
        &mut self,
        derivation: &Derivation,
        source: &Source,
        place: &Place,
        options: &Options,
    ) -> Outcome {
        let checked = progress::of_run(options, || fanmatch::check_derivation(derivation, options));
        let (holds, name) = (checked.as_ref().ok().map(Option::is_none), &derivation.name);
        self.tally.count_check(holds);
        let problem = match checked {
            Ok(None) => None,
            Ok(Some(Mistake { message, place, .. })) => {
                Some(source.place(Problem::failed(message), &place))
            }
            Err(failure) => {
                let mut problem = Problem::from(failure);
                if problem.kind == "limit" && options.budget.steps.is_none() {
                    problem.message = "a step was not settled; -l sets another limit".to_owned();
                }
                Some(source.place(problem.after(&format!("`{name}` is undecided: ")), place))
            }
        };
        Outcome { kind: "derivation", fields: json!({"name": name, "holds": holds}), problem }
    }
}
