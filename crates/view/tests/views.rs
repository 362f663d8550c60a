//! Traces, pictures and the page. Tests that need another program are ignored unless asked for.

use std::collections::HashMap;
use std::io::Write;
use std::process::{Command, Stdio};

use fanmatch_corpus::{self as corpus, Generator};
use fanmatch_engine::{AnyMachine, Machine};
use fanmatch_rules::{Abstract, Levels, Optimal, Repaired, Standard, Stratified};
use fanmatch_syntax::{Budget, Term};
use fanmatch_view::{
    Diagram, Ending, MOST_AGENTS_DRAWN, MOST_NODES_IN_DIAGRAM, MOST_STEPS_IN_PAGE, Picture,
    Recording, TooLarge, Tracer, configuration,
};
use serde_json::Value;

const HOSTILE: &str = r#"</script><b>"&\"#;

fn machines(term: &Term, budget: &Budget) -> [Box<dyn AnyMachine>; 6] {
    [
        Box::new(Machine::new(term, Abstract::default(), budget.clone()).unwrap()),
        Box::new(Machine::new(term, Stratified::default(), budget.clone()).unwrap()),
        Box::new(Machine::new(term, Levels, budget.clone()).unwrap()),
        Box::new(Machine::new(term, Optimal, budget.clone()).unwrap()),
        Box::new(Machine::new(term, Standard, budget.clone()).unwrap()),
        Box::new(Machine::new(term, Repaired::default(), budget.clone()).unwrap()),
    ]
}

fn paper(input: &str) -> Machine<Abstract> {
    let program =
        fanmatch_syntax::Reader::new().parse(input, fanmatch_syntax::Format::Mlc).unwrap();
    Machine::new(program.term(), Abstract::default(), Budget::default()).unwrap()
}

fn counter() -> &'static str {
    corpus::benchmarks().iter().find(|row| row.name == "counter").unwrap().term
}

fn trace(machine: &mut dyn AnyMachine) -> String {
    let net = configuration(&machine.scene()).unwrap().join("\n");
    net + "\n"
        + &Tracer::new(machine).map(|step| format!("{}\n", step.unwrap())).collect::<String>()
}

fn page(input: &str) -> String {
    Recording::new(&mut paper(input)).unwrap().to_html(input, &Ending::default())
}

