//! Random sets of patterns against two oracles, on every kernel, part and instruction set.

use std::collections::BTreeSet;

use fastrand::Rng;
use remealy::__private::{Counter, Tier};
use remealy_compiler::__private::{FilterKind, Kernel, force};
use remealy_tests::generate::{Flavour, Set};
use remealy_tests::oracle::{Thompson, brute_force};
use remealy_tests::run::{FILTERS, assert_same, check_kernels, fed, pushed, timed};
use remealy_tests::{sampled_seeds, seeds, sorted};

fn random_set(seed: u64) -> (Rng, Set) {
    let mut rng = Rng::with_seed(seed);
    let set = Set::random(&mut rng, Flavour::of_seed(seed));
    (rng, set)
}

#[test]
fn short_inputs_agree_with_both_oracles_at_every_split() {
    for seed in sampled_seeds(1400) {
        let ((mut rng, set), anchored) = (random_set(seed), seed % 5 == 0);
        let (machine, thompson) =
            (set.builder().anchored(anchored).build().unwrap(), Thompson::new(&set.hirs));
        for len in [0, 1, 3, 7, 12, 24, 40] {
            let (input, context) = (set.input(&mut rng, len), (seed, &set, anchored));
            let found = pushed(&machine, &input);
            assert_same(&sorted(found.clone()), &brute_force(&set.hirs, &input, anchored), &input, context);
            assert_same(&sorted(found.clone()), &thompson.matches(&input, anchored), &input, context);
            for split in 0..=len {
                let (head, tail) = input.split_at(split);
                assert_same(&fed(&machine, Tier::best(), &[head, tail]), &found, &input, (context, split));
            }
        }
    }
}

/// The paths that must run for both kinds of part. The lanes are only for Mealy machines.
const KERNEL_PATHS: [Counter; 6] = [
    Counter::BitStreams,
    Counter::PrefilterKernel,
    Counter::Probes,
    Counter::Buckets,
    Counter::Pairs,
    Counter::Grams,
];

/// The kernels and filters that ran during `scan`, by the runtime's counters.
fn paths_taken(scan: impl FnOnce()) -> Vec<Counter> {
    let paths = KERNEL_PATHS.into_iter().chain([Counter::Lanes]);
    let before: Vec<_> = paths.map(|path| (path, path.read())).collect();
    scan();
    before.into_iter().filter(|&(path, before)| path.read() > before).map(|(path, _)| path).collect()
}

#[test]
fn every_kernel_agrees_with_push_and_with_regex_automata() {
    let mut planned = BTreeSet::new();
    let mut ran = BTreeSet::new();
    for seed in sampled_seeds(420) {
        let ((mut rng, set), anchored) = (random_set(seed + 1_000_000), seed % 11 == 0);
        let len = rng.usize(2000..7000);
        let (input, short) = (set.input(&mut rng, len), set.input(&mut rng, 40));
        let builder = set.builder().anchored(anchored);
        let builder = if seed % 3 == 0 { builder.max_states(2) } else { builder };
        let expected = pushed(&builder.build().unwrap(), &input);
        assert_same(
            &sorted(expected.clone()),
            &Thompson::new(&set.hirs).matches(&input, anchored),
            &input,
            (seed, &set),
        );

        let others =
            [FILTERS[1 + rng.usize(..5)], FilterKind::Probes, FilterKind::Grams].map(Kernel::Prefilter);
        let kernels = [Kernel::Lanes, Kernel::Streams, others[0], others[1], others[2]];
        for kernel in kernels.map(Some).into_iter().chain([None]) {
            let machine = kernel.into_iter().fold(builder.clone(), force).build().unwrap();
            let taken =
                paths_taken(|| check_kernels(&machine, &mut rng, &input, &expected, (seed, &set, kernel)));
            let whole = pushed(&machine, &short);
            for (split, tier) in (0..short.len()).zip(Tier::all().collect::<Vec<_>>().into_iter().cycle()) {
                let (head, tail) = short.split_at(split);
                assert_same(&fed(&machine, tier, &[head, tail]), &whole, &short, (seed, &set, kernel, split));
            }
            let parts = machine.explain().parts;
            // The counters do not say which part ran, so only machines of one kind of part count.
            if let Some(first) =
                parts.first().filter(|first| parts.iter().all(|part| part.kind == first.kind))
            {
                ran.extend(taken.into_iter().map(|path| (first.kind, path)));
            }
            for part in parts {
                let first_words = |kernel: &String| {
                    (kernel.trim_start_matches("a prefilter, to ").split(' '))
                        .take(3)
                        .filter(|word| word.parse::<u8>().is_err())
                        .collect::<Vec<_>>()
                        .join(" ")
                };
                planned.extend(part.kernels.first().map(|kernel| (part.kind, first_words(kernel))));
            }
        }
    }
    for kind in ["mealy", "positions"] {
        for kernel in
            ["skip by comparing", "skip by", "skip by looking", "skip by hashing", "bit streams, as"]
        {
            assert!(
                planned.contains(&(kind, kernel.into())),
                "{kind} was never given `{kernel}`: {planned:?}"
            );
        }
        for path in KERNEL_PATHS {
            assert!(ran.contains(&(kind, path)), "{kind} never ran on {path:?}: {ran:?}");
        }
    }
    assert!(ran.contains(&("mealy", Counter::Lanes)), "mealy never ran on the lanes: {ran:?}");
}

