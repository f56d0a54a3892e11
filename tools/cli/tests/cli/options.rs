use crate::sandbox::{Ran, Sandbox, printing};
use serde_json::Value;
use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Stdio;
use std::thread::sleep;
use std::time::Duration;

#[test]
fn wrong_usage_exits_2_and_names_the_option() {
    let sandbox = Sandbox::new();
    for (options, cause) in [
        ("--cores 1", "2..=512"),
        ("--cores 513", "2..=512"),
        ("--cores many", "--cores"),
        ("--managers 0", "--managers"),
        ("--cores 4 --managers 4", "--managers 4"),
        ("--memory 17M", "512K to 16M"),
        ("--memory lots", "--memory"),
        ("--board formic", "qemu, sim, host"),
        ("--seed -1", "--seed"),
        ("--clock-mhz 0", "--clock-mhz"),
        ("--write-policy never", "buffer, through, release"),
        ("--stress gc,sleep", "migrate, gc, evict"),
        ("--timeout 0", "--timeout"),
        ("--timeout nan", "--timeout"),
        ("--log loud", "--log"),
        ("--board host --gdb 1234", "--gdb"),
        ("--encoding klingon", "--encoding"),
        ("-Xmx1gb", "-Xmx64m"),
        ("-Xmx512", "give a unit"),
        ("-Xss", "-Xss64m"),
        ("-Xms2g -Xmx1g", "-Xms is larger"),
        ("-Xfuture", "unknown option -Xfuture;"),
        ("-javaagent:a.jar", "unknown option -javaagent:a.jar;"),
        ("--source 26", "runs Java 7 to "),
        ("@absent", "cannot read @absent"),
        ("--core 4", "--cores"),
    ] {
        let words: Vec<_> = ["run"].into_iter().chain(options.split(' ')).chain(["Main.java"]).collect();
        sandbox.rookery(&words).fails(2, &[cause]);
    }
    for option in ["-Xmx1g", "-ea", "-da:a..."] {
        sandbox
            .rookery(&["build", option, "Main.java"])
            .fails(2, &[&format!("build does not take {option};")]);
    }
    sandbox.rookery(&[]).fails(2, &["Usage"]);
    sandbox.rookery(&["run"]).fails(2, &["PROGRAM"]);
    sandbox.rookery(&["build", "Main.java"]).fails(2, &["--output"]);
}

#[test]
fn help_and_version_go_to_standard_output() {
    let sandbox = Sandbox::new();
    sandbox.rookery(&["--version"]).prints(&format!("rookery {}\n", rookery::RELEASE));
    sandbox.rookery(&["--help"]).shows(&["run", "build", "inspect", "doctor", "123 deadlock"]);
    sandbox.rookery(&["run", "--help"]).shows(&["--cores", "--write-policy", "-cp", "-ea", "-D"]);
}

#[test]
fn paths_and_arguments_arrive_intact() {
    let sandbox = Sandbox::new();
    let source = "-a, b=é/Echo.java";
    sandbox.write(source, printing("Echo", r#"String.join("|", args)"#));
    let arguments = ["--", "--help", "-cp", "", "a b", "x,y=z", "é🐦", "-Dk=v", "$HOME", "*", "@file"];
    let expected = format!("{}\n", arguments.join("|"));
    sandbox.run(&[&[source], &arguments[..]].concat()).prints(&expected);
    sandbox.rookery(&["build", source, "-o", "-x, y=ü.img"]).prints("");
    let run = ["run", "--stats", "-s, t=ü.json", "--", "-x, y=ü.img"];
    sandbox.rookery(&[&run[..], &arguments].concat()).prints(&expected);
    assert!(sandbox.path("-s, t=ü.json").exists());
}

#[test]
fn properties_and_assertions_are_chosen_at_boot() {
    let sandbox = Sandbox::with_image(
        r#"boolean on = false; assert on = true;
        System.out.println(on + " " + System.getProperty("a") + " " + System.getProperty("b"));"#,
    );
    sandbox.run(&["app.img"]).prints("false null null\n");
    sandbox.run(&["-ea", "-Da=1", "-Da=x=é y", "-Db", "app.img"]).prints("true x=é y \n");
    sandbox.run(&["-ea", "-da", "app.img"]).prints("false null null\n");
}

#[test]
fn managers_take_cores_from_the_program() {
    let sandbox = Sandbox::with_image("System.out.println(Runtime.getRuntime().availableProcessors());");
    sandbox.run(&["app.img"]).prints("7\n");
    for (cores, workers) in [("2", "1\n"), ("128", "127\n"), ("129", "127\n"), ("512", "508\n")] {
        sandbox.run(&["--cores", cores, "app.img"]).prints(workers);
    }
    sandbox.run(&["--cores=16", "--managers=5", "app.img"]).prints("11\n");
}

#[test]
fn statistics_have_the_promised_keys_and_repeat_with_the_seed() {
    let sandbox = Sandbox::with_image(
        "Thread t = new Thread(() -> args.clone()); t.start(); t.join(); System.exit(7);",
    );
    for board in ["qemu", "sim", "host"] {
        let stats = |seed| {
            sandbox
                .rookery(&["run", "--board", board, "--cores=3", "--seed", seed, "--stats=s.json", "app.img"])
                .exits(7);
            serde_json::from_slice::<Value>(&sandbox.read("s.json")).unwrap()
        };
        let first = stats("5");
        assert_eq!(first, stats("5"));
        assert_ne!(first["cycles"], stats("6")["cycles"]);
        assert_eq!(first["board"], board);
        let column = |key: &str| {
            first["cores"].as_array().unwrap().iter().map(|core| core[key].clone()).collect::<Vec<_>>()
        };
        assert_eq!(column("id"), [0, 1, 2]);
        assert_eq!(column("role"), ["worker", "worker", "manager"]);
        assert_eq!(column("threads_run"), [1, 1, 0]);
        for key in ["instructions", "messages_sent", "dma_gets", "dma_puts", "dma_bytes"] {
            assert!(column(key).iter().map(|count| count.as_u64().unwrap()).sum::<u64>() > 0, "{key}");
        }
    }
}

#[test]
fn the_log_names_the_core() {
    let sandbox = Sandbox::with_image("");
    for board in ["qemu", "sim", "host"] {
        sandbox.rookery(&["run", "--board", board, "--log", "debug", "app.img"]).fails(0, &["core 0"]);
    }
}

#[test]
fn the_machine_waits_for_a_debugger() {
    let sandbox = Sandbox::with_image(r#"System.out.println("resumed");"#);
    let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let mut command =
        sandbox.command(&["run", "--timeout=120", "--gdb", &address.port().to_string(), "app.img"]);
    let rookery = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let connect = |_| TcpStream::connect(address).inspect_err(|_| sleep(Duration::from_millis(20))).ok();
    let mut debugger = (0..3000).find_map(connect).unwrap();
    // In gdb's protocol: why the machine is stopped; then an acknowledgement, and "continue".
    let mut reply = [0; 3];
    debugger.write_all(b"$?#3f").unwrap();
    debugger.read_exact(&mut reply).unwrap();
    assert_eq!(&reply, b"+$T");
    debugger.write_all(b"+$c#63").unwrap();
    let ran = Ran::from(rookery.wait_with_output().unwrap());
    assert_eq!(ran.output, "resumed\n");
    ran.fails(0, &["add-symbol-file", &format!("target remote {address}")]);
}
