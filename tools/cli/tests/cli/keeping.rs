//! What reflection finds without help, what it says of the rest, and the ways to keep that.

use crate::sandbox::{Sandbox, main_class};
use rookery::Image;

/// `Main` does to its arguments what the first one says. No literal leads to `parts.jar`, which has `more` too.
fn workshop(more: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    let part = "package far.away; public class Part { public interface Face { int size(); } \
        public String work() { return String.valueOf(42); } }";
    sandbox.write("Part.java", part);
    sandbox.write("parts/notes/first.dat", "noted");
    more.iter().for_each(|(name, text)| sandbox.write(&format!("parts/{name}"), text));
    sandbox.jdk("javac", &["-d", "parts", "Part.java"]);
    sandbox.jdk("jar", &["cf", "parts.jar", "-C", "parts", "."]);
    let statements = r#"String name = args[1].replace(':', '.');
        System.out.println(switch (args[0]) {
            case "call" -> Class.forName(name).getMethod(args[2]).invoke(Class.forName(name).getConstructor().newInstance());
            case "read" -> new String(Main.class.getResourceAsStream(name).readAllBytes());
            default -> java.lang.reflect.Proxy.newProxyInstance(Main.class.getClassLoader(),
                new Class<?>[] {Class.forName(name), Class.forName(args[2])}, (self, method, given) -> method.getName());
        });"#;
    sandbox.write("Main.java", main_class("Main", statements));
    sandbox
}

const CALL: [&str; 3] = ["call", "far:away:Part", "work"];
const READ: [&str; 2] = ["read", "/notes/first:dat"];
const PROXY: [&str; 3] = ["proxy", "far:away:Part$Face", "java.lang.Runnable"];

fn build(sandbox: &Sandbox, keep: &[&str]) {
    let keep = keep.iter().flat_map(|&pattern| ["--keep", pattern]);
    let words: Vec<_> =
        ["build", "-cp", "parts.jar", "-o", "app.img"].into_iter().chain(keep).chain(["Main.java"]).collect();
    sandbox.rookery(&words).prints("");
}

fn run(sandbox: &Sandbox, arguments: &[&str]) -> crate::sandbox::Ran {
    sandbox.run(&[&["app.img"], arguments].concat())
}

fn everything_works(sandbox: &Sandbox) {
    run(sandbox, &CALL).prints("42\n");
    run(sandbox, &READ).prints("noted\n");
    run(sandbox, &PROXY).prints("toString\n");
}

#[test]
fn what_was_left_out_names_the_option_that_keeps_it() {
    let sandbox = workshop(&[]);
    build(&sandbox, &["far.away.Part$Face", "java.lang.Runnable"]);
    run(&sandbox, &CALL).fails(1, &["far.away.Part is on the class path", "--keep far.away.Part\n"]);
    run(&sandbox, &READ).fails(1, &["notes/first.dat is on the class path", "--keep notes/first.dat\n"]);
    run(&sandbox, &PROXY).fails(1, &["--keep 'proxy:far.away.Part$Face,java.lang.Runnable'\n"]);
    run(&sandbox, &["call", "java:util:Timer", "purge"])
        .fails(1, &["ClassNotFoundException: java.util.Timer is in the JDK", "--keep java.util.Timer\n"]);
    run(&sandbox, &["call", "far:away:Gone", "work"]).fails(1, &["ClassNotFoundException: far.away.Gone\n"]);

    build(&sandbox, &["far.**", "notes/*.dat", "proxy:far.away.Part$Face,java.lang.Runnable"]);
    everything_works(&sandbox);
    let mut old = Image::read(&sandbox.path("app.img")).unwrap();
    old.interface = "an earlier one".into();
    old.write(&sandbox.path("app.img")).unwrap();
    run(&sandbox, &CALL).prints("42\n");

    sandbox.run(&["-cp", "parts.jar", "Main.java", "call", "far.away.Part", "work"]).prints("42\n");
    sandbox
        .run(&["--keep", "far.*", "-cp", "parts.jar", "Main.java"])
        .fails(125, &["--keep far.* matches no class"]);
    sandbox.run(&["--keep", "far.**", "app.img"]).fails(2, &["linked already"]);
}

#[test]
fn a_jars_native_image_metadata_is_honoured_in_both_formats() {
    let newer = r#"{"reflection": [{"type": "far.away.Part", "methods": [{"name": "work"}]}, {"type": "far.Gone"},
        {"type": {"proxy": ["far.away.Part$Face", "java.lang.Runnable"]}}], "resources": [{"glob": "**/*.dat"}]}"#;
    let older = [
        (
            "META-INF/native-image/a/reflect-config.json",
            r#"[{"name": "far.away.Part", "allPublicMethods": true}]"#,
        ),
        ("META-INF/native-image/a/proxy-config.json", r#"[["far.away.Part$Face", "java.lang.Runnable"]]"#),
        (
            "META-INF/native-image/a/resource-config.json",
            r#"{"resources": {"includes": [{"pattern": "\\Qnotes/\\E.*"}]}}"#,
        ),
    ];
    for files in [&[("META-INF/native-image/reachability-metadata.json", newer)][..], &older] {
        let sandbox = workshop(files);
        build(&sandbox, &[]);
        everything_works(&sandbox);
    }
    workshop(&[("META-INF/native-image/reflect-config.json", "[{")])
        .run(&["-cp", "parts.jar", "Main.java"])
        .fails(125, &["reflect-config.json", "not valid JSON"]);
}

