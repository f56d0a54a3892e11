use crate::sandbox::Sandbox;
use serde_json::Value;

#[test]
fn every_experiment_writes_its_figures_and_plots() {
    let sandbox = Sandbox::new();
    sandbox
        .rookery(&["bench", "--size=tiny", "--jobs=1", "-o", "my figures"])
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
    assert!(read("speedup.svg").contains("Black-Scholes"));

    // Cycle counts repeat exactly, so these bounds do not depend on the host.
    let costs = figures("costs.json");
    let limits = [50, 65, 90, 130, 220, 160];
    for (row, limit) in costs["rows"].as_array().unwrap().iter().zip(limits) {
        assert!((1..=limit).contains(&row["cycles"].as_u64().unwrap()), "{row}");
    }
}
