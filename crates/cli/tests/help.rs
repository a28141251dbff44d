//! The examples in the help, the completions and the manual pages.

mod common;

use std::fs;

use common::{EXAMPLE, command, finish, tupik};

/// The commands that `tupik --help` lists, but for clap's own `help`.
fn commands() -> Vec<String> {
    let help = tupik(&["--help"], "").stdout;
    let list = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = list.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let names: Vec<String> = names.filter(|name| !matches!(*name, "" | "help")).map(str::to_owned).collect();
    assert!(names.len() >= 11 && names[0] == "solve", "{names:?}");
    names
}

/// The two command lines that end this help, each below its comment.
fn examples(arguments: &[&str]) -> [String; 2] {
    let help = tupik(arguments, "").stdout;
    let ending: Vec<&str> = help.lines().skip_while(|line| *line != "Examples:").skip(1).collect();
    let [first_comment, first, second_comment, second] = ending[..] else { panic!("{arguments:?} ends in {ending:?}") };
    assert!(first_comment.starts_with("  # ") && second_comment.starts_with("  # "), "{ending:?}");
    [first, second].map(|line| line.strip_prefix("  tupik ").unwrap().to_owned())
}

#[test]
fn each_help_ends_with_two_examples_that_run() {
    let folder = tempfile::tempdir().unwrap();
    for table in ["towns.csv", "travel-times.csv", "populations.csv"] {
        fs::copy(format!("../../bench-data/{table}"), folder.path().join(table)).unwrap();
    }
    for (subfolder, text) in [("instances", EXAMPLE), ("plans", "1 2\n")] {
        fs::create_dir(folder.path().join(subfolder)).unwrap();
        fs::write(folder.path().join(subfolder).join("example.txt"), text).unwrap();
    }
    let mut lines = examples(&["--help"]).to_vec();
    for name in commands() {
        let own = examples(&[&name, "--help"]);
        assert!(own.iter().all(|line| line.starts_with(&name)), "{own:?}");
        assert_eq!(own, examples(&[&name, "-h"]));
        lines.extend(own);
    }
    for line in lines {
        let words: Vec<&str> = line.split(' ').take_while(|word| *word != ">").collect();
        let run = finish(command(&words).current_dir(folder.path()).spawn().unwrap());
        assert_eq!(run.code, 0, "tupik {line}: {run:?}");
    }
}

#[test]
fn each_shell_completes_commands_and_flags() {
    let names = commands();
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = tupik(&["completions", shell], "").stdout;
        assert!(names.iter().all(|name| script.contains(name)) && script.contains("max-sites"), "{shell}");
    }
    tupik(&["completions", "cmd"], "").assert_fails(2, &["cmd", "powershell"]);
}

#[test]
fn each_command_has_a_manual_page() {
    let folder = tempfile::tempdir().unwrap();
    let pages = folder.path().join("man/man1");
    assert_eq!(tupik(&["man", "--output", pages.to_str().unwrap()], "").code, 0);
    let (overview, names) = (fs::read_to_string(pages.join("tupik.1")).unwrap(), commands());
    assert_eq!(overview, tupik(&["man"], "").stdout);
    assert!(overview.contains(".SH \"EXIT CODES\"\n"), "{overview}");
    assert_eq!(fs::read_dir(&pages).unwrap().count(), names.len() + 1);
    for name in names {
        let page = fs::read_to_string(pages.join(format!("tupik-{name}.1"))).unwrap();
        assert_eq!(page, tupik(&["man", &name], "").stdout);
        assert!(page.contains(&format!(".TH tupik-{name} 1")) && page.contains(".SH EXAMPLES\n"), "{page}");
        assert!(overview.contains(&format!("tupik\\-{name}(1)")), "{overview}");
    }
    tupik(&["man", "slove"], "").assert_fails(2, &["no command \"slove\"", "solve, sweep"]);
    let file = pages.join("tupik.1");
    tupik(&["man", "--output", file.to_str().unwrap()], "").assert_fails(2, &["cannot make the folder"]);
}
