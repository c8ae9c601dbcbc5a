//! A short, seeded run of the fuzzer's driver. `SEEDS=100..5000` runs other sequences.

#[path = "fuzz/driver/mod.rs"]
mod driver;

fn for_each_input(usual_seeds: &str, run: fn(&[u8])) {
    let seeds = std::env::var("SEEDS").unwrap_or(usual_seeds.into());
    let (first, end) = seeds.split_once("..").expect("a range");
    for seed in first.parse().expect("a seed")..end.parse().expect("a seed") {
        println!("seed {seed}");
        let mut input = vec![0; 4096];
        fastrand::Rng::with_seed(seed).fill(&mut input);
        run(&input);
    }
}

#[test]
fn random_call_sequences_do_no_harm() {
    for_each_input("0..200", driver::run);
}

#[test]
fn nor_do_two_at_once_on_shared_objects() {
    for_each_input("0..100", driver::run_on_two_threads);
}
