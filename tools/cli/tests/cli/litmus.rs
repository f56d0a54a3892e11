use crate::sandbox::Sandbox;

#[test]
fn no_policy_or_protocol_shows_a_forbidden_outcome_or_breaks_a_rule() {
    let (sandbox, tests) = (Sandbox::new(), rookery_jdmm::litmus::suite().len());
    assert!(tests >= 40);
    for policy in ["buffer", "through", "release"] {
        sandbox
            .rookery(&["litmus", "--board=host", "--seeds=25", "--check", "--write-policy", policy])
            .shows(&[&format!("tests: {tests}, seeds: 25, failed: 0")]);
    }
    sandbox
        .rookery(&["litmus", "--board=host", "--seeds=25", "--check", "--protocol=paper"])
        .shows(&[&format!("tests: {tests}, seeds: 25, failed: 0")]);
    sandbox.rookery(&["litmus", "--seeds=2"]).shows(&[&format!("tests: {tests}, seeds: 2, failed: 0")]);
}

#[test]
fn weak_outcomes_do_appear() {
    Sandbox::new()
        .rookery(&["litmus", "--board=host", "sb-plain", "mp-plain"])
        .shows(&["weak outcome seen: in 2 of 2"]);
}

#[test]
fn users_bring_their_own_tests() {
    let sandbox = Sandbox::new();
    let test = |kind: &str| {
        format!(
            "test mine\n{kind} x, y;\nthread a {{ x = 1; r0 = y; }}\nthread b {{ y = 1; r1 = x; }}\nforbidden r0=0 r1=0\n"
        )
    };
    let run = || sandbox.rookery(&["litmus", "--board=host", "--seeds=50", "my test.litmus"]);
    sandbox.write("my test.litmus", test("volatile int"));
    run().shows(&["mine (outcomes in DJC: 3)", "failed: 0"]);
    sandbox.write("my test.litmus", test("int"));
    let ran = run();
    assert!(ran.output.contains("FORBIDDEN, first with --seed"), "{ran:?}");
    ran.fails(122, &["mine"]);
    sandbox.write("my test.litmus", "test mine\nthread a {");
    run().fails(125, &["my test.litmus", "line 2"]);
    sandbox.rookery(&["litmus", "absent"]).fails(2, &["absent", "--list"]);
}

#[test]
fn a_program_in_the_calculus_is_explored() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "race.djc",
        "object main: Main\nobject other: Other\nclass Main(x, seen) { run() { other.start(); main.seen := main.x } }
        class Other() { run() { main.x := 1 } }\nobserve main.seen",
    );
    sandbox.rookery(&["litmus", "race.djc"]).shows(&["  main.seen=0\n  main.seen=1\n"]);
}
