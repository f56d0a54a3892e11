use crate::sandbox::{Ran, Sandbox};

fn example(name: &str) -> String {
    format!("{}/../../examples/{name}.java", env!("CARGO_MANIFEST_DIR"))
}

fn run(name: &str, arguments: &[&str]) -> Ran {
    Sandbox::new().rookery(&[&["run", &example(name)], arguments].concat())
}

#[test]
fn pi_on_512_cores() {
    Sandbox::new()
        .rookery(&["run", "--cores", "512", &example("Pi")])
        .prints("pi = 3.141592654 (508 threads)\n");
}

#[test]
fn primes() {
    let ran = run("Primes", &["100000"]);
    assert_eq!(ran.output, "9592 primes below 100000\n");
    ran.fails(0, &[" ms on 7 threads"]);
}

#[test]
fn mandelbrot() {
    run("Mandelbrot", &[]).prints(&Sandbox::new().jdk("java", &[&example("Mandelbrot")]).output);
}

#[test]
fn word_count() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "One rook, two rooks;\r\nthe café, the Café\nTHE rook");
    let text = std::fs::File::open(sandbox.path("text")).unwrap();
    Ran::of(sandbox.command(&["run", &example("WordCount")]).stdin(text))
        .prints("    3 the\n    2 café\n    2 rook\n    1 one\n    1 rooks\n    1 two\n");
}

#[test]
fn folder_words_on_512_cores() {
    let sandbox = Sandbox::new();
    for number in 0..600 {
        let text = format!("The rook, the café; {}", "caw ".repeat(number % 3));
        sandbox.write(&format!("texts/{}/{number}.txt", number % 7), text);
    }
    sandbox
        .rookery(&["run", "--board", "sim", "--cores", "512", &example("FolderWords"), "texts", "words.json"])
        .prints("3000 words, 4 different\n");
    let counts: serde_json::Value = serde_json::from_slice(&sandbox.read("words.json")).unwrap();
    assert_eq!(counts, serde_json::json!({"the": 1200, "rook": 600, "café": 600, "caw": 600}));
}

#[test]
fn philosophers() {
    run("Philosophers", &[])
        .prints(&(0..5).map(|fork| format!("fork {fork} was used 40 times\n")).collect::<String>());
    run("Philosophers", &["naive"]).fails(123, &["deadlock"]);
}

#[test]
fn bank() {
    run("Bank", &[]).prints("balance 1000 of 1000\n");
    let racy = run("Bank", &["racy"]).exits(0).output;
    assert!(racy.split(' ').nth(1).unwrap().parse::<u32>().unwrap() < 1000, "{racy}");
}
