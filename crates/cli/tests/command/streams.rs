//! `--run` and `--stream`.

use std::io::{Read, Write};
use std::path::Path;

use crate::harness::*;

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let mut child = command(Path::new("."), &["* 100 1k"]).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn programs_run_on_their_input() {
    expect(run(&["--run", "bytes", "Tail"], "cat"), 0, "at", "");
    expect(run(&["--run", "bits", "Cons F"], "01"), 0, "101", "");
    expect(
        run(&["--run", "bits", "i: Cons T 2"], ""),
        1,
        "0",
        "the output is not a list: after 1 items",
    );
    // The program may come first on standard input, and its input may follow it in its file.
    expect(run(&["--run", "bytes"], " hi"), 0, "hi", "");
    expect(run(&["--run", "bits"], "001011"), 0, "11", "");
    expect(run(&["--run", "bits"], "00x"), 2, "", "byte 3: expected `0` or `1`");
    let folder = tempfile::tempdir().unwrap();
    for (name, contents, unit, output) in [
        ("a.blc", "0010 01\n", "bits", "011"),
        ("b.blc8", " a", "bytes", "a1"),
        ("c.Blc", " a", "bytes", "a1"),
        ("d.Blc", "0010\n", "bytes", "1"),
        ("e", " \0\x01", "bytes", "\x00\x011"),
    ] {
        std::fs::write(folder.path().join(name), contents).unwrap();
        expect(finish(command(folder.path(), &["--run", unit, "-f", name]), b"1"), 0, output, "");
    }
}

#[test]
fn a_program_answers_before_its_input_ends() {
    let mut child = command(Path::new("."), &["--run", "bytes", "I"]).spawn().unwrap();
    let (mut stdin, mut stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    for word in [b"ping", b"pong"] {
        let mut echo = [0; 4];
        stdin.write_all(word).and_then(|()| stdout.read_exact(&mut echo)).unwrap();
        assert_eq!(&echo, word);
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_normal_form_is_streamed() {
    check(&["--stream", "S"], 0, "v1, v2, v3: v1 v3 (v2 v3)\n", "");
    check(&["--stream", "-l", "1000", &format!("f a ({OMEGA})")], 1, "f a\n", "(-l)");
    let mut child =
        command(Path::new("."), &["--stream", "--max-memory", "2M", "Y g"]).spawn().unwrap();
    let mut start = vec![0; 3_000_000];
    child.stdout.take().unwrap().read_exact(&mut start).unwrap();
    assert!(start.chunks(3).all(|piece| piece == b"g (") && child.wait().unwrap().success());
}
