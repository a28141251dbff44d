//! The two examples that end the help of each command. `tests/help.rs` runs them all, in the order of the commands.

pub(crate) const TUPIK: &str = "\
Examples:
  # See how a table of places with coordinates is read
  tupik inspect towns.csv
  # Find the best plan, and write a report
  tupik solve towns.csv --output report.html";

pub(crate) const SOLVE: &str = "\
Examples:
  # Find the cheapest plan for places with coordinates, and keep it with its proof
  tupik solve towns.csv --output plan.csv --certificate proof.bin
  # Choose the best two sites from a table of travel times
  tupik solve --costs travel-times.csv --clients populations.csv --max-sites 2";

pub(crate) const SWEEP: &str = "\
Examples:
  # Report the least cost with one to eight sites
  tupik sweep towns.csv --counts 1..8 --output curve.html
  # Show how much demand one to five sites can bring within 60 km
  tupik sweep towns.csv --counts 1..5 --objective cover --within 60";

pub(crate) const SENSITIVITY: &str = "\
Examples:
  # Show how firm the choice of each site is
  tupik sensitivity towns.csv
  # Do so for at most three sites, and write a workbook
  tupik sensitivity towns.csv --max-sites 3 --output choices.xlsx";

pub(crate) const INSPECT: &str = "\
Examples:
  # See how two tables are joined
  tupik inspect --costs travel-times.csv --clients populations.csv
  # See what is left when no trip may exceed 100 km, as JSON
  tupik inspect towns.csv --max-distance 100 --json";

pub(crate) const BOUND: &str = "\
Examples:
  # Get a plan and a lower bound without a search
  tupik bound towns.csv
  # Do so with one opening cost for all sites, as JSON
  tupik bound towns.csv --opening-cost 20000 --json";

pub(crate) const GAP: &str = "\
Examples:
  # Measure the 1974 heuristic on a folder of instances, and draw its gaps
  tupik gap instances --summary --plot gaps.svg
  # Measure your own heuristic too, from a folder of its plans
  tupik gap instances --heuristic greedy=plans --markdown";

pub(crate) const GENERATE: &str = "\
Examples:
  # Write one instance with 200 random points in a square
  tupik generate planar --sites 200 --seed 7 --output planar.txt
  # Write twenty instances with uniform costs into a folder
  tupik generate uniform --sites 70 --clients 90 --count 20 --output uniform";

pub(crate) const VERIFY: &str = "\
Examples:
  # Check that a plan is feasible, and work out its cost
  tupik verify towns.csv --plan plan.csv
  # Check the proof from `tupik solve towns.csv --certificate proof.bin`
  tupik verify towns.csv --certificate proof.bin";

pub(crate) const CONVERT: &str = "\
Examples:
  # Write a model with at most five sites for a MIP solver
  tupik convert towns.csv --max-sites 5 --output model.lp
  # Join two tables into one instance file
  tupik convert --costs travel-times.csv --clients populations.csv --max-sites 2 --output study.json";

pub(crate) const COMPLETIONS: &str = "\
Examples:
  # Write a script for ~/.bashrc to source
  tupik completions bash > tupik.bash
  # Write one for a folder of zsh's $fpath
  tupik completions zsh > _tupik";

pub(crate) const MAN: &str = "\
Examples:
  # Write the page of one command, to read with `man ./tupik-solve.1`
  tupik man solve > tupik-solve.1
  # Write all pages into a folder
  tupik man --output man/man1";
