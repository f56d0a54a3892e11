use crate::sandbox::Sandbox;
use serde_json::Value;

#[test]
fn every_experiment_writes_its_figures_and_plots() {
    let sandbox = Sandbox::new();
    sandbox
        .rookery(&["bench", "--board=sim", "--size=tiny", "--jobs=1", "-o", "my figures"])
        .shows(&["## speedup", "| Crypt"]);
    let files = sandbox.list("my figures");
    let read = |name: &str| String::from_utf8(sandbox.read(&format!("my figures/{name}"))).unwrap();
    let figures = |name: &str| serde_json::from_str::<Value>(&read(name)).unwrap();
    for name in files.iter().filter(|name| name.ends_with(".json")) {
        let figures = figures(name);
        assert!(figures["format"] == 1 && figures["board"].is_string() && figures["rows"][0].is_object());
    }
    let plots: Vec<_> = files.iter().filter(|name| name.ends_with(".svg")).collect();
    assert_eq!(plots, ["manager.svg", "speedup.svg", "threshold.svg", "transfers.svg"]);
    assert!(read("speedup.svg").contains("Black-Scholes") && read("speedup.svg").contains("model of ideal"));

    // Cycle counts repeat exactly, so these bounds do not depend on the host.
    let costs = figures("costs.json");
    assert_eq!(costs["engine"], "native");
    let interpreted = rows(&sandbox, "--board=sim --engine=interpreter", "costs");
    let limits = [[6, 10, 25, 25, 40, 35], [50, 65, 90, 130, 220, 160]];
    for (rows, limits) in [costs["rows"].as_array().unwrap(), &interpreted].into_iter().zip(limits) {
        for (row, limit) in rows.iter().zip(limits) {
            assert!((1..=limit).contains(&row["cycles"].as_u64().unwrap()), "{row}");
        }
    }
    for row in figures("engines.json")["rows"].as_array().unwrap() {
        assert!(row["times_as_fast"].as_f64() >= Some(2.0), "{row}");
    }
}

#[test]
fn kernels_in_java_take_at_most_twice_the_cycles_of_c() {
    let rows = rows(&Sandbox::new(), "--board=sim", "kernels");
    assert!(rows.len() == 6 && (1.0..=2.0).contains(&rows[5]["java_over_c"].as_f64().unwrap()), "{rows:?}");
}

fn rows(sandbox: &Sandbox, line: &str, experiment: &str) -> Vec<Value> {
    let words: Vec<_> =
        ["bench", experiment, "--size=tiny"].into_iter().chain(line.split_whitespace()).collect();
    sandbox.rookery(&words).exits(0);
    let figures: Value =
        serde_json::from_slice(&sandbox.read(&format!("rookery-bench/{experiment}.json"))).unwrap();
    figures["rows"].as_array().unwrap().clone()
}

#[test]
fn the_board_changes_no_figure_and_the_machine_does() {
    let sandbox = Sandbox::new();
    let [qemu, sim, formic] =
        ["", "--board=sim", "--machine=formic"].map(|line| rows(&sandbox, line, "transfers"));
    assert!(qemu == sim && sim != formic);
    assert!(
        String::from_utf8(sandbox.read("rookery-bench/transfers.svg")).unwrap().contains("model of formic")
    );
    sandbox.rookery(&["bench", "--board=host"]).fails(2, &["qemu or sim"]);
}

#[test]
fn idioms_and_barriers_are_measured() {
    let sandbox = Sandbox::new();
    let idioms = rows(&sandbox, "--board=sim", "idioms");
    let means: Vec<_> = idioms.iter().filter(|row| row["idiom"] == "geometric mean").collect();
    assert!(idioms.len() == 22 && means[0]["speedup"].as_f64() > means[1]["speedup"].as_f64(), "{means:?}");
    let plot = String::from_utf8(sandbox.read("rookery-bench/idioms.svg")).unwrap();
    assert!(plot.contains("direct protocol") && plot.contains("paper protocol"));
    assert!(rows(&sandbox, "--board=sim", "barriers")[0]["Phaser"].as_u64() > Some(0));
}

#[test]
fn each_mechanism_and_each_lone_use_is_measured() {
    let sandbox = Sandbox::new();
    let gains = rows(&sandbox, "--board=sim", "mechanisms");
    assert_eq!(gains.len(), rookery_abi::config::Mechanisms::all().iter().count());
    let mut lone =
        gains.iter().filter(|row| row["program"].as_str().is_some_and(|it| it.starts_with("Sharing")));
    assert!(lone.all(|row| row["gain"].as_f64() > Some(1.0)), "{gains:?}");
    let uses = rows(&sandbox, "--board=sim", "alone");
    assert!(uses.iter().all(|row| row["private"].as_u64() < row["remote"].as_u64()), "{uses:?}");
}

#[test]
fn formic_takes_more_cycles_than_ideal() {
    for [ideal, formic] in rows(&Sandbox::new(), "", "formic").as_chunks().0 {
        assert!(
            formic["machine"] == "formic" && formic["cycles"].as_u64() > ideal["cycles"].as_u64(),
            "{formic}"
        );
    }
}

#[test]
fn ulx3s_is_within_15_percent_of_the_rtl_for_the_interpreter_and_25_for_machine_code() {
    for (engine, most) in [("--engine=interpreter", 15.0), ("--engine=native", 25.0)] {
        let rows = rows(&Sandbox::new(), engine, "accuracy");
        assert_eq!(rows.len(), 1);
        assert!(rows.iter().all(|row| row["error_percent"].as_f64().unwrap().abs() < most), "{rows:?}");
    }
}
