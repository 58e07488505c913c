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
        let mut speeds: Vec<_> =
            engines.iter().map(|(engine, run)| self.speed(workload, engine, bytes, run)).collect();
        for _ in 0..60 {
            for (speed, (_, run)) in speeds.iter_mut().zip(engines) {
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
