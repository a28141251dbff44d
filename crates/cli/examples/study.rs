//! A small study of a file of towns: how many sites, how much they cover, a proof, and a report.
//!
//! Run it as `cargo run --example study -- bench-data/towns.csv FOLDER`, with a folder for the proof and the report.

use std::error::Error;
use std::fs::File;
use std::path::PathBuf;

use tupik::{Ask, Question, ReadOptions, Report};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [towns, folder] = &arguments[..] else { return Err("give a file of towns, and a folder to write to".into()) };
    let instance = tupik::read_with(towns, &ReadOptions::new().max_sites(3))?;

    let sweep = Ask::new(&instance).sweep(1..=4)?;
    println!("{}", Report::of_sweep(&sweep));

    let proof = folder.join("cover.proof");
    let answer = Ask::new(&instance).question(Question::cover(100)).certificate(&proof).solve()?;
    println!("{}", Report::new(&answer));
    Report::new(&answer).title("Three depots").save(folder.join("cover.html"))?;

    let verified = tupik::verify(&instance, File::open(&proof)?)?;
    assert!(verified.is_optimal);
    println!("The checker agrees that no three sites cover more.");
    Ok(())
}
