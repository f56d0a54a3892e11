//! `-Xmx`, and what Rookery says when memory runs out.

use crate::sandbox::Sandbox;

#[test]
fn xmx_is_the_sum_of_the_heaps() {
    let sandbox = Sandbox::with_program("Hoard");
    for board in ["--board=qemu", "--board=host"] {
        sandbox.rookery(&["run", board, "--cores=5", "-Xmx8m", "app.img", "size"]).prints("8192\n");
    }
    sandbox.run(&["--cores=65", "-Xmx2m", "app.img", "size"]).prints("8192\n");
    sandbox.run(&["--cores=65", "-Xmx2m", "app.img", "keep", "4"]).prints("");
    sandbox.run(&["--cores=65", "-Xmx512m", "app.img", "size"]).prints("524288\n");
    sandbox.run(&["-Xmx16m", "app.img", "keep", "12"]).prints("");
    let line = "rookery: out of memory with -Xmx16M --cores 8 --memory 16M";
    sandbox.run(&["-Xmx16m", "app.img", "keep", "20"]).fails(1, &["OutOfMemoryError", line]);
}

#[test]
fn a_heap_that_the_machine_cannot_hold_is_named() {
    let sandbox = Sandbox::with_program("Hoard");
    let all = sandbox.run(&["app.img", "size"]).exits(0).output;
    let ran = sandbox.run(&["-Xmx512m", "app.img", "size"]);
    assert_eq!((&ran.output, ran.error.lines().count()), (&all, 1));
    let held = format!("the heap is {}M;", all.trim().parse::<u32>().unwrap() >> 10);
    ran.fails(0, &["rookery: -Xmx512M is more than --cores 8 --memory 16M can hold", &held, "raise --cores"]);
}

#[test]
fn an_uncaught_lack_of_memory_gets_one_line() {
    let sandbox = Sandbox::with_program("Hoard");
    for (board, how, status) in [("qemu", "main", 1), ("host", "thread", 0), ("host", "wrapped", 1)] {
        let error =
            sandbox.rookery(&["run", "--board", board, "--memory=2M", "app.img", how]).exits(status).error;
        let (report, advice) = error.split_once("rookery: ").expect(&error);
        assert!(report.starts_with("Exception in thread") && report.contains("OutOfMemoryError"), "{error}");
        assert_eq!(advice, "out of memory with --cores 8 --memory 2M; raise --memory or --cores\n");
    }
    for how in ["own", "too long"] {
        let error = sandbox.run(&["app.img", how]).exits(1).error;
        assert!(error.contains("OutOfMemoryError") && !error.contains("rookery: "), "{error}");
    }
    sandbox.run(&["app.img", "caught"]).prints("");
}
