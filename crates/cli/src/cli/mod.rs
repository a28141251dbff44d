//! The `tupik` command: arguments, printing and signals.

mod ahead;
mod bound;
mod completions;
mod convert;
mod examples;
mod exit;
mod gap;
mod generate;
mod inspect;
mod limits;
mod man;
mod presentation;
mod progress;
mod question;
mod search;
mod series;
mod signals;
mod solve;
mod source;
mod values;
mod verify;

use std::ffi::OsString;

use clap::{ArgAction, CommandFactory, Parser, Subcommand};

use self::exit::Exit;
use self::signals::Signals;

/// An exact solver for facility location, with or without capacities.
#[derive(Debug, Parser)]
#[command(name = "tupik", bin_name = "tupik", version, max_term_width = 100)]
#[command(after_help = [exit::HELP, examples::TUPIK].join("\n\n"))]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Log to standard error; -vv also logs each better plan
    #[arg(short, long, global = true, action = ArgAction::Count)]
    verbose: u8,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Find the best plan and prove it optimal
    #[command(after_help = examples::SOLVE)]
    Solve(solve::Arguments),
    /// Find the best plan for each number of sites
    #[command(after_help = examples::SWEEP)]
    Sweep(series::Sweep),
    /// For each site, find the extra cost of the opposite choice and the break-even opening cost
    #[command(after_help = examples::SENSITIVITY)]
    Sensitivity(series::Series),
    /// Show how the input is read, without solving
    #[command(after_help = examples::INSPECT)]
    Inspect(inspect::Arguments),
    /// Run the two stages of the 1974 paper alone: a lower bound and a plan
    #[command(after_help = examples::BOUND)]
    Bound(bound::Arguments),
    /// Measure heuristics and bounds against the optimum, over files or folders
    #[command(after_help = examples::GAP)]
    Gap(gap::Arguments),
    /// Write random instances
    #[command(after_help = examples::GENERATE)]
    Generate(generate::Arguments),
    /// Check a plan's cost, or a certificate's proof
    #[command(after_help = examples::VERIFY)]
    Verify(verify::Arguments),
    /// Write an instance in another format, or as a model for a MIP solver
    #[command(after_help = examples::CONVERT)]
    Convert(convert::Arguments),
    /// Print a script that lets a shell complete commands and flags
    #[command(after_help = examples::COMPLETIONS)]
    Completions(completions::Arguments),
    /// Print or write manual pages
    #[command(after_help = examples::MAN)]
    Man(man::Arguments),
}

/// Runs the command line, which begins with the program's name, and returns its exit code.
#[doc(hidden)]
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments = match Arguments::try_parse_from(arguments) {
        Ok(arguments) => arguments,
        Err(error) => {
            let _ = error.print();
            return if error.use_stderr() { Exit::BadInput } else { Exit::Done }.code();
        }
    };
    start_logging(arguments.verbose);
    let done = Signals::install().and_then(|signals| match arguments.command {
        Command::Solve(arguments) => solve::run(&arguments, &signals),
        Command::Sweep(sweep) => sweep.run(&signals),
        Command::Sensitivity(series) => series.run(job::Analysis::Sensitivity, &signals),
        Command::Inspect(arguments) => inspect::run(&arguments),
        Command::Bound(arguments) => bound::run(&arguments),
        Command::Gap(arguments) => gap::run(&arguments, &signals),
        Command::Generate(arguments) => generate::run(&arguments, &signals),
        Command::Verify(arguments) => verify::run(&arguments),
        Command::Convert(arguments) => convert::run(&arguments),
        Command::Completions(arguments) => completions::run(&arguments, Arguments::command()),
        Command::Man(arguments) => man::run(&arguments, Arguments::command()),
    });
    done.unwrap_or_else(|error| {
        exit::tell(format_args!("error: {error:#}"));
        if matches!(error.downcast_ref(), Some(job::Error::Unproved(_))) { Exit::Rejected } else { Exit::BadInput }
    })
    .code()
}

fn start_logging(verbose: u8) {
    let level = ["warn", "info", "debug", "trace"][usize::from(verbose).min(3)];
    // A host program may have a logger already.
    let _ =
        env_logger::Builder::from_env(env_logger::Env::new().default_filter_or(level)).format_target(false).try_init();
}
