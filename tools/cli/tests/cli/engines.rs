//! `--engine`, and what must be the same under both.

use crate::sandbox::Sandbox;
use serde_json::Value;

const ENGINES: [&str; 2] = ["--engine=native", "--engine=interpreter"];

fn statistics(sandbox: &Sandbox, options: &[&str]) -> Value {
    sandbox.rookery(&[&["run"], options, &["--stats=stats.json", "app.img"]].concat()).prints("1783293664\n");
    serde_json::from_slice(&sandbox.read("stats.json")).unwrap()
}

const SUM: &str = "int sum = 0; for (int i = 0; i < 1_000_000; i++) sum += i; System.out.println(sum);";

#[test]
fn one_image_serves_both_engines_and_native_is_the_default_where_it_can_run() {
    let sandbox = Sandbox::with_image(SUM);
    let [native, interpreted, host] = [&["--board=sim"][..], &["--board=sim", ENGINES[1]], &["--board=host"]]
        .map(|options| statistics(&sandbox, options));
    assert_eq!(
        [&native, &interpreted, &host].map(|it| &it["engine"]),
        ["native", "interpreter", "interpreter"]
    );
    assert!(4 * native["cycles"].as_u64().unwrap() < interpreted["cycles"].as_u64().unwrap());
    sandbox
        .rookery(&["run", "--board=host", ENGINES[0], "app.img"])
        .fails(2, &["machine code", "--board sim"]);
}

#[test]
fn inspect_shows_machine_code_beside_source_lines() {
    let sandbox = Sandbox::with_image(SUM);
    sandbox.rookery(&["inspect", "app.img"]).shows(&["bytes are machine code"]);
    let parts = ["machine code:", "addi ", "; Main.java:1", "jal ra,", "out of line:", "<Exit>", ".word"];
    sandbox.rookery(&["inspect", "app.img", "--disassemble=Main.main"]).shows(&parts);
}

#[test]
fn a_profile_blames_the_same_methods_under_both() {
    let sandbox = Sandbox::new();
    let source = "public class Main {
        static int light(int n) { return n == 0 ? 1 : light(n - 1) * 3 + light(n - 1); }
        static int heavy(int n) { return n == 0 ? 1 : heavy(n - 1) * 3 + heavy(n - 1); }
        public static void main(String[] args) { System.out.println(light(16) + heavy(18)); }
    }";
    sandbox.write("Main.java", source);
    for engine in ENGINES {
        sandbox.rookery(&["run", "--board=sim", engine, "--profile=cycles", "Main.java"]).prints("0\n");
        let profile = String::from_utf8(sandbox.read("cycles")).unwrap();
        let cycles_in = |method: &str| -> f64 {
            let stacks = profile.lines().filter(|line| line.contains(method));
            stacks.map(|line| line.rsplit(' ').next().unwrap().parse::<f64>().unwrap()).sum()
        };
        let ratio = cycles_in("heavy") / cycles_in("light");
        assert!((3.6..4.4).contains(&ratio), "{engine}: {ratio}");
    }
}
