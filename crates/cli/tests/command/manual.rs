//! The commands that the README and the manual show.

use std::fs;
use std::path::Path;

/// A time may be any, and so may the blanks that align it.
fn with_any_time(line: &str) -> String {
    match line.split_once(" ms").filter(|(before, _)| before.ends_with(char::is_numeric)) {
        Some((before, after)) => {
            let before = before.trim_end_matches(|found: char| found.is_numeric() || found == '.');
            format!("{} [..] ms{after}", before.trim_end())
        }
        None => match line.split_once(" time   answer") {
            Some((before, _)) => format!("{} [..]time   answer", before.trim_end()),
            None => line.to_owned(),
        },
    }
}

/// The page with trycmd's markup, which readers need not see.
fn marked_up(page: &str) -> String {
    let mark = |line: &str| {
        // trycmd takes every backslash in the output for a path's, and turns it round.
        let output = with_any_time(line).replace('\\', "/");
        match line {
            _ if line.starts_with("$ ") => format!("{line}\n"),
            _ if line.starts_with("error: ") => format!("? failed\n{output}\n"),
            _ => output + "\n",
        }
    };
    page.lines().map(mark).collect()
}

#[test]
fn the_commands_in_the_manual_print_what_it_says() {
    let (root, copies) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."), tempfile::tempdir().unwrap());
    let manual = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let (cases, mut commands) = (trycmd::TestCases::new(), 0);
    for path in manual
        .chain([root.join("README.md")])
        .filter(|path| path.extension().is_some_and(|end| end == "md"))
    {
        let (page, copy) =
            (fs::read_to_string(&path).unwrap(), copies.path().join(path.file_name().unwrap()));
        assert!(
            !page.contains("[..]") && !page.contains("\n? "),
            "{} shows markup",
            path.display()
        );
        commands += page.matches("\n$ fanmatch").count();
        fs::write(&copy, marked_up(&page)).unwrap();
        cases.case(copy);
    }
    assert!(commands > 20);
    cases.run();
}
