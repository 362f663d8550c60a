//! `-i`, `-d`, `--dot`, `--svg` and `--html`. Each watches a machine of its own.

use fanmatch::ask::Input;
use fanmatch::{Algorithm, AnyMachine, Exhausted, Failure, Options, Program, Stop};
use fanmatch_view::{Labels, Picture, Recording, Tracer, configuration};
use serde_json::json;

use crate::report::{Problem, console, files};
use crate::request::{Request, Views};

/// Prints and draws what is asked for. The page is only recorded, for it also tells the verdict.
pub(super) fn show(
    request: &Request,
    input: &Input,
    options: &Options,
) -> Result<Option<Recording>, Problem> {
    let (views, is_json, program) = (&request.views, request.output.json, &input.program);
    if !views.is_wanted() {
        return Ok(None);
    }
    let start = || {
        fanmatch::machine(program, options.algorithm, options.budget.clone()).map_err(|failure| {
            match failure {
                Failure::NotANet => Problem::bad(
                    "usage",
                    format!(
                        "-a {} has no net to show; traces and pictures need one of {}",
                        options.algorithm,
                        nets()
                    ),
                ),
                other => other.into(),
            }
        })
    };
    if views.inet {
        let equations = configuration(&start()?.scene())?;
        console::output_line(&if is_json {
            json!({"configuration": equations}).to_string()
        } else {
            equations.join("\n")
        });
    }
    if views.dot.is_some() || views.svg.is_some() {
        draw(views, program, &mut *start()?)?;
    }
    let recording = views
        .html
        .as_ref()
        .map(|_| {
            Ok::<_, Problem>(
                Recording::in_notation(program, &mut *start()?, input.quoted_in)?.whole()?,
            )
        })
        .transpose()?;
    if views.debug {
        for step in Tracer::new(&mut *start()?) {
            console::output_line(
                &step.map(|step| if is_json { step.to_json() } else { step.to_string() })?,
            );
        }
    }
    Ok(recording)
}

fn nets() -> String {
    let nets = Algorithm::ALL.iter().filter(|algorithm| algorithm.is_net());
    nets.map(|algorithm| algorithm.name()).collect::<Vec<_>>().join(", ")
}

fn draw(views: &Views, program: &Program, machine: &mut dyn AnyMachine) -> Result<(), Problem> {
    let at = views.at.unwrap_or(0);
    let mut labels = Labels::new(program, &machine.scene());
    match (machine.observe(at, &mut labels), machine.statistics().interactions) {
        (Some(Stop::Exhausted(exhausted)), reached)
            if exhausted != Exhausted::Limit || reached < at =>
        {
            return Err(exhausted.into());
        }
        (_, reached) if reached < at => {
            return Err(Problem::bad(
                "usage",
                format!("--at {at} is past the end: the run has {reached} steps"),
            ));
        }
        _ => {}
    }
    let picture = Picture::new(&machine.scene())?.with_labels(&labels);
    views.dot.iter().try_for_each(|path| files::write(path, &picture.to_dot()))?;
    views.svg.iter().try_for_each(|path| files::write(path, &picture.to_svg()))
}
