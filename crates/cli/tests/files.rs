//! No output costs the user a file.
#![cfg(unix)]

mod common;

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

use common::{EXAMPLE, Run, command, finish};
use tempfile::TempDir;

/// A folder with the instance `in.json`, which is in the simple format in spite of its name.
fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("in.json"), EXAMPLE).unwrap();
    folder
}

fn run(folder: &TempDir, line: &str) -> Run {
    finish(command(&line.split(' ').collect::<Vec<_>>()).current_dir(folder).spawn().unwrap())
}

/// Runs a script in which `$0` is the command, and returns the file `log`.
fn log_of(script: &str) -> String {
    let (folder, mut shell) = (folder(), Command::new("sh"));
    shell.args(["-c", script, env!("CARGO_BIN_EXE_tupik")]).current_dir(&folder).output().unwrap();
    fs::read_to_string(folder.path().join("log")).unwrap()
}

#[test]
fn no_other_name_hides_an_input_or_an_output() {
    let folder = folder();
    let at = |name: &str| folder.path().join(name);
    fs::hard_link(at("in.json"), at("hard.json")).unwrap();
    symlink("c.json", at("dangling")).unwrap();
    symlink(".", at("here")).unwrap();
    for name in ["./c.json", "dangling", "here/c.json"] {
        run(&folder, &format!("solve in.json -o c.json --checkpoint {name}")).assert_fails(2, &["two outputs"]);
    }
    run(&folder, "solve in.json --certificate hard.json").assert_fails(2, &["is an input"]);
    assert_eq!(run(&folder, "solve in.json -o c.json -o ./c.json").code, 0);
}

#[test]
fn a_descriptor_is_written_where_the_shell_left_it() {
    for (path, number) in [("/dev/fd/1", 1), ("/dev/stdout", 1), ("/dev/fd/3", 3)] {
        let convert = format!("\"$0\" convert in.json --to json -o {path}");
        let log = log_of(&format!("{{ echo before >&{number}; {convert}; echo after >&{number}; }} {number}>log"));
        assert!(log.starts_with("before\n{") && log.ends_with("}\nafter\n"), "{log}");
    }
    assert_eq!(log_of("echo before >log; \"$0\" solve in.json --certificate log >>log"), "before\n");
}

#[test]
fn a_read_only_file_stays_and_a_dangling_link_stays_a_link() {
    let folder = folder();
    let at = |name: &str| folder.path().join(name);
    symlink("plan.opt", at("link.opt")).unwrap();
    assert_eq!(run(&folder, "solve in.json -o link.opt").code, 0);
    assert!(at("link.opt").is_symlink());
    fs::set_permissions(at("plan.opt"), fs::Permissions::from_mode(0o444)).unwrap();
    run(&folder, "solve in.json --close 1 -o link.opt").assert_fails(2, &["read-only"]);
    assert_eq!(fs::read_to_string(at("plan.opt")).unwrap(), "1 1 0 1 0 28\n");
    symlink("circle.opt", at("circle.opt")).unwrap();
    run(&folder, "solve in.json -o circle.opt").assert_fails(2, &["circle"]);
}
