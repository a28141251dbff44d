//! Running the built command as a user does.
#![allow(dead_code, reason = "each test file uses its own share")]

use std::io::Write;
use std::process::{Command, Stdio};

pub const EXAMPLE: &str = "FILE: example\n4 5 0\n1 8 6 4 7 8 1\n2 7 1 3 9 1 8\n3 6 1 5 4 7 7\n4 4 9 2 7 6 6\n";

#[derive(Debug)]
pub struct Run {
    /// Negative for the signal that ended it.
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// The output of a run that succeeded.
    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        assert_eq!(self.code, 0, "{self:?}");
        serde_json::from_str(&self.stdout).unwrap()
    }

    /// Checks for this exit code and a message with all these parts.
    #[track_caller]
    pub fn assert_fails(&self, code: i32, parts: &[&str]) {
        let said = format!("{}{}", self.stdout, self.stderr);
        assert!(self.code == code && parts.iter().all(|part| said.contains(part)), "wanted {parts:?} in {self:?}");
    }
}

pub fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tupik"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn finish(child: std::process::Child) -> Run {
    let output = child.wait_with_output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    #[cfg(unix)]
    let signal = std::os::unix::process::ExitStatusExt::signal(&output.status);
    #[cfg(not(unix))]
    let signal = None::<i32>;
    Run {
        code: output.status.code().unwrap_or(-signal.unwrap_or(1)),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}

/// Runs `tupik` with this standard input.
pub fn tupik(arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
    let mut child = command(arguments).spawn().unwrap();
    // The command may leave without reading.
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
    finish(child)
}

/// A square instance with a large gap, like Koerkel-Ghosh b. From 400 sites on it takes hours.
pub fn hard_instance(size: usize) -> String {
    let mut random = fastrand::Rng::with_seed(7);
    let mut row =
        |i| format!("{i} {}\n", (0..=size).map(|_| random.u32(1000..2000).to_string()).collect::<Vec<_>>().join(" "));
    format!("FILE: hard\n{size} {size} 0\n{}", (1..=size).map(&mut row).collect::<String>())
}

/// `tupik solve INSTANCE FLAGS --certificate - | tupik verify INSTANCE --certificate - --json`.
pub fn solve_into_verify(instance: &[&str], flags: &[&str]) -> Run {
    let mut solve = command(&[&["solve", "--certificate", "-"], instance, flags].concat()).spawn().unwrap();
    let mut verify = command(&[&["verify", "--certificate", "-", "--json"], instance].concat());
    let verified = finish(verify.stdin(solve.stdout.take().unwrap()).spawn().unwrap());
    // A rejection must not leave the solver waiting for a reader.
    drop(verify);
    assert!(finish(solve).stderr.contains("Status") || verified.code != 0);
    verified
}

/// Kills a solve with checkpoints so many times, each at a random moment, and then lets it finish.
///
/// Every other kill waits for a save first, so that there is progress to lose on a machine of any speed.
pub fn solve_through_kills(file: &str, flags: &[&str], kills: u32) -> serde_json::Value {
    let folder = tempfile::tempdir().unwrap();
    let checkpoint = folder.path().join("run.checkpoint");
    let arguments =
        ["solve", file, "--json", "--checkpoint-interval", "0", "--checkpoint", checkpoint.to_str().unwrap()];
    let (arguments, mut random) = ([&arguments, flags].concat(), fastrand::Rng::with_seed(9));
    for kill in 0..kills {
        let before = std::fs::read(&checkpoint).ok();
        let mut child = command(&arguments).args(["--threads", &random.u8(1..4).to_string()]).spawn().unwrap();
        while kill % 2 == 0 && std::fs::read(&checkpoint).ok() == before && child.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        std::thread::sleep(std::time::Duration::from_millis(random.u64(0..120)));
        child.kill().unwrap();
        let killed = finish(child);
        assert!(matches!(killed.code, -9 | 0 | 1) && killed.stderr.is_empty(), "{killed:?}");
    }
    tupik(&arguments, "").json()
}
