//! The `geospanner` command: one module for each subcommand, and a few that they share.

mod build;
mod check;
mod cut;
mod detours;
mod failure;
mod generate;
mod improve;
mod input;
mod navigate;
mod output;
mod pairs;
mod polygons;
mod prune;
mod route;
mod words;

use std::num::NonZeroU16;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use failure::{Failure, Result};

const EXAMPLES: &str = "\
Examples:
  geospanner generate uniform 10000 -o points.csv
  geospanner build points.csv -t 1.1 -o edges.csv
  geospanner check points.csv edges.csv -t 1.1
  geospanner separate points.csv edges.csv -o sides.csv
  geospanner separate points.csv edges.csv -o picture.svg

Points are numbered from 0 in file order.
Exit status: 0; 1 when `check` finds the stretch above T; 2 for bad input or usage.";

/// Sparse graphs on points in which every trip is at most t times the straight line
#[derive(Parser)]
#[command(name = "geospanner", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Seed of the random choices
    #[arg(long, global = true, value_name = "N", default_value_t = 0, display_order = 100)]
    seed: u64,
    /// Number of threads; the result is the same for any [default: one for each core]
    #[arg(long, global = true, value_name = "N", display_order = 101)]
    threads: Option<NonZeroU16>,
}

#[derive(Subcommand)]
enum Command {
    Build(build::Build),
    Check(check::Check),
    Prune(prune::Prune),
    Detours(detours::Detours),
    Improve(improve::Improve),
    Route(route::Routing),
    Navigate(navigate::Navigate),
    Separate(cut::Separate),
    Order(cut::Order),
    Pairs(pairs::Pairs),
    Generate(generate::Generate),
}

fn main() -> ExitCode {
    run(Cli::parse()).unwrap_or_else(|failure| {
        output::tell(format_args!("error: {failure}"));
        ExitCode::from(2)
    })
}

fn run(Cli { command, seed, threads }: Cli) -> Result<ExitCode> {
    if let Some(threads) = threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.get().into());
        pool.build_global().map_err(Failure::Threads)?;
    }
    match command {
        Command::Build(build) => build.run(seed)?,
        Command::Check(check) => return check.run(),
        Command::Prune(prune) => prune.run()?,
        Command::Detours(detours) => detours.run(seed)?,
        Command::Improve(improve) => improve.run(seed)?,
        Command::Route(route) => route.run(seed)?,
        Command::Navigate(navigate) => navigate.run()?,
        Command::Separate(separate) => separate.run(seed)?,
        Command::Order(order) => order.run(seed)?,
        Command::Pairs(pairs) => pairs.run(seed)?,
        Command::Generate(generate) => generate.run(seed)?,
    }
    Ok(ExitCode::SUCCESS)
}
