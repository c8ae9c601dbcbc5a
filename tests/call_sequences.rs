//! A short, seeded run of the fuzzer's driver. `SEEDS=100..5000` runs other sequences.

#[path = "../fuzz/driver/mod.rs"]
mod driver;

#[test]
fn random_call_sequences_do_no_harm() {
    let seeds = std::env::var("SEEDS").unwrap_or("0..200".into());
    let (first, end) = seeds.split_once("..").expect("a range");
    for seed in first.parse().expect("a seed")..end.parse().expect("a seed") {
        println!("seed {seed}");
        let mut input = vec![0; 4096];
        fastrand::Rng::with_seed(seed).fill(&mut input);
        driver::run(&input);
    }
}