fn data(page: &str) -> Value {
    let json = page.split_once(r#"type="application/json">"#).unwrap().1;
    serde_json::from_str(json.split_once("</script>").unwrap().0).unwrap()
}

#[test]
fn the_trace_of_the_counter_row() {
    insta::assert_snapshot!(trace(&mut paper(counter())));
}

#[test]
fn the_trace_of_each_system() {
    let machines = machines(&"(x: x x) (y, z: f y)".parse().unwrap(), &Budget::default());
    insta::assert_snapshot!(machines.map(|mut machine| trace(&mut *machine)).join("\n"));
}

#[test]
fn a_step_as_json() {
    let step = Tracer::new(&mut paper(counter()))
        .map(Result::unwrap)
        .find(|step| step.phi.is_some())
        .unwrap();
    let expected = r#"{"step":13,"rule":"commute","equation":"!δ3(w3, !δ2(w2, !δ1(w1, !r{[ ]}(!p)))) = δ2(w4, w5)","phi":[[3,2,4],[2,3,2]]}"#;
    assert_eq!(step.to_json(), expected);
}

#[test]
fn identities_are_shown_by_their_histories() {
    let [.., mut machine] = machines(&counter().parse().unwrap(), &Budget::default());
    let steps: Vec<_> = Tracer::new(&mut *machine).take(23).map(Result::unwrap).collect();
    assert!(steps[12].to_string().ends_with("= δ2(w4, w5)  2 copies 3 to 3▷ˡ2 and 3▷ʳ2"));
    assert!(
        steps[21].to_json().ends_with(r#"{"copied":"3","copier":"1","copies":["3▷ˡ1","3▷ʳ1"]}}"#)
    );
    assert!(Picture::new(&machine.scene()).unwrap().to_svg().contains(">3▷ˡ1▷ʳ(2▷ˡ1)</text>"));
    let page = Recording::new(&mut *machine).unwrap().to_html("", &Ending::default());
    assert_eq!(data(&page)["frames"][2]["crossing"]["copies"][0], "2▷ˡ1");
}

#[test]
fn caps_are_errors() {
    let wide = format!("x: {}", "x ".repeat(MOST_AGENTS_DRAWN));
    assert_eq!(
        Picture::new(&paper(&wide).scene()).unwrap_err(),
        TooLarge::Agents(MOST_AGENTS_DRAWN)
    );
    assert_eq!(
        Recording::new(&mut paper("(x: x x) (x: x x)")).unwrap_err(),
        TooLarge::Steps(MOST_STEPS_IN_PAGE)
    );
}

#[test]
fn names_stay_text() {
    let picture = Picture::new(&paper(HOSTILE).scene()).unwrap();
    assert!(picture.to_svg().contains(r#">&lt;/script&gt;&lt;b&gt;"&amp;\</text>"#));
    assert!(picture.to_dot().contains(r#"label="a{</script><b>\"&amp;\\}""#));
    assert_eq!(page(HOSTILE).matches("</script>").count(), 2);
    assert_eq!(data(&page(HOSTILE))["title"], HOSTILE);
}

/// For each step, each agent's centre by its lasting number.
fn centres(page: &str) -> Vec<HashMap<i64, [i64; 2]>> {
    let agents =
        |frame: &Value| serde_json::from_value::<Vec<[i64; 4]>>(frame["agents"].clone()).unwrap();
    let by_number =
        |frame| agents(frame).into_iter().map(|[number, _, x, y]| (number, [x, y])).collect();
    data(page)["frames"].as_array().unwrap().iter().map(by_number).collect()
}

#[test]
#[ignore = "long"]
fn agents_never_overlap_whatever_the_run() {
    let random = (0..40).map(|seed| Generator::new(seed).with_free_names(&["a"]).term(12));
    let failures =
        corpus::counterexamples().into_iter().step_by(4).map(|row| row.term.parse().unwrap());
    for term in random.chain(failures) {
        for mut machine in machines(&term, &Budget::default().with_steps(60)) {
            for frame in
                centres(&Recording::new(&mut *machine).unwrap().to_html("", &Ending::default()))
            {
                let near = |[x, y]: [i64; 2]| {
                    frame
                        .values()
                        .filter(|other| other[1] == y && (other[0] - x).abs() < 44)
                        .count()
                };
                assert!(frame.values().all(|&centre| near(centre) == 1), "{term}");
            }
        }
    }
}

#[test]
fn most_agents_keep_their_places() {
    for input in ["2 2", counter()] {
        let frames = centres(&page(input));
        let survivors = frames.windows(2).flat_map(|pair| {
            pair[0].iter().filter_map(|(number, old)| Some(pair[1].get(number)? == old))
        });
        let (still, moved): (Vec<bool>, Vec<bool>) = survivors.partition(|&still| still);
        assert!(still.len() > moved.len(), "{} stayed and {} moved", still.len(), moved.len());
    }
}

#[test]
fn a_stuck_run_has_the_history_of_its_fan() {
    let run = data(&page(counter()));
    assert!(run["failure"].as_str().unwrap().contains("mismatched"));
    let states: Vec<_> = run["history"]
        .as_array()
        .unwrap()
        .iter()
        .map(|event| event["state"].as_u64().unwrap())
        .collect();
    assert_eq!(states, [0, 5, 8, 29, 30, 31, 32, 33, 34]);
}

/// The page of the first `steps` steps.
fn explained(input: &str, steps: u64, fault: Option<&str>) -> Value {
    let mut machine = paper(input);
    machine.set_budget(Budget::default().with_steps(steps));
    let (program, mut ending) = (input.parse().unwrap(), Ending::default());
    ending.fault = fault.map(str::to_owned);
    data(&Recording::of(&program, &mut machine).unwrap().to_html("", &ending))
}

#[test]
fn every_failure_has_its_cause() {
    for row in corpus::counterexamples().into_iter().filter(|row| row.kind != "static-labels") {
        let cause = &explained(row.term, 50, Some("it failed"))["cause"];
        let state = cause["state"].as_u64().expect(row.term) as usize;
        let step = Tracer::new(&mut paper(row.term)).nth(state).unwrap().unwrap();
        let expected = match cause["text"].as_str().unwrap() {
            text if text.contains("are partners") => "commute",
            text if text.contains("are strangers") => "annihilate",
            _ => "duplicate context",
        };
        assert_eq!(step.rule.unwrap().to_string(), expected, "{}", row.term);
        assert_eq!(expected == "duplicate context", row.kind == "capture", "{}", row.term);
    }
    assert!(
        explained(counter(), 50, None)["cause"]["text"].as_str().unwrap().contains("are partners")
    );
    assert_eq!(explained("2 2", 50, None)["cause"], Value::Null);
}

#[test]
fn each_step_stands_for_a_term_with_the_same_normal_form() {
    let normal_form = |term: &Term| {
        let mut machine =
            Machine::new(term, Repaired::default(), Budget::default().with_steps(20_000)).unwrap();
        machine.run();
        machine.into_normal_form().ok()
    };
    let random = (0..60).map(|seed| Generator::new(seed).with_free_names(&["a"]).term(14));
    let mut compared = 0;
    for term in random.chain([counter(), "2 2 a", "3 2 2 I a"].map(|text| text.parse().unwrap())) {
        let Some(right) = normal_form(&term) else { continue };
        let [_, _, levels, _, _, repaired] = machines(&term, &Budget::default().with_steps(150));
        for mut machine in [levels, repaired] {
            let run = data(&Recording::new(&mut *machine).unwrap().to_html("", &Ending::default()));
            let frames = run["frames"].as_array().unwrap();
            assert!(
                term.nodes().len() > 20 || frames.iter().all(|frame| frame["term"].is_string()),
                "{term}"
            );
            for text in frames.iter().filter_map(|frame| frame["term"].as_str()) {
                assert_eq!(
                    normal_form(&Term::parse_plain(text).unwrap()).as_ref(),
                    Some(&right),
                    "{term}: {text}"
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 1000, "{compared}");
}

#[test]
fn names_stay_on_lambdas_as_they_are_copied() {
    let run = explained("twice = fun, x: fun (fun x); twice twice", 50, None);
    let titles = |frame: usize| {
        let agents = run["frames"][frame]["agents"].as_array().unwrap().iter();
        let glyphs = agents
            .map(|agent| run["glyphs"][agent[1].as_u64().unwrap() as usize].as_str().unwrap());
        glyphs.filter(|glyph| glyph.contains("<title>twice = λ fun</title>")).count()
    };
    assert_eq!([0, 1, 2].map(titles), [1, 1, 2]);
}

#[test]
fn a_run_too_long_for_a_page_can_be_shown_in_part() {
    let input = "(x: x x) (x: x x)";
    let run = explained(input, u64::MAX, None);
    assert!(run["cut"].as_str().unwrap().contains("too long") && run["failure"].is_null());
    assert!(Recording::of(&input.parse().unwrap(), &mut paper(input)).unwrap().whole().is_err());
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_accepts_the_dot() {
    let mut machines = Vec::from(machines(&counter().parse().unwrap(), &Budget::default()));
    machines.iter_mut().for_each(|machine| assert!(machine.run_for(20).is_none()));
    machines.push(Box::new(paper(HOSTILE)));
    let render = |machine: &dyn AnyMachine| {
        let mut dot = Command::new("dot")
            .arg("-Tsvg")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        dot.stdin
            .take()
            .unwrap()
            .write_all(Picture::new(&machine.scene()).unwrap().to_dot().as_bytes())
            .unwrap();
        let output = dot.wait_with_output().unwrap();
        assert_eq!(
            (output.status.code(), String::from_utf8_lossy(&output.stderr)),
            (Some(0), "".into())
        );
        String::from_utf8(output.stdout).unwrap()
    };
    let drawings: Vec<String> = machines.iter().map(|machine| render(&**machine)).collect();
    assert!(drawings[6].contains(r"a{&lt;/script&gt;&lt;b&gt;&quot;&amp;\}"));
}

/// Opens the page, runs `script` in it, and returns what that passed to `see`, and any errors.
#[cfg(unix)]
fn in_chromium(page: &str, script: &str) -> Vec<String> {
    use std::os::unix::fs::MetadataExt;
    let folder = tempfile::tempdir().unwrap();
    let page =
        page.replace("<head>", &format!("<head><script>{}</script>", include_str!("user.js")));
    let file = folder.path().join("page.html");
    std::fs::write(&file, page.replace("</body>", &format!("<script>{script}</script></body>")))
        .unwrap();
    let mut chromium = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    chromium.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
    ]);
    chromium.args([
        "--disable-component-update",
        "--disable-sync",
        "--virtual-time-budget=10000",
        "--dump-dom",
    ]);
    // Chromium will not start as root with its sandbox on.
    chromium.args((file.metadata().unwrap().uid() == 0).then_some("--no-sandbox"));
    let output = chromium
        .arg(format!("--user-data-dir={}", folder.path().display()))
        .arg(&file)
        .output()
        .unwrap();
    let dom = String::from_utf8(output.stdout).unwrap();
    let seen = dom.split("<samp>").skip(1).map(|rest| rest.split_once("</samp>").unwrap().0);
    seen.map(|text| html_escape::decode_html_entities(text).into_owned()).collect()
}

#[test]
#[cfg(unix)]
#[ignore = "needs Chromium"]
fn the_page_steps_to_the_end_and_back() {
    let script = "
        for (let step = 0; step < 50; step++) click('forward');
        see(text('position'), text('normal-form'), text('phi') !== '');
        press('ArrowLeft');
        see(text('position'), text('normal-form'), text('rule'));
        press('Home'); press('b'); press('b');
        see(text('position'), text('rule'), document.querySelectorAll('.agent.active').length);
        const before = element('camera').style.transform;
        press('+');
        see(element('camera').style.transform !== before);
        element('scrub').value = 40; element('scrub').dispatchEvent(new Event('input'));
        press(' ');
        setTimeout(() => see(text('position'), text('play')), 5000);";
    let expected = [
        "step 42 of 42|v1, v2: v1 (v1 (v1 (v1 v2)))|true",
        "step 41 of 42|hidden|print",
        "step 2 of 42|beta|2",
        "true",
        "step 42 of 42|Play",
    ];
    assert_eq!(in_chromium(&page("2 2"), script), expected);
}

#[test]
#[cfg(unix)]
#[ignore = "needs Chromium"]
fn the_page_explains_a_failure_and_shows_names_as_text() {
    let script = "press('End'); see(text('failure').includes('mismatched'), element('history').children.length);";
    assert_eq!(in_chromium(&page(counter()), script), ["true|9"]);
    let script = "press('End'); see(text('normal-form'), document.querySelector('.agent text').textContent);";
    assert_eq!(in_chromium(&page(HOSTILE), script), [format!("{HOSTILE}|{HOSTILE}")]);
}

#[test]
fn a_page_writes_its_terms_in_the_notation_that_is_asked_for() {
    let (input, mut ending) = ("(f: u: f u) g", Ending::default());
    ending.notation = Some(fanmatch_syntax::Notation::JavaScript);
    let recording = Recording::of(&input.parse().unwrap(), &mut paper(input)).unwrap();
    let run = data(&recording.to_html("", &ending));
    let frames = run["frames"].as_array().unwrap();
    assert_eq!(frames[0]["term"], "(f => u => f(u))(g)");
    assert!(frames.iter().any(|frame| frame["read"] == "v1 => g([ ])"), "{frames:?}");
}

#[test]
fn a_recording_in_a_notation_has_it_in_its_agents_and_equations_too() {
    let (input, notation) = ("(f: u: f u) g", fanmatch_syntax::Notation::Python);
    let recording = Recording::in_notation(&input.parse().unwrap(), &mut paper(input), notation);
    let run = data(&recording.unwrap().to_html("", &Ending::default()));
    assert_eq!(run["frames"][0]["term"], "(lambda f: lambda u: f(u))(g)");
    assert!(run["frames"].to_string().contains("!p = a{lambda v1: g(v1)}"), "{}", run["frames"]);
    assert!(run["glyphs"].to_string().contains("lambda v1: [ ]"), "{}", run["glyphs"]);
}

/// A diagram's lines, with a character for each unit.
fn raster(term: &str) -> Vec<String> {
    let svg = Diagram::new(&Term::parse_plain(term).unwrap()).unwrap().to_inline_svg();
    let (path, mut rows) =
        (svg.split(" d='").nth(1).unwrap().split('\'').next().unwrap(), Vec::new());
    for line in path.split_terminator('z') {
        let numbers = line.split(['M', ' ', 'h', 'v']).filter_map(|number| number.parse().ok());
        let [left, top, width, height]: [usize; 4] =
            numbers.collect::<Vec<_>>().try_into().unwrap();
        rows.resize(rows.len().max(top + height), vec![b' '; 40]);
        rows[top..top + height].iter_mut().for_each(|row| row[left..left + width].fill(b'#'));
    }
    rows.iter().map(|row| String::from_utf8_lossy(row).trim_end().to_owned()).collect()
}

#[test]
fn a_diagram_has_a_bar_for_each_lambda_and_a_link_for_each_application() {
    let fixed_point = [
        "###################",
        "         #",
        "####### ###########",
        " #   #   #   #   #",
        " #####   #   #####",
        " #       #   #",
        " #       #####",
        " #       #",
        " #########",
        " #",
        " #",
    ];
    assert_eq!(raster("f: (x: x x) (x: f (x x))"), fixed_point);
    assert_eq!(raster("x, y: y"), ["###", "", "###", " #", " #"]);
}

#[test]
fn a_diagram_keeps_names_as_text_and_has_a_cap() {
    let mut names = fanmatch_syntax::Names::default();
    let free = fanmatch_syntax::Node::Free(names.intern("]]><b>&\u{1}\u{ffff}"));
    let term = fanmatch_syntax::TermBuilder::from_iter([free]).finish(names).unwrap();
    let svg = Diagram::stacked([(HOSTILE.to_owned(), Diagram::new(&term).unwrap())]).to_svg();
    assert!(svg.contains(">]]&gt;&lt;b&gt;&amp;\u{fffd}\u{fffd}</text>") && !svg.contains("<b>"));
    let deep =
        |lambdas: usize| Diagram::new(&Term::parse_plain(&("x: ".repeat(lambdas) + "x")).unwrap());
    assert!(deep(MOST_NODES_IN_DIAGRAM - 1).is_ok());
    assert_eq!(deep(MOST_NODES_IN_DIAGRAM).err(), Some(TooLarge::Nodes(MOST_NODES_IN_DIAGRAM)));
}
