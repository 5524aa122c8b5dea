//! Interleaved timing.

use cpu_time::ThreadTime;

/// The processor time that `work` takes, the kernel's included. On a busy machine the wall clock
/// would favour whatever is short enough to run without a break.
pub fn seconds(work: impl FnOnce()) -> f64 {
    let start = ThreadTime::now();
    work();
    start.elapsed().as_secs_f64()
}

/// The median seconds of `run(0)` to `run(count - 1)`. Every round takes them in a new order, so
/// that none always inherits the heap and the caches of the same other.
pub fn medians(count: usize, rounds: u32, run: impl Fn(usize)) -> Vec<f64> {
    let mut rng = fastrand::Rng::with_seed(0);
    let mut order: Vec<_> = (0..count).collect();
    let mut samples = vec![Vec::new(); count];
    for _ in 0..rounds {
        rng.shuffle(&mut order);
        order.iter().for_each(|&index| samples[index].push(seconds(|| run(index))));
    }
    samples.into_iter().map(median).collect()
}

fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    (samples[(samples.len() - 1) / 2] + samples[samples.len() / 2]) / 2.0
}
