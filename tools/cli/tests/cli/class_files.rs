//! Class files that javac does not write.

use crate::sandbox::Sandbox;

#[test]
fn unusual_class_files_behave_as_on_hotspot() {
    let sandbox = Sandbox::new();
    let assembler = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/java/Unusual.java");
    sandbox.jdk("java", &["--add-exports=java.base/jdk.internal.org.objectweb.asm=ALL-UNNAMED", assembler]);
    let expected = sandbox.jdk("java", &["Main"]).output;
    for line in
        ["return Z 2: 0", "return B 384: -128", "element Z 3: 1", "initializer 50 0: 1", "ClassFormatError"]
    {
        assert!(expected.contains(line), "{line} in {expected}");
    }
    for board in ["host", "sim", "qemu"] {
        let ran = sandbox.rookery(&["run", "--board", board, "Main"]);
        let differing: Vec<_> = expected.lines().zip(ran.output.lines()).filter(|(a, b)| a != b).collect();
        assert_eq!(differing, []);
        ran.prints(&expected);
    }
}