#[test]
fn add_opens_lets_reflection_into_the_jdk() {
    let statements = r#"var size = java.util.ArrayList.class.getDeclaredField("size"); size.setAccessible(true);
        System.out.println(size.get(new java.util.ArrayList<>()));"#;
    let sandbox = Sandbox::with_image(statements);
    sandbox.run(&["app.img"]).fails(1, &["InaccessibleObjectException", "does not \"opens java.util\""]);
    sandbox.run(&["--add-opens", "java.base/java.util=ALL-UNNAMED", "app.img"]).prints("0\n");
    sandbox.run(&["--add-opens=java.base/java.util=ALL-UNNAMED", "app.img"]).prints("0\n");
}

#[test]
fn junits_own_runner_finds_the_tests_that_its_arguments_name() {
    let sandbox = Sandbox::new();
    let jars = std::env::var("ROOKERY_TEST_JARS").unwrap_or("/usr/share/java".into());
    let path = format!("{jars}/junit4.jar:{jars}/hamcrest.jar:.");
    sandbox.write("Sums.java", "public class Sums { @org.junit.Test public void adds() {} }");
    sandbox.jdk("javac", &["-cp", &path, "Sums.java"]);
    sandbox.run(&["-cp", &path, "org.junit.runner.JUnitCore", "Sums"]).shows(&["OK (1 test)"]);
}

#[test]
fn junits_console_scans_the_class_paths_folders_and_jars() {
    let sandbox = Sandbox::new();
    let jars = std::env::var("ROOKERY_TEST_JARS").unwrap_or("/usr/share/java".into());
    let names = "junit-jupiter-api junit-jupiter-engine junit-platform-commons junit-platform-console junit-platform-engine \
        junit-platform-launcher junit-platform-reporting opentest4j apiguardian-api picocli";
    let path = names.split(' ').map(|name| format!("{jars}/{name}.jar:")).collect::<String>() + "out";
    sandbox.write(
        "SumsTest.java",
        "package shop; class SumsTest { @org.junit.jupiter.api.Test void adds() {} }",
    );
    sandbox.jdk("javac", &["-cp", &path, "-d", "out", "SumsTest.java"]);
    let launcher = "org.junit.platform.console.ConsoleLauncher";
    for selector in ["--scan-classpath", "--select-package=shop"] {
        sandbox.run(&["-cp", &path, launcher, selector]).shows(&["adds()", " 1 tests successful"]);
    }
    sandbox.jdk("jar", &["cf", "tests.jar", "-C", "out", "shop"]);
    let path = path.replace(":out", ":tests.jar");
    for selector in ["--scan-classpath=tests.jar", "--select-package=shop"] {
        sandbox.run(&["-cp", &path, launcher, selector]).shows(&["adds()", " 1 tests successful"]);
    }
}

#[test]
fn dynamic_constants_and_call_sites_run_their_bootstrap_methods_as_on_hotspot() {
    let sandbox = Sandbox::new();
    sandbox.write("Bootstraps.java", include_str!("Bootstraps.java"));
    let exports = "--add-exports=java.base/jdk.internal.org.objectweb.asm=ALL-UNNAMED";
    sandbox.jdk("javac", &[exports, "-d", ".", "Bootstraps.java"]);
    sandbox.jdk("java", &[exports, "Bootstraps$Writer"]);
    let expected = sandbox.jdk("java", &["Dynamic"]).output;
    assert_eq!(expected.lines().count(), 16, "{expected}");
    sandbox.run(&["Dynamic"]).prints(&expected);
}

#[test]
fn a_listed_logger_finder_serves_system_loggers() {
    let sandbox = Sandbox::new();
    let finder = "public class Finder extends System.LoggerFinder { public System.Logger getLogger(String name, Module module) \
        { System.out.println(name); return null; } }";
    sandbox.write("Finder.java", finder);
    sandbox.write("META-INF/services/java.lang.System$LoggerFinder", "Finder\n");
    sandbox.write("Main.java", main_class("Main", r#"System.getLogger("asked");"#));
    sandbox.jdk("javac", &["Finder.java", "Main.java"]);
    sandbox.run(&["Main"]).prints("asked\n");
}

#[test]
fn a_signed_jar_is_verified_as_on_hotspot() {
    let sandbox = Sandbox::new();
    sandbox.write("Signers.java", include_str!("java/Signers.java"));
    sandbox.jdk("jar", &["cf", "signed.jar", "Signers.java"]);
    let store = ["-keystore", "keys", "-storepass", "rookery"];
    sandbox.jdk("keytool", &[&store[..], &["-genkeypair", "-keyalg", "RSA", "-dname", "CN=Rook"]].concat());
    sandbox.jdk("jarsigner", &[&store[..], &["signed.jar", "mykey"]].concat());
    sandbox.run(&["Signers.java", "signed.jar"]).prints("CN=Rook\n");
    sandbox.write("Signers.java", &(include_str!("java/Signers.java").to_owned() + "// Changed.\n"));
    sandbox.jdk("jar", &["uf", "signed.jar", "Signers.java"]);
    sandbox.run(&["Signers.java", "signed.jar"]).shows(&["digest error for Signers.java"]);
}