#[test]
fn any_budget_gives_the_same_sequence_at_the_same_time() {
    let mut kinds = BTreeSet::new();
    for seed in sampled_seeds(700) {
        let (mut rng, set) = random_set(seed + 2_000_000);
        let input = set.input(&mut rng, 1200);
        let expected = timed(&set.builder().build().unwrap(), &input);
        let found: Vec<_> = expected.iter().map(|&(found, _)| found).collect();
        assert_same(
            &sorted(found.clone()),
            &Thompson::new(&set.hirs).matches(&input, false),
            &input,
            (seed, &set),
        );
        for budget in [1, 6, 20] {
            let machine = set.builder().max_states(budget).build().unwrap();
            assert!(timed(&machine, &input) == expected, "{seed} {set:?} --max-states {budget}");
            check_kernels(&machine, &mut rng, &input, &found, (seed, &set, budget));
            let parts = machine.explain().parts;
            assert!(parts.iter().all(|part| part.kind != "mealy" || part.size <= budget));
            kinds.extend(parts.iter().map(|part| part.kind));
            kinds.extend((parts.iter().filter(|part| part.kind == "mealy").count() > 1).then_some("several"));
        }
    }
    assert_eq!(kinds, BTreeSet::from(["mealy", "positions", "several", "sleeper"]));
}

#[test]
fn matches_come_in_order_and_as_early_as_promised() {
    for seed in sampled_seeds(700) {
        let (mut rng, set) = random_set(seed + 3_000_000);
        let (machine, input) = (set.builder().build().unwrap(), set.input(&mut rng, 200));
        let explanation = machine.explain();
        // A decoder among raw bytes holds back a character until it is complete.
        let holds_back = explanation.decoder.is_some_and(|decoder| decoder.contains("raw bytes"));
        let found = timed(&machine, &input);
        for &((pattern, end), read) in &found {
            let can_wait = holds_back || !set.hirs[pattern].properties().look_set().is_empty();
            assert!(
                read - end <= if can_wait { explanation.latency as u64 } else { 0 }
                    || holds_back && read > input.len() as u64,
                "{seed} {set:?}"
            );
        }
        let key = |&((pattern, end), read): &((usize, u64), u64)| (end, read > end, pattern);
        assert!(found.is_sorted_by_key(|((_, end), _)| end), "{seed} {set:?}");
        assert!(holds_back || found.windows(2).all(|pair| key(&pair[0]) < key(&pair[1])), "{seed} {set:?}");
    }
}

/// A read outside the slice would end the process.
#[test]
#[cfg(unix)]
fn no_kernel_reads_outside_its_slice_at_any_alignment() {
    const PAGES: usize = 1 << 16;
    // SAFETY: a fresh private mapping, of which only the middle third is opened and used.
    let room = unsafe {
        let mapping = libc::mmap(
            std::ptr::null_mut(),
            3 * PAGES,
            libc::PROT_NONE,
            libc::MAP_PRIVATE | libc::MAP_ANON,
            -1,
            0,
        );
        assert_ne!(mapping, libc::MAP_FAILED);
        assert_eq!(libc::mprotect(mapping.add(PAGES), PAGES, libc::PROT_READ | libc::PROT_WRITE), 0);
        std::slice::from_raw_parts_mut(mapping.add(PAGES).cast::<u8>(), PAGES)
    };
    let sets = [Set::new(&["qzqzkxkxqzqzkxkx_"], true), Set::new(&[r"\bzqxk\w+é", "kkzq.{20}a"], false)];
    for (set, mut rng) in sets.iter().zip(seeds(2).map(Rng::with_seed)) {
        let text = set.input(&mut rng, 2200);
        for kernel in FILTERS.map(Kernel::Prefilter).into_iter().chain([
            Kernel::Lanes,
            Kernel::Streams,
            Kernel::Scan(FilterKind::Pairs),
        ]) {
            let machine = force(set.builder(), kernel).build().unwrap();
            for len in (0..140).chain(500..580).chain(2100..2164) {
                let (input, expected) =
                    (&text[text.len() - len..], pushed(&machine, &text[text.len() - len..]));
                for (start, tier) in Tier::all().skip(1).flat_map(|tier| [(0, tier), (PAGES - len, tier)]) {
                    room[start..][..len].copy_from_slice(input);
                    assert_same(
                        &fed(&machine, tier, &[&room[start..][..len]]),
                        &expected,
                        input,
                        (set, kernel, tier),
                    );
                }
            }
        }
    }
}
