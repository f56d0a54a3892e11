//! Prints the program of one seed, or of the seeds from a first up to a second.

fn main() -> Result<(), std::num::ParseIntError> {
    let seeds: Vec<u64> = std::env::args().skip(1).map(|word| word.parse()).collect::<Result<_, _>>()?;
    let first = seeds.first().copied().unwrap_or(0);
    print!("{}", rookery_generator::generate(first..seeds.get(1).copied().unwrap_or(first + 1)));
    Ok(())
}
