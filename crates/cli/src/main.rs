//! The `tupik` command.

fn main() -> std::process::ExitCode {
    tupik::run(std::env::args_os()).into()
}
