//! Times engines with criterion, and keeps each one's best run for a table.

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode, Throughput};

/// A criterion run. It takes criterion's arguments, such as a filter.
pub struct Timer(Criterion);

impl Default for Timer {
    fn default() -> Self {
        let criterion = Criterion::default().sample_size(10).nresamples(1001);
        Self(
            criterion
                .warm_up_time(Duration::from_millis(20))
                .measurement_time(Duration::from_millis(100))
                .configure_from_args(),
        )
    }
}

impl Timer {
    /// The [`speed`](Self::speed) of each of some named engines. After criterion has had each,
    /// they take turns, so that a slow spell of the machine cannot fall on one of them alone.
    pub fn compare<T>(
        &mut self,
        workload: &str,
        bytes: usize,
        engines: &[(&str, &dyn Fn() -> T)],
    ) -> Vec<Option<f64>> {
        // One that takes this long has averaged out the machine's moods in a single run.
        const SLOW: f64 = 0.5;
        let (mut speeds, mut are_slow) = (Vec::new(), Vec::new());
        for (engine, run) in engines {
            let start = Instant::now();
            black_box(run());
            let seconds = start.elapsed().as_secs_f64();
            are_slow.push(seconds > SLOW);
            speeds.push(if seconds > SLOW {
                Some(bytes as f64 / seconds / 1e9)
            } else {
                self.speed(workload, engine, bytes, run)
            });
        }
        for _ in 0..60 {
            for ((speed, (_, run)), _) in
                speeds.iter_mut().zip(engines).zip(&are_slow).filter(|(_, is_slow)| !**is_slow)
            {
                let turn = Instant::now();
                while let Some(best) = speed.as_mut().filter(|_| turn.elapsed() < Duration::from_millis(3)) {
                    let start = Instant::now();
                    black_box(run());
                    *best = best.max(bytes as f64 / start.elapsed().as_secs_f64() / 1e9);
                }
            }
        }
        speeds
    }

    /// The speed in GB/s of the fastest call of `run`, which reads `bytes` bytes. On a shared
    /// machine that says more than the mean. `None` if a filter leaves it out.
    pub fn speed<T>(
        &mut self,
        workload: &str,
        engine: &str,
        bytes: usize,
        mut run: impl FnMut() -> T,
    ) -> Option<f64> {
        let mut best: Option<Duration> = None;
        let mut group = self.0.benchmark_group(workload);
        group.throughput(Throughput::BytesDecimal(bytes as u64)).sampling_mode(SamplingMode::Flat);
        group.bench_function(engine, |bencher| {
            bencher.iter_custom(|iterations| {
                let mut time_one = || {
                    let start = Instant::now();
                    black_box(run());
                    let elapsed = start.elapsed();
                    best = Some(best.map_or(elapsed, |best| best.min(elapsed)));
                    elapsed
                };
                (0..iterations).map(|_| time_one()).sum()
            });
        });
        group.finish();
        best.map(|best| bytes as f64 / best.as_secs_f64() / 1e9)
    }
}
