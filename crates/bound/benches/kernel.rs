//! How near the dense kernels come to merely reading their rows: `cargo bench -p tupik-bound`.

#[allow(unused, reason = "the kernels are private, so their source is shared")]
#[path = "../src/dense/kernel/mod.rs"]
mod kernel;
#[allow(unused, reason = "as above")]
#[path = "../src/lanes.rs"]
mod lanes;

use std::hint::black_box;
use std::time::Instant;

use kernel::{Block, ByteCells, Kernel, VectorJob, VectorLoops, weighted};
use lanes::each;
use model::Site;

/// The blocks of a row of 750 clients in bytes.
const WIDTH: usize = 12;
/// The working sites of a node, all sites of a 750 × 750 instance, and a matrix beyond the second cache.
const ROWS: [usize; 3] = [32, 750, 6000];
/// Each timing reads so many bytes, and the best of so many counts.
const BYTES: usize = 1 << 30;
const TIMINGS: usize = 9;

#[derive(Clone, Copy)]
enum Pass {
    Read,
    Gains,
    Slopes,
}

/// Passes over all rows, again and again. Its output is in GB/s.
struct Timing<'a>(Pass, &'a [Block]);

impl VectorJob for Timing<'_> {
    type Output = f64;

    #[inline(always)]
    fn run(self, loops: impl VectorLoops) -> f64 {
        let Self(pass, rows) = self;
        let sites: Vec<Site> = (0..rows.len() / WIDTH).map(Site::new).collect();
        let live: Vec<u32> = sites.iter().map(|&site| weighted(site, 64)).collect();
        let (duals, mut slopes, mut gains) = (&rows[..WIDTH], [Block::default(); WIDTH], vec![0; sites.len()]);
        let (passes, started) = (BYTES / size_of_val(rows), Instant::now());
        for _ in 0..passes {
            let rows = black_box(rows);
            match pass {
                Pass::Read => {
                    let mut sums = [Block::default(); 4];
                    for four in rows.as_chunks::<4>().0 {
                        for (sum, block) in sums.iter_mut().zip(four) {
                            *sum = Block(each(|lane| sum.0[lane] ^ block.0[lane]));
                        }
                    }
                    slopes[..4].copy_from_slice(&sums);
                }
                Pass::Gains => loops.gains::<ByteCells>(rows, &sites, duals, &mut gains),
                Pass::Slopes => loops.slopes::<ByteCells>(rows, &live, duals, &mut slopes),
            }
            black_box((&mut gains, &mut slopes));
        }
        (passes * size_of_val(rows)) as f64 / started.elapsed().as_secs_f64() / 1e9
    }
}

fn main() {
    let (kernel, mut random) = (Kernel::default(), fastrand::Rng::with_seed(1));
    println!("| rows, {kernel} | plain read | slacks | slopes |\n| --- | ---: | ---: | ---: |");
    for count in ROWS {
        let rows: Vec<Block> = (0..count * WIDTH).map(|_| Block([0; 32].map(|_| random.i16(..)))).collect();
        let mut best = [0f64; 3];
        for _ in 0..TIMINGS {
            for (best, pass) in best.iter_mut().zip([Pass::Read, Pass::Gains, Pass::Slopes]) {
                *best = best.max(kernel.run(Timing(pass, &rows)));
            }
        }
        let ([read, gains, slopes], size) = (best, size_of_val(&rows[..]) / 1024);
        println!(
            "| {count} ({size} KiB) | {read:.0} GB/s | {:.0}% | {:.0}% |",
            100.0 * gains / read,
            100.0 * slopes / read
        );
    }
}
